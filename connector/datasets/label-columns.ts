import type { Labels } from "../engine/questions.ts";
import type { Attributes } from "../engine/settings.ts";
import { countOf, quote, quoteAll } from "./phrases.ts";
import { labelMatcher } from "./spelling.ts";
import type { Table, Warn } from "./table.ts";
import { Tally } from "./tally.ts";

/** Names for the column that says which image a row is about, the preferred one first. */
export const IMAGE_COLUMNS = [
  "image",
  "image_path",
  "file_path",
  "path",
  "file_name",
  "file",
  "image_name",
  "image_id",
];

/** What a spreadsheet makes of a range such as 3-9. */
const DATE = /^(\d+[-. ]\p{L}{3}|\p{L}{3}[-. ]\d+|\d+[-./]\d+[-./]\d+)$/u;

interface LabelColumn {
  readonly name: string;
  readonly position: number;
  readonly match: (text: string) => readonly string[];
  readonly unlisted: Tally;
}

/** One level for each column, so that equal rows end at one shared object. */
interface Branch {
  readonly next: Map<string | null, Branch>;
  readonly labels: Labels;
}

/** Reads the image and its values from the rows of a table. */
export class LabelColumns {
  readonly #table: Table;
  readonly #image: number;
  readonly #columns: LabelColumn[] = [];
  readonly #root: Branch = { next: new Map(), labels: {} };

  constructor(table: Table, attributes: Attributes) {
    this.#table = table;
    for (const { name, values } of attributes) {
      const position = table.takeColumn(name);
      if (position === undefined) continue;
      this.#columns.push({ name, position, match: labelMatcher(values), unlisted: new Tally() });
    }
    const image = table.takeColumn(...IMAGE_COLUMNS);
    if (image === undefined) {
      throw table.missingColumn(
        '"image"',
        'Start with a header row that names the column of file names "image", and separate ' +
          "cells with commas, semicolons or tabs.",
      );
    }
    this.#image = image;
  }

  /** The attributes that have a column. */
  get names(): string[] {
    return this.#columns.map(({ name }) => name);
  }

  imageOf(cells: readonly string[]): string {
    return cells[this.#image] ?? "";
  }

  labelsOf(cells: readonly string[], line: number): Labels {
    let branch = this.#root;
    for (const column of this.#columns) {
      const value = this.#valueOf(column, cells[column.position] ?? "", line);
      let next = branch.next.get(value);
      if (!next) {
        next = { next: new Map(), labels: { ...branch.labels, [column.name]: value } };
        branch.next.set(value, next);
      }
      branch = next;
    }
    return branch.labels;
  }

  get unlistedTexts(): string[] {
    return this.#columns.flatMap(({ unlisted }) => unlisted.texts);
  }

  reportUnlisted(warn: Warn): void {
    for (const { name, unlisted } of this.#columns) {
      if (unlisted.rows === 0) continue;
      const hint = unlisted.texts.some((text) => DATE.test(text))
        ? " A spreadsheet may have turned these into dates: import the column as text."
        : "";
      warn(
        `${this.#table.path}: ${countOf(unlisted.rows, "row")} with a value of ${quote(name)} ` +
          `that the audit does not list, read as no value: ${unlisted.describe()}.${hint}`,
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
