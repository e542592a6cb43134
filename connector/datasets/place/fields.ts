import { isMapping } from "../../is-mapping.ts";
import { foldKey } from "../spelling.ts";

/** For each wanted field its text, or undefined if there is no such field. Null: not readable. */
export type Cells = readonly (string | undefined)[] | null;

/** Objects within an entry whose keys are taken for the entry's own. */
const LABEL_HOLDER = /^(labels?|attributes|meta|metadata|json)\./i;
const USUAL_SIDE_FILES = ["json", "cls", "txt"];
const MOST_NAMES = 200;

/** `labels.age` also goes by `age`. */
export function namesOfField(name: string): string[] {
  return LABEL_HOLDER.test(name) ? [name, ...namesOfField(name.replace(LABEL_HOLDER, ""))] : [name];
}

/** A list of several values, or an object, stays JSON and so matches no label. */
export function textOf(value: unknown): string {
  if (Array.isArray(value) && value.length <= 1) return textOf(value[0]);
  if (value === undefined || value === null || Number.isNaN(value)) return "";
  return typeof value === "object" ? JSON.stringify(value) : String(value).trim();
}

/** Picks what the audit needs from the side files and columns that come with images. */
export class Fields {
  readonly wanted: readonly string[];
  readonly #folded: readonly string[];
  /** Each name that was met, with the positions in `wanted` that it fills. */
  readonly #met = new Map<string, number[]>();

  constructor(wanted: readonly string[]) {
    this.wanted = wanted;
    this.#folded = wanted.map(foldKey);
  }

  /** Those that were met, though not all if there are very many. */
  get names(): string[] {
    return [...this.#met.keys()];
  }

  note(name: string): readonly number[] {
    let positions = this.#met.get(name);
    if (positions) return positions;
    const key = foldKey(name);
    positions = this.#folded.flatMap((each, position) => (each === key ? position : []));
    if (this.#met.size < MOST_NAMES || positions.length > 0) this.#met.set(name, positions);
    return positions;
  }

  /** Whether this may be a side file with any of them: `1.json`, `1.cls` or `1.age`. */
  areIn(file: string): boolean {
    if (this.wanted.length === 0) return false;
    const extension = file.slice(file.lastIndexOf(".") + 1).toLowerCase();
    return USUAL_SIDE_FILES.includes(extension) || this.#folded.includes(extension);
  }

  /** A JSON file gives its keys. Any other is one field, named by its extension. */
  ofSideFile(file: string, bytes: Buffer): Cells {
    const cells = new Array<string | undefined>(this.wanted.length).fill(undefined);
    const set = (name: string, value: unknown): void => {
      for (const position of this.note(name)) cells[position] ??= textOf(value);
    };
    const [, ...parts] = file.slice(file.lastIndexOf("/") + 1).split(".");
    const extension = parts.at(-1)?.toLowerCase() ?? "";
    const text = bytes.toString().trim();
    const content = extension === "json" ? parseJson(text) : text;
    if (content === undefined) return null;
    if (!isMapping(content)) {
      set(extension, content);
      // `1.age.txt`
      if (parts.length === 2 && !/^\d/.test(parts[0] ?? "")) set(parts[0] ?? "", content);
      return cells;
    }
    for (const [key, value] of Object.entries(content)) set(key, value);
    for (const [key, value] of Object.entries(content)) {
      for (const [inner, each] of isMapping(value) ? Object.entries(value) : []) {
        for (const name of namesOfField(`${key}.${inner}`)) set(name, each);
      }
    }
    return cells;
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Python writes these for numbers that JSON lacks.
    const mended = text.replace(/(?<=[:,[]\s*)(NaN|-?Infinity)(?=\s*[,\]}])/g, "null");
    return mended === text ? undefined : parseJson(mended);
  }
}
