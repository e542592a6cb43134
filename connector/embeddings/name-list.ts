import { CsvError } from "csv-parse";
import { hasImageExtension } from "../datasets/image-names.ts";
import { IMAGE_COLUMNS } from "../datasets/label-columns.ts";
import { MAX_TABLE_BYTES } from "../datasets/limits.ts";
import { foldKey } from "../datasets/spelling.ts";
import { cleanCell, findHeader } from "../datasets/table-header.ts";
import { forEachLine, forEachRecord, LINE_BREAK } from "../datasets/table-records.ts";
import { readAsUtf8, release } from "../datasets/text-file.ts";
import { range } from "../engine/collections.ts";
import { UserError } from "../errors.ts";
import { isNpy, readNpyTexts } from "./npy.ts";
import { BinaryFile } from "./vector-file.ts";

const WHAT = "list of images";
const BYTES_SAMPLED = 1 << 16;

/** Names for the column that says which image a row is about, the preferred one first. */
export const NAME_COLUMNS = [...IMAGE_COLUMNS, "id"];

interface Layout {
  /** Left out: each line is a name. */
  readonly delimiter?: string;
  readonly column: number;
  /** Where the header starts, if one was recognised. */
  readonly headerOffset?: number;
}

/** The names in a text file, a table, a JSON list or a NumPy array, in order. */
export async function readNames(path: string): Promise<string[]> {
  const array = await BinaryFile.with(path, WHAT, async (file) =>
    (await isNpy(file)) ? readNpyTexts(file) : undefined,
  );
  if (array) return array;
  const text = await readAsUtf8(path, WHAT, MAX_TABLE_BYTES);
  try {
    return fromJson(text) ?? (await fromLines(text));
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new UserError(
      "invalid-embeddings",
      `In ${path}, a double quote opens a cell and does not close it.`,
      "Close the quote or remove it.",
    );
  } finally {
    release(text);
  }
}

function fromJson(text: Buffer): string[] | undefined {
  if (!/^\s*\[\s*["\d]/.test(text.toString("utf8", 0, 100))) return undefined;
  try {
    return (JSON.parse(text.toString()) as unknown[]).map(String);
  } catch {
    return undefined;
  }
}

/** A row without a name keeps its place, or all later vectors would go to the wrong images. */
async function fromLines(text: Buffer): Promise<string[]> {
  const { delimiter, column, headerOffset } = layoutOf(text);
  const names: string[] = [];
  const visit = (cells: string[]): void => {
    const isNote = cells.length === 1 && /^\s*$|^# /.test(cells[0] ?? "");
    if (!isNote) names.push(cleanCell(cells[column] ?? ""));
  };
  const body = text.subarray(headerOffset);
  if (delimiter === undefined) await forEachLine(body, (line) => visit([line]));
  else await forEachRecord(body, delimiter, visit);
  if (headerOffset === undefined) return names;
  // Files that were joined repeat their header.
  const [title] = names;
  return NAME_COLUMNS.some((name) => foldKey(name) === foldKey(title ?? ""))
    ? names.filter((name) => name !== title)
    : names;
}

function layoutOf(text: Buffer): Layout {
  const header = findHeader(text, NAME_COLUMNS);
  const titles = header?.names.map(foldKey) ?? [];
  const named = NAME_COLUMNS.map((name) => titles.indexOf(foldKey(name))).find((at) => at >= 0);
  if (header && named !== undefined) {
    const delimiter = titles.length > 1 ? header.delimiter : undefined;
    return { delimiter, column: named, headerOffset: header.offset };
  }
  const lines = text.toString("utf8", 0, BYTES_SAMPLED).split(LINE_BREAK);
  const sample = lines
    .slice(0, text.length > BYTES_SAMPLED ? -1 : undefined)
    .filter((line) => line.trim() !== "" && !line.startsWith("# "));
  // A space parts columns only after a file name, as in lists of "path label".
  const delimiter =
    ["\t", ",", ";"].find((mark) => sample.every((line) => line.includes(mark))) ??
    (sample.every((line) => hasImageExtension(/^(\S+) /.exec(line)?.[1] ?? "")) ? " " : undefined);
  if (delimiter === undefined) return { column: 0 };
  const rows = sample.map((line) => line.split(delimiter).map(cleanCell));
  const columns = range(rows[0]?.length ?? 1);
  const withFiles = columns.find((at) => rows.some((row) => hasImageExtension(row[at] ?? "")));
  // pandas writes its index first, under an empty title.
  return { delimiter, column: withFiles ?? (rows[0]?.[0] === "" ? 1 : 0) };
}
