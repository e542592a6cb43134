import { z } from "zod";
import { formatCount } from "../../format.ts";
import { quote, quoteAll } from "../../phrases.ts";
import type { Meaning, Translation } from "./translation.ts";

const text = z.union([z.string(), z.number(), z.boolean()]).transform(String);
/** A nested choice is its path from the top. */
const paths = z.array(z.union([z.array(text), text.transform((choice) => [choice])]));

const named = z.object({ from_name: z.string() });

/** Strict, since the value of a choice about a region also holds where that region is. */
const classification = named.extend({
  value: z.union([
    z.strictObject({ choices: paths }).transform(({ choices }) => choices),
    z.strictObject({ taxonomy: paths }).transform(({ taxonomy }) => taxonomy),
  ]),
  score: z.number().optional().catch(undefined),
});

/** What one annotation or prediction says of an attribute. No meaning: it says nothing clear. */
export interface Statement {
  readonly meaning: Meaning | undefined;
  readonly score: number | undefined;
}

/** Reads the `result` of annotations and predictions, and keeps count of what it could not use. */
export class ResultReader {
  readonly #translations: readonly Translation[];
  readonly #unlisted = new Map<Translation, Map<string, number>>();
  readonly #unread = new Set<string>();
  readonly #seen = new Set<Translation>();

  /** Then other labels are for those, and not unused. */
  readonly #hasBoxes: boolean;

  constructor(translations: readonly Translation[], hasBoxes = false) {
    this.#hasBoxes = hasBoxes;
    this.#translations = translations;
  }

  /** By attribute. One that the result leaves out is not in it. */
  read(result: unknown): Map<string, Statement> {
    const statements = new Map<string, Statement>();
    for (const item of Array.isArray(result) ? result : []) {
      const entry = classification.safeParse(item).data;
      const readers = this.#translations.filter((each) => entry && each.reads(entry.from_name));
      if (!entry || readers.length === 0) {
        const name = named.safeParse(item).data?.from_name;
        if (name !== undefined) this.#unread.add(name);
        continue;
      }
      const chosen = entry.value.map((path) => this.#meaningsOf(path, readers));
      for (const [index, reader] of readers.entries()) {
        this.#seen.add(reader);
        const own = chosen.flatMap((meanings) => meanings[index] ?? []);
        const hasUnlisted = chosen.some((meanings) => !meanings.some(Boolean));
        // Several attributes may share one list of tags, and those of one say nothing of another.
        if (own.length === 0 && !hasUnlisted) continue;
        const isRepeat = statements.has(reader.attribute);
        const meaning = isRepeat ? undefined : together(own, hasUnlisted);
        statements.set(reader.attribute, { meaning, score: entry.score });
      }
    }
    return statements;
  }

  report(warn: (message: string) => void): void {
    for (const [{ attribute, from }, counts] of this.#unlisted) {
      const total = [...counts.values()].reduce((sum, count) => sum + count);
      warn(
        `${formatCount(total, "label")} of ${quote(from)} not used, as ${quote(attribute)} has no such value: ${quoteAll([...counts.keys()])}. Give each a value, or null for none, under \`mapping.${attribute}.values\`.`,
      );
    }
    const without = this.#translations.filter((each) => !this.#seen.has(each));
    if (this.#unread.size === 0 || (this.#hasBoxes && without.length === 0)) return;
    const names = without.map(({ attribute }) => attribute);
    warn(
      `Labels of ${quoteAll([...this.#unread])} are not used: only Choices and Taxonomy about the whole image are, under the name of an attribute.` +
        (names.length > 0
          ? ` None were found for ${quoteAll(names)}; if they have another name, give it under \`mapping\`.`
          : ""),
    );
  }

  /** For each reader, by the deepest level of the path that it knows. */
  #meaningsOf(path: readonly string[], readers: readonly Translation[]): (Meaning | undefined)[] {
    const meanings = readers.map((reader) =>
      path.map((choice) => reader.meaningOf(choice)).findLast(Boolean),
    );
    const [reader] = readers;
    if (reader && !meanings.some(Boolean)) {
      const counts = this.#unlisted.get(reader) ?? new Map<string, number>();
      const choice = path.at(-1) ?? "";
      const shown = reader.control?.choices?.get(choice) ?? choice;
      this.#unlisted.set(reader, counts.set(shown, (counts.get(shown) ?? 0) + 1));
    }
    return meanings;
  }
}

/** Of the choices ticked in one control. "None of the values" holds only if nothing else could. */
function together(meanings: readonly Meaning[], hasUnlisted: boolean): Meaning | undefined {
  const [first, ...others] = meanings.filter(({ value }) => value !== null);
  if (!first) return hasUnlisted ? undefined : meanings[0];
  return others.every(({ value }) => value === first.value) ? first : undefined;
}
