import { getOrCreate } from "../engine/collections.ts";
import { UserError } from "../errors.ts";
import { formatCount, formatNumber } from "../format.ts";
import { locate } from "../imaging/box.ts";
import { didYouMean, quote, quoteAll } from "../phrases.ts";
import { type FieldReader, findName, rowsTo, type Where } from "./field-reader.ts";
import { normalisePath } from "./image-names.ts";
import { IMAGE_COLUMNS, takeImageColumn } from "./label-columns.ts";
import { textOf } from "./place/fields.ts";
import { detached, foldLabel } from "./spelling.ts";
import { folderLevel, subjectFolders } from "./subject-folders.ts";
import { Table, type Warn } from "./table.ts";

const PLACES_SHOWN = 5;
const MOST_NAMES = 200;

/** What tables write for "not known". Na and Nan are people's names. */
const BLANK =
  /^(|[\p{Pd}?.]+|-1(\.0+)?|n\/a|<na>|#[a-z/\d]+[!?]|#n\/a|null|none|unknown|missing|undefined)$/iu;
const BLANK_IN_THIS_CASE = /^(NA|NaN|nan)$/;
const ROUNDED = /^\d([.,]\d+)?e\+\d+$/i;

const FLAWS = {
  several: [
    "more than one subject",
    "Name one subject for each image, the one whom labelers are to judge",
  ],
  rounded: [
    "a number too long to have kept its digits, as in 1.23E+15,",
    "Different subjects would count as one. Save the ids as text, from the original",
  ],
  blank: [
    "no subject",
    "Such an image can count neither as a subject of its own nor with the others. Fill it in, with a new name only for a subject who is in no other image",
  ],
} as const;
type Flaw = keyof typeof FLAWS;

/** Makes one of the spellings that spreadsheets and people give a name: 007, 7 and 7.0; P 1 and p_1. */
export function subjectKey(text: string): string {
  const folded = foldLabel(text).replace(/^'(?=\d)/, "");
  if (/^[1-9]\d{0,2}(,\d{3})+$/.test(folded)) return folded.replaceAll(",", "");
  return /^0*(\d+)([.,]00?)?$/.exec(folded)?.[1] ?? folded;
}

export function isBlank(text: string): boolean {
  return BLANK.test(text) || BLANK_IN_THIS_CASE.test(text);
}

/** Whose each image is. Names may be patients', so none leaves this class, in a message or otherwise. */
export class Subjects implements FieldReader {
  readonly wanted: readonly string[];
  readonly #field: string;
  /** The dataset or table, for messages. */
  readonly #source: string;
  readonly #names = new Set<string>();
  readonly #keyOfText = new Map<string, string>();
  readonly #firstSpellings = new Map<string, Where>();
  readonly #respelled = new Map<string, readonly [Where, Where]>();
  readonly #keys = new Map<string, string>();
  readonly #flaws = new Map<string, { flaw: Flaw; where: Where }>();

  constructor(field: string, source: string) {
    this.#field = field;
    this.#source = source;
    this.wanted = [field];
  }

  meet(names: readonly string[]): void {
    for (const name of names) {
      if (this.#names.size < MOST_NAMES || name === this.#field) this.#names.add(name);
    }
  }

  add(image: string, [value]: readonly unknown[], where?: Where): void {
    const text = textOf(value);
    const flaw = flawIn(text, value);
    const key = flaw ? undefined : this.#keyOf(text, where ?? quote(image));
    const earlier = this.#keys.get(image);
    if (key !== undefined && (earlier ?? key) === key) this.#keys.set(image, key);
    else if (flaw !== "blank" || !this.#flaws.has(image)) {
      this.#flaws.set(image, { flaw: flaw ?? "several", where });
    }
  }

  /**
   * By item, an image or a box in one. A subject goes by the first of its images' ids, which says
   * nothing new about it, and is the same however the rows are sorted.
   */
  of(items: readonly string[], warn: Warn): Map<string, string> {
    const images = [...new Set(items.map((item) => locate(item).image))];
    if (this.#keys.size === 0 && findName([...this.#names], this.#field) === undefined) {
      if (folderLevel(this.#field) === undefined) throw this.#noSuchField();
      for (const [image, name] of subjectFolders(images, this.#field, warn)) {
        this.add(image, [name]);
      }
    }
    this.#refuseFlaws(images);
    this.#reportSpellings(warn);
    const firsts = new Map<string | undefined, string>();
    for (const image of images) {
      const key = this.#keys.get(image);
      if (image <= (firsts.get(key) ?? image)) firsts.set(key, image);
    }
    return new Map(
      items.map((item) => [item, firsts.get(this.#keys.get(locate(item).image)) ?? item]),
    );
  }

  #keyOf(text: string, where: Where): string {
    const known = this.#keyOfText.get(text);
    if (known !== undefined) return known;
    const key = detached(subjectKey(text));
    this.#keyOfText.set(detached(text), key);
    const first = this.#firstSpellings.get(key);
    if (first === undefined) this.#firstSpellings.set(key, where);
    else this.#respelled.set(key, [first, where]);
    return key;
  }

  #refuseFlaws(images: readonly string[]): void {
    const flawed = new Map<Flaw, string[]>();
    for (const image of images) {
      const { flaw = "blank" } = this.#flaws.get(image) ?? {};
      // Another row may have named it.
      if (flaw !== "blank" || !this.#keys.has(image))
        getOrCreate(flawed, flaw, () => []).push(image);
    }
    for (const [flaw, found] of flawed) {
      const [problem, remedy] = FLAWS[flaw];
      const places = found
        .slice(0, PLACES_SHOWN)
        .map((image) => describePlace(this.#flaws.get(image)?.where ?? quote(image)));
      const more = found.length - places.length;
      throw new UserError(
        "invalid-subject",
        `In the ${this.#source}, ${formatNumber(found.length)} of ${formatCount(images.length, "image")} ${found.length === 1 ? "has" : "have"} ${problem} under ${quote(this.#field)}: ${[...new Set(places)].join(", ")}${more > 0 ? ` and ${formatNumber(more)} more` : ""}.`,
        `${remedy}; or leave ${found.length === 1 ? "the image" : "those images"} out, as dataset.exclude does.`,
      );
    }
  }

  #reportSpellings(warn: Warn): void {
    const [pair] = this.#respelled.values();
    if (!pair) return;
    warn(
      `In the ${this.#source}, names under ${quote(this.#field)} that differ only in letter case, spacing or the form of a number count as one subject. That joins the spellings of ${formatCount(this.#respelled.size, "subject")}, as at ${pair.map(describePlace).join(" and ")}. If those are different subjects, rename one.`,
    );
  }

  #noSuchField(): UserError {
    const names = [...this.#names].filter(Boolean);
    return new UserError(
      "no-such-column",
      `dataset.subject names ${quote(this.#field)}, and the ${this.#source} has no such column or field.`,
      names.length > 0
        ? `${didYouMean(this.#field, names)}It has ${quoteAll(names)}.`
        : "List the images in a manifest with that column. If each subject has a folder, write `subject: folder`.",
    );
  }
}

/** From a table that stands in for the dataset, as in a simulation. */
export async function loadSubjects(
  path: string,
  field: string,
  images: readonly string[],
  warn: Warn,
): Promise<Map<string, string>> {
  const table = await Table.open(path, "table", [...IMAGE_COLUMNS, field]);
  const subjects = new Subjects(field, `table ${path}`);
  const column = takeImageColumn(table);
  const show = rowsTo(subjects, table);
  await table.forEachRow(
    (cells, line) => show(normalisePath(cells[column] ?? ""), cells, line),
    () => {},
  );
  return subjects.of(images, warn);
}

function flawIn(text: string, value: unknown): Flaw | undefined {
  if (isBlank(text) || text === "[]") return "blank";
  if (/^(\[.*,.*\]|\{.*:.*\})$/s.test(text)) return "several";
  const isInexact = typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return isInexact || ROUNDED.test(text) ? "rounded" : undefined;
}

function describePlace(where: Where): string {
  return typeof where === "number" ? `line ${where}` : (where ?? "");
}
