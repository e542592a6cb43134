// The libraries for tar only stream, and so would read every image in order to list it.

export const BLOCK = 512;
const CHECKSUM = { start: 148, end: 156 };

export interface Header {
  readonly name: Buffer;
  readonly size: number;
  /** "0" for a file. */
  readonly type: string;
  /** Of a link. */
  readonly target: Buffer;
}

/** What a GNU or pax header says of the entry that follows it. */
export interface Extension {
  name?: Buffer;
  size?: number;
  target?: Buffer;
  isSparse?: boolean;
}

/** Undefined if the block is no header. */
export function parseHeader(block: Buffer): Header | undefined {
  if (block.length < BLOCK) return undefined;
  let sum = 0;
  for (let index = 0; index < BLOCK; index++) {
    sum += index >= CHECKSUM.start && index < CHECKSUM.end ? 0x20 : (block[index] ?? 0);
  }
  const size = numberIn(block.subarray(124, 136));
  if (sum !== numberIn(block.subarray(CHECKSUM.start, CHECKSUM.end))) return undefined;
  if (!Number.isSafeInteger(size) || size < 0) return undefined;
  const name = untilZero(block.subarray(0, 100));
  // GNU headers keep other things where POSIX ones have the start of a long name.
  const hasPrefix = block[345] !== 0 && block.toString("latin1", 257, 263) === "ustar\0";
  return {
    name: hasPrefix
      ? Buffer.concat([untilZero(block.subarray(345, 500)), Buffer.from("/"), name])
      : name,
    size,
    type: String.fromCharCode(block[156] || 0x30),
    target: untilZero(block.subarray(157, 257)),
  };
}

/** Records of the form `<length> <key>=<value>\n`. */
export function parsePax(body: Buffer): Extension {
  const extension: Extension = {};
  for (let start = 0; start < body.length && body[start] !== 0; ) {
    const space = body.indexOf(" ", start);
    const equals = body.indexOf("=", space);
    const end = start + Number(body.toString("latin1", start, space));
    if (!(space > start && equals > space && end > equals && end <= body.length)) {
      throw new Error("a pax header cannot be read");
    }
    const key = body.toString("latin1", space + 1, equals);
    const value = body.subarray(equals + 1, end - 1);
    if (key === "path" || key === "GNU.sparse.name") extension.name = value;
    if (key === "linkpath") extension.target = value;
    if (key === "size" && /^\d{1,15}$/.test(String(value))) extension.size = Number(String(value));
    if (key.startsWith("GNU.sparse.")) extension.isSparse = true;
    start = end;
  }
  return extension;
}

export function untilZero(field: Buffer): Buffer {
  const end = field.indexOf(0);
  return end < 0 ? field : field.subarray(0, end);
}

/** Octal digits, or from 8 GB on a binary number behind a marker. */
function numberIn(field: Buffer): number {
  if (field[0] === 0x80) return field.subarray(1).reduce((sum, byte) => sum * 256 + byte, 0);
  return Number.parseInt(untilZero(field).toString("latin1").trim() || "0", 8);
}
