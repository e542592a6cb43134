import type { PageHeader } from "hyparquet";

/** Writers pad the last run, though never by this much. */
const PADDING = 4096;

/**
 * Refuses a page whose run lengths are damaged. The decoder trusts them, and would spend minutes
 * on a run of a billion values. `plain` is what follows a version 2 page's levels, decompressed.
 */
export function checkRuns(
  { data_page_header: first, data_page_header_v2: second }: PageHeader,
  page: Buffer,
  plain: Uint8Array,
  highestLevel: number,
  highestRepeat = 0,
): void {
  const { num_values: count, encoding } = first ?? second ?? {};
  if (count === undefined) return;
  const lengths = second
    ? [second.repetition_levels_byte_length, second.definition_levels_byte_length]
    : [];
  if (
    (first && second) ||
    ![count, ...lengths].every((size) => Number.isInteger(size) && size >= 0)
  ) {
    throw new Error("a page has a damaged header");
  }
  let values = Buffer.from(plain.buffer, plain.byteOffset, plain.length);
  for (const [at, highest] of [highestRepeat, highestLevel].entries()) {
    if (highest === 0) continue;
    const levels = second
      ? page.subarray(at * second.repetition_levels_byte_length)
      : values.subarray(4);
    walk(levels, 32 - Math.clz32(highest), count);
    if (first) values = values.subarray(4 + values.readUInt32LE(0));
  }
  if (encoding?.endsWith("DICTIONARY") && values[0]) walk(values.subarray(1), values[0], count);
  if (encoding === "RLE") walk(values.subarray(4), 1, count);
}

function walk(runs: Buffer, bitWidth: number, count: number): void {
  for (let position = 0, seen = 0; position < runs.length && seen < count; ) {
    let header = 0;
    for (let scale = 1, byte = 0x80; byte >= 0x80; scale *= 0x80) {
      byte = runs[position++] ?? 0;
      header += (byte & 0x7f) * scale;
    }
    const [isPacked, size] = [header % 2 === 1, Math.floor(header / 2)];
    seen += isPacked ? size * 8 : size;
    position += isPacked ? size * bitWidth : Math.ceil(bitWidth / 8);
    if (!(seen <= count + PADDING) || bitWidth > 32)
      throw new Error("a page has a wrong run length");
  }
}
