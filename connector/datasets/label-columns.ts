import type { Labels } from "../engine/questions.ts";
import type { Attributes } from "../engine/settings.ts";
import { formatCount } from "../format.ts";
import { locate } from "../imaging/box.ts";
import { quote, quoteAll } from "../phrases.ts";
import { LabelPool } from "./label-pool.ts";
import { labelMatcher } from "./spelling.ts";
import type { Table, Warn } from "./table.ts";
import { Tally } from "./tally.ts";

/** Names for the column that says which image a row is about, the preferred one first. */
export const IMAGE_COLUMNS = [
  "image",
  "image_path",
  "file_path",
  "path",
  "image_url",
  "url",
  "uri",
  "source-ref",
  "file_name",
  "file",
  "image_name",
  "img",
  "photo",
  "image_id",
];

/** In an export of labels, a box's id stands beside its image. */
export const BOX_COLUMN = "box";

export function takeImageColumn(table: Table): number {
  const image = table.takeColumn(...IMAGE_COLUMNS);
  if (image !== undefined) return image;
  throw table.missingColumn(
    '"image"',
    'Start with a header row that names the column of file names "image", and separate ' +
      "cells with commas, semicolons or tabs.",
  );
}

/** What a spreadsheet makes of a range such as 3-9. */
const DATE = /^(\d+[-. ]\p{L}{3}|\p{L}{3}[-. ]\d+|\d+[-./]\d+[-./]\d+)$/u;

/** A sentence that starts with a space, or nothing. */
export function dateHint(texts: readonly string[]): string {
  return texts.some((text) => DATE.test(text))
    ? " A spreadsheet may have turned these into dates: import the column as text."
    : "";
}

interface LabelColumn {
  readonly name: string;
  readonly position: number;
  readonly match: (text: string) => readonly string[];
  readonly unlisted: Tally;
}

/** Reads the image and its values from the rows of a table. */
export class LabelColumns {
  readonly #table: Table;
  readonly #image: number;
  readonly #box: number | undefined;
  readonly #columns: LabelColumn[] = [];
  readonly #pool: LabelPool;

  constructor(table: Table, attributes: Attributes) {
    this.#table = table;
    for (const { name, values } of attributes) {
      const position = table.takeColumn(name);
      if (position === undefined) continue;
      this.#columns.push({ name, position, match: labelMatcher(values), unlisted: new Tally() });
    }
    this.#image = takeImageColumn(table);
    this.#box = table.takeColumn(BOX_COLUMN);
    this.#pool = new LabelPool(this.names);
  }

  /** The attributes that have a column. */
  get names(): string[] {
    return this.#columns.map(({ name }) => name);
  }

  imageOf(cells: readonly string[]): string {
    const box = this.#box === undefined ? "" : (cells[this.#box] ?? "");
    return box !== "" && locate(box).box ? box : (cells[this.#image] ?? "");
  }

  labelsOf(cells: readonly string[], line: number): Labels {
    return this.#pool.labelsOf(
      this.#columns.map((column) => this.#valueOf(column, cells[column.position] ?? "", line)),
    );
  }

  get unlistedTexts(): string[] {
    return this.#columns.flatMap(({ unlisted }) => unlisted.texts);
  }

  reportUnlisted(warn: Warn): void {
    for (const { name, unlisted } of this.#columns) {
      if (unlisted.rows === 0) continue;
      warn(
        `${this.#table.path}: ${formatCount(unlisted.rows, "row")} with a value of ${quote(name)} ` +
          `that the audit does not list, read as no value: ${unlisted.describe()}.${dateHint(unlisted.texts)}`,
      );
    }
  }

  #valueOf(column: LabelColumn, text: string, line: number): string | null {
    if (text === "") return null;
    const matches = column.match(text);
    if (matches.length > 1) {
      throw this.#table.error(
        line,
        `${quote(text)} could be any of the values ${quoteAll(matches)} of ${quote(column.name)}.`,
        "Spell it exactly as the audit file does.",
      );
    }
    if (matches.length === 0) column.unlisted.add(text, line);
    return matches[0] ?? null;
  }
}
