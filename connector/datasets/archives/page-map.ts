import { compressors } from "hyparquet-compressors";
import type { ByteSource } from "./byte-source.ts";

/** Snappy's own compressor starts afresh after this many bytes. */
const SNAPPY_BLOCK = 65_536;

/** A page's values as the file holds them, and as they were decompressed. */
export interface PageBody {
  /** Of `stored`, in the file. */
  readonly offset: number;
  readonly stored: Uint8Array;
  /** The same as `stored` if it is not compressed. */
  readonly plain: Uint8Array;
}

/**
 * Where the images of a parquet page lie in the file. Tiles come in random order and a page may
 * hold a thousand, so without this each tile would cost a whole page.
 */
export class PageMap {
  readonly #offset: number;
  /** For each value its start in the decompressed page, and its length; -1 for null. */
  readonly #spans: Int32Array;
  /** Where each block of Snappy starts in the stored page, and where the last ends. */
  readonly #blocks: readonly number[] | undefined;
  readonly #plainSize: number;

  private constructor(body: PageBody, spans: Int32Array, blocks: readonly number[] | undefined) {
    this.#offset = body.offset;
    this.#plainSize = body.plain.length;
    this.#spans = spans;
    this.#blocks = blocks;
  }

  /** Undefined if the values are not simply stretches of the page, or it cannot be read in part. */
  static of(body: PageBody, values: readonly unknown[]): PageMap | undefined {
    const { stored, plain } = body;
    const spans = new Int32Array(values.length * 2).fill(-1);
    for (const [index, value] of values.entries()) {
      if (value === null) continue;
      if (!(value instanceof Uint8Array) || value.buffer !== plain.buffer) return undefined;
      const start = value.byteOffset - plain.byteOffset;
      if (start < 0 || start + value.length > plain.length) return undefined;
      spans.set([start, value.length], index * 2);
    }
    const blocks = stored === plain ? undefined : snappyBlocks(stored);
    return stored === plain || blocks ? new PageMap(body, spans, blocks) : undefined;
  }

  async read(index: number, source: ByteSource): Promise<Uint8Array | null> {
    const [start = -1, length = 0] = this.#spans.subarray(index * 2);
    if (start < 0) return null;
    if (!this.#blocks || length === 0) return source.read(this.#offset + start, length);
    const first = Math.floor(start / SNAPPY_BLOCK);
    const end = Math.ceil((start + length) / SNAPPY_BLOCK);
    const [from = 0, to = 0] = [this.#blocks[first], this.#blocks[end]];
    const size = Math.min(end * SNAPPY_BLOCK, this.#plainSize) - first * SNAPPY_BLOCK;
    const stored = Buffer.concat([varint(size), await source.read(this.#offset + from, to - from)]);
    const skipped = start - first * SNAPPY_BLOCK;
    return compressors.SNAPPY?.(stored, size).subarray(skipped, skipped + length) ?? null;
  }
}

/** Undefined if any element reaches from one block into another, as the format allows. */
function snappyBlocks(stored: Uint8Array): number[] | undefined {
  const bytes = Buffer.from(stored.buffer, stored.byteOffset, stored.length);
  const starts: number[] = [];
  let position = bytes.findIndex((byte) => byte < 0x80) + 1;
  for (let filled = 0; position < bytes.length; ) {
    if (filled === 0) starts.push(position);
    const tag = bytes.readUInt8(position++);
    const [kind, upper] = [tag & 3, tag >> 2];
    let length = kind === 1 ? (upper & 7) + 4 : upper + 1;
    if (kind === 0) {
      const width = Math.max(upper - 59, 0);
      if (width > 0) length = bytes.readUIntLE(position, width) + 1;
      position += width + length;
    } else {
      const width = kind === 3 ? 4 : kind;
      const distance = bytes.readUIntLE(position, width) + (kind === 1 ? (upper >> 3) << 8 : 0);
      if (distance > filled) return undefined;
      position += width;
    }
    if (filled + length > SNAPPY_BLOCK) return undefined;
    filled = (filled + length) % SNAPPY_BLOCK;
  }
  return [...starts, position];
}

function varint(value: number): Buffer {
  const bytes: number[] = [];
  for (let rest = value; rest > 0; rest >>>= 7)
    bytes.push((rest & 0x7f) | (rest > 0x7f ? 0x80 : 0));
  return Buffer.from(bytes);
}
