import { CsvError, parse } from "csv-parse/sync";
import { IMAGE_EXTENSIONS } from "./image-names.ts";
import { foldKey } from "./spelling.ts";
import { CSV_DIALECT } from "./table-records.ts";

const DELIMITERS = [",", ";", "\t", "|"];
const LINES_SEARCHED = 100;
const BYTES_SEARCHED = 1 << 20;
const ROW = new RegExp(`^\\S*\\.(${IMAGE_EXTENSIONS})\\b`, "i");

export interface Header {
  readonly names: readonly string[];
  readonly delimiter: string;
  /** How many of the expected names it has. */
  readonly matches: number;
  readonly line: number;
  /** Where its line starts, in bytes. */
  readonly offset: number;
}

/**
 * The line and delimiter that give the most expected names, which passes over titles and notes.
 * Among equals, the first line wins, split into the most cells.
 */
export function findHeader(text: Buffer, expected: readonly string[]): Header | undefined {
  const wanted = new Set(expected.map(foldKey));
  const lines = text.toString("utf8", 0, BYTES_SEARCHED).split(/(?<=\n|\r(?!\n))/, LINES_SEARCHED);
  let best: Header | undefined;
  let offset = 0;
  for (const [index, content] of lines.entries()) {
    const line = index + 1;
    for (const delimiter of DELIMITERS) {
      if (delimiter !== "," && !content.includes(delimiter)) continue;
      const names = splitLine(content.replace(/^#\s*/, ""), delimiter);
      if (!names.some((name) => /[\p{L}\p{N}]/u.test(name))) continue;
      const matches = new Set(names.map(foldKey).filter((name) => wanted.has(name))).size;
      const most = best?.matches ?? -1;
      const isFiner = matches === most && best?.line === line && names.length > best.names.length;
      if (matches > most || isFiner) best = { names, delimiter, matches, line, offset };
    }
    // Rows have begun. Taking a later line for the header would drop them as titles.
    if (!content.startsWith("#") && ROW.test(content)) break;
    offset += Buffer.byteLength(content);
  }
  return best;
}

function splitLine(line: string, delimiter: string): string[] {
  try {
    return (parse(line, { ...CSV_DIALECT, delimiter })[0] ?? []).map(cleanCell);
  } catch (error) {
    if (error instanceof CsvError) return [];
    throw error;
  }
}

/** Also undoes quotes that a space kept from closing, and the `="007"` that guards zeros. */
export function cleanCell(cell: string): string {
  const text = cell.trim();
  return text.endsWith('"') ? text.replace(/^=?"([^"]*)"$/, "$1").trim() : text;
}
