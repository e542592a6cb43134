import { isUtf8 } from "node:buffer";
import { createReadStream } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import chardet from "chardet";
import iconv from "iconv-lite";
import { messageOf, UserError } from "../errors.ts";
import { errorAtLine, fileError, systemCodeOf } from "./file-error.ts";
import { readUpTo } from "./limits.ts";

const SAVE_AS_UTF8 = 'Save the file as UTF-8 (in a spreadsheet, "CSV UTF-8").';

/** By their first bytes, in hexadecimal. The mark of UTF-32 begins with that of UTF-16. */
const BYTE_ORDER_MARKS = [
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
] as const;
const BINARY_FORMATS = [
  ["504b0304", "a workbook or a ZIP archive"],
  ["d0cf11e0", "an Excel or Word document"],
  ["1f8b", "compressed twice"],
  ["504152311504", "a parquet file"],
  ["504152311500", "a parquet file"],
  ["7b5c727466", "a rich text document"],
] as const;

/** What other encodings look like when they are read as Windows-1252. */
const NOT_WESTERN = new RegExp(
  [
    "\ufffd", // a byte that it does not define
    "[^\\p{ASCII}\\s]{5}|(?<![\\p{L}\\p{N}])[¡-ÿ]{2,}(?![\\p{L}\\p{N}])", // another script
    "[ÂÃ][\u00a0-¿]|â€", // UTF-8 in part
    "[a-z][ŽŠŒŸ‡ˆ‰ƒ]", // Mac Roman or a DOS code page
  ].join("|"),
  "u",
);

/** Reads a text file in any encoding that can be told safely, gzipped or not, as UTF-8 without a byte-order mark. */
export async function readAsUtf8(path: string, what: string, maxBytes: number): Promise<Buffer> {
  return asUtf8(await readBytes(path, what, maxBytes), path, what);
}

export function asUtf8(bytes: Buffer, path: string, what: string): Buffer {
  const start = bytes.toString("hex", 0, 8);
  const wide = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? bareUtf16(bytes);
  const text = wide ? Buffer.from(iconv.decode(bytes, wide)) : bytes;

  const format = BINARY_FORMATS.find(([magic]) => start.startsWith(magic))?.[1];
  if (format || text.includes(0)) {
    throw new UserError(
      "not-text",
      `The ${what} ${path} is ${format ?? "binary data"}, not plain text.`,
      `Export or unpack it as plain text. ${SAVE_AS_UTF8}`,
    );
  }
  const body = withoutMarks(text);
  return isUtf8(body) ? body : fromWindows1252(body, path);
}

async function readBytes(path: string, what: string, maxBytes: number): Promise<Buffer> {
  let bytes: Buffer | undefined;
  try {
    const stats = await stat(path);
    // The size of a pipe is not known beforehand.
    if (!stats.isFile()) bytes = await readUpTo(createReadStream(path), maxBytes);
    else if (stats.size <= maxBytes) bytes = await readFile(path);
  } catch (error) {
    throw fileError(error, what, path);
  }
  if (bytes?.toString("hex", 0, 2) === "1f8b")
    bytes = await unzipped(bytes, maxBytes, `The ${what} ${path}`);
  if (bytes) return bytes;
  throw new UserError(
    "file-too-large",
    `The ${what} ${path} is larger than the limit of ${maxBytes / 1e6} MB.`,
    "Check that this is the right file, and remove what the audit does not need.",
  );
}

/** Undefined as soon as the limit is passed. */
function unzipped(bytes: Buffer, maxBytes: number, subject: string): Promise<Buffer | undefined> {
  return promisify(gunzip)(bytes, { maxOutputLength: maxBytes }).catch((error: unknown) => {
    if (systemCodeOf(error) === "ERR_BUFFER_TOO_LARGE") return undefined;
    throw new UserError(
      "malformed-archive",
      `${subject} is compressed with gzip, and damaged or cut off (${messageOf(error)}).`,
      "Download or copy it again.",
    );
  });
}

/** Without a mark, UTF-16 shows as a zero beside each ASCII character. */
function bareUtf16(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  const sample = bytes.subarray(0, 1024);
  const zeros = (parity: number): number =>
    sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.abs(even - odd) <= sample.length / 5) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

function withoutMarks(text: Buffer): Buffer {
  let start = 0;
  while (text.toString("hex", start, start + 3) === "efbbbf") start += 3;
  // DOS tools end a file with Ctrl-Z.
  return text.subarray(start, text.at(-1) === 0x1a ? -1 : undefined);
}

function fromWindows1252(bytes: Buffer, path: string): Buffer {
  const text = iconv.decode(bytes, "windows-1252");
  const at = text.search(NOT_WESTERN);
  if (at < 0) return Buffer.from(text);
  const guess = chardet.detect(bytes.subarray(at, at + 4096));
  const hint = guess && !/^(UTF-8|ASCII|windows-1252|ISO-8859-1)$/.test(guess);
  throw errorAtLine(
    "unknown-encoding",
    { path, line: text.slice(0, at).split(/\r\n?|\n/).length },
    `the text is not all in UTF-8, UTF-16 or Windows-1252${hint ? `; it may be ${guess}` : ""}.`,
    SAVE_AS_UTF8,
  );
}

/**
 * Empties a large text that has been read. Left to the collector, it would outlast the start of the
 * audit and add its size to the peak. Its memory goes to a new object, which is freed at once.
 */
export function release({ buffer }: Buffer): void {
  // Small buffers share their memory with others.
  if (buffer.byteLength > 1e6) structuredClone(buffer, { transfer: [buffer as ArrayBuffer] });
}
