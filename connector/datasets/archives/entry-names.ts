import { isUtf8 } from "node:buffer";
import chardet from "chardet";
import iconv from "iconv-lite";

/** Guesses among the code pages of one byte are too unsure to beat the format's default. */
const TOLD_APART = ["Shift_JIS", "GB18030", "Big5", "EUC-KR", "EUC-JP"];
const SURE = 80;
const NAMES_SAMPLED = 2000;

/**
 * The names of an archive's entries. Tools write them in UTF-8 or in their machine's code page,
 * seldom saying which, so all that are not UTF-8 are judged together.
 */
export class EntryNames {
  readonly #fallback: string;
  readonly #undecided: { entry: { name: string }; raw: Buffer }[] = [];

  constructor(fallback: "cp437" | "windows-1252") {
    this.#fallback = fallback;
  }

  /** The name is final after `finish`. */
  set(entry: { name: string }, raw: Buffer): void {
    entry.name = tidyName(raw.toString());
    if (!isUtf8(raw)) this.#undecided.push({ entry, raw: Buffer.from(raw) });
  }

  finish(): void {
    if (this.#undecided.length === 0) return;
    const sample = Buffer.concat(this.#undecided.slice(0, NAMES_SAMPLED).map(({ raw }) => raw));
    const guess = chardet
      .analyse(sample)
      .find(({ name, confidence }) => TOLD_APART.includes(name) && confidence >= SURE)?.name;
    const fits = (encoding: string): boolean =>
      this.#undecided.every(({ raw }) => !iconv.decode(raw, encoding).includes("\ufffd"));
    const encoding = guess && fits(guess) ? guess : this.#fallback;
    for (const { entry, raw } of this.#undecided) {
      const text = iconv.decode(raw, encoding);
      // In an Asian code page that was not recognised, a backslash may be half of a character.
      entry.name = tidyName(encoding === guess ? text : text.replace(/(?<=[^ -~])\\/g, "%5C"));
    }
  }
}

/** No name reaches the disk, so `..` and a leading slash are merely dropped. */
export function tidyName(name: string): string {
  if (!/\\|(^|\/)(\.\.?)?(\/|$)/.test(name)) return name;
  return name
    .split(/[/\\]/)
    .filter((part) => part !== "" && part !== "." && part !== "..")
    .join("/");
}
