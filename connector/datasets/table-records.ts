import { finished } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { parse } from "csv-parse";

const CHUNK_BYTES = 1 << 16;

export const LINE_BREAK = /\r\n?|\n/g;

/** Spaces before a cell are dropped, and a quote within one is text. */
export const CSV_DIALECT = {
  ltrim: true,
  relax_quotes: true,
  relax_column_count: true,
  record_delimiter: ["\r\n", "\n", "\r"],
};

type Visit = (cells: string[]) => void;

/** Splits UTF-8 text into records, a chunk at a time so that a server keeps answering. */
export function forEachRecord(text: Buffer, delimiter: string, visit: Visit): Promise<void> {
  // Without quotes there is nothing to parse, and splitting is several times as fast.
  return text.includes('"')
    ? parseQuoted(text, delimiter, visit)
    : forEachLine(text, (line) => visit(line.split(delimiter)));
}

export async function forEachLine(text: Buffer, visit: (line: string) => void): Promise<void> {
  const lineEnd = text.includes("\n") ? "\n" : "\r";
  for (let start = 0; start < text.length; ) {
    const end = text.indexOf(lineEnd, start + CHUNK_BYTES) + 1 || text.length;
    const lines = text.toString("utf8", start, end).split(LINE_BREAK);
    if (lines.at(-1) === "") lines.pop();
    for (const line of lines) visit(line);
    start = end;
    await setImmediate();
  }
}

async function parseQuoted(text: Buffer, delimiter: string, visit: Visit): Promise<void> {
  const parser = parse({ ...CSV_DIALECT, delimiter });
  parser.on("data", (cells: string[]) => {
    try {
      if (!parser.destroyed) visit(cells);
    } catch (error) {
      parser.destroy(error instanceof Error ? error : new Error(String(error)));
    }
  });
  const feed = async (): Promise<void> => {
    for (let at = 0; at < text.length; at += CHUNK_BYTES) {
      await setImmediate();
      if (parser.destroyed) return;
      parser.write(text.subarray(at, at + CHUNK_BYTES));
    }
    parser.end();
  };
  await Promise.all([finished(parser), feed()]);
}
