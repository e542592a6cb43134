import { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { messageOf, UserError } from "../../errors.ts";
import type { ByteSource } from "../archives/byte-source.ts";
import { MAX_TABLE_BYTES } from "../limits.ts";
import { tidyJson } from "../manifest/json-items.ts";
import { asUtf8 } from "../text-file.ts";
import { badLabels } from "./scene.ts";

const CHUNK_BYTES = 1 << 20;
/** Files up to this size are read whole, and so may be in any encoding. */
const SMALL_FILE_BYTES = 20e6;
const MAX_ENTRY_BYTES = 50e6;
const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');

/** An object in a list. `list` is that list's key at the top, or empty if the file is the list. */
export interface JsonEntry {
  readonly list: string;
  /** From 1. */
  readonly number: number;
  readonly text: string;
}

/** Cuts the entries out of a file that may be larger than any string. */
export async function eachEntry(file: ByteSource, take: (entry: JsonEntry) => void): Promise<void> {
  const cutter = new EntryCutter(file.name, take);
  for await (const chunk of chunksOf(file)) cutter.add(chunk);
  cutter.finish();
}

export function placeOf(file: string, { list, number }: JsonEntry): string {
  return `${file}, entry ${number}${list && ` of "${list}"`}`;
}

export function parseEntry(file: string, entry: JsonEntry): Record<string, unknown> {
  try {
    return JSON.parse(entry.text);
  } catch {
    // Read again below, more leniently.
  }
  try {
    return JSON.parse(tidyJson(entry.text));
  } catch (error) {
    // The parser's message may quote the text, and so a signed URL.
    const cause = messageOf(error).replace(/(,? (\.\.\.)?".*| in JSON at .*)/s, "");
    throw badLabels(placeOf(file, entry), `it is not valid JSON (${cause})`, "Export it again.");
  }
}

async function* chunksOf(file: ByteSource): AsyncGenerator<Buffer> {
  const start = (await file.read(0, Math.min(file.size, 2))).toString("hex");
  const isWide = /^(fffe|feff|00..|..00)$/.test(start) && file.size <= MAX_TABLE_BYTES;
  if (start !== "1f8b" && (isWide || file.size <= SMALL_FILE_BYTES)) {
    yield asUtf8(await file.read(0, file.size), file.name, "label file");
    return;
  }
  const size = Math.max(CHUNK_BYTES, file.requestCost * 8);
  async function* stored(): AsyncGenerator<Buffer> {
    for (let at = 0; at < file.size; at += size)
      yield file.read(at, Math.min(size, file.size - at));
  }
  try {
    yield* start === "1f8b"
      ? Readable.from(stored()).compose(createGunzip({ chunkSize: CHUNK_BYTES }))
      : stored();
  } catch (error) {
    if (error instanceof UserError) throw error;
    const problem = `it is compressed with gzip, and damaged or cut off (${messageOf(error)})`;
    throw badLabels(file.name, problem, "Download or copy it again.");
  }
}

class EntryCutter {
  readonly #file: string;
  readonly #take: (entry: JsonEntry) => void;
  /** The brackets that are open around the entries. */
  readonly #open: number[] = [];
  /** The start of an entry or key that the last chunk did not finish. */
  #rest: Buffer = Buffer.alloc(0);
  #list = "";
  #number = 0;

  constructor(file: string, take: (entry: JsonEntry) => void) {
    this.#file = file;
    this.#take = take;
  }

  add(chunk: Buffer): void {
    const bytes = this.#rest.length > 0 ? Buffer.concat([this.#rest, chunk]) : chunk;
    const open = this.#open;
    let at = 0;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      const isEntry = byte === OPEN_OBJECT && open.length <= 2 && open.at(-1) === OPEN_LIST;
      if (isEntry || byte === QUOTE) {
        const end = isEntry ? endOfObject(bytes, at) : endOfString(bytes, at);
        if (end < 0) break;
        if (isEntry) {
          const text = bytes.toString("utf8", at, end + 1);
          this.#take({ list: this.#list, number: ++this.#number, text });
        } else if (open.length === 1 && open[0] === OPEN_OBJECT) {
          [this.#list, this.#number] = [bytes.toString("utf8", at + 1, Math.min(end, at + 80)), 0];
        }
        at = end;
      } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) open.push(byte ?? 0);
      else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
        const opener = byte === CLOSE_LIST ? OPEN_LIST : OPEN_OBJECT;
        if (open.pop() !== opener) throw this.#error("a bracket is out of place");
      }
    }
    this.#rest = bytes.subarray(at);
    if (this.#rest.length > MAX_ENTRY_BYTES) {
      throw this.#error(`it does not end within the limit of ${MAX_ENTRY_BYTES / 1e6} MB`);
    }
  }

  finish(): void {
    if (this.#open.length > 0) throw this.#error("the file ends before it is complete");
  }

  #error(problem: string): UserError {
    const entry = { list: this.#list, number: this.#number + 1, text: "" };
    return badLabels(placeOf(this.#file, entry), problem, "Export or copy the file again.");
  }
}

/** The place of its last byte, or -1 if that is yet to come. */
function endOfObject(bytes: Buffer, start: number): number {
  for (let at = start, depth = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      at = endOfString(bytes, at);
      if (at < 0) break;
    } else if (byte === OPEN_OBJECT) depth++;
    else if (byte === CLOSE_OBJECT && --depth === 0) return at;
  }
  return -1;
}

function endOfString(bytes: Buffer, start: number): number {
  for (let at = start + 1; at < bytes.length; at += bytes[at] === BACKSLASH ? 2 : 1) {
    if (bytes[at] === QUOTE) return at;
  }
  return -1;
}
