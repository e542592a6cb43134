import type { ExampleFile } from "../datasets/examples.ts";
import { foldPath, normalisePath } from "../datasets/image-names.ts";
import { matcherOf } from "../datasets/item-matcher.ts";
import { withoutSecrets } from "../datasets/urls.ts";
import { formatCount } from "../format.ts";
import { quote } from "../phrases.ts";

const NAMES_SHOWN = 5;

/** Counts what could not be used, and keeps the first few names for a warning. */
export class Shortlist {
  count = 0;
  readonly #names: string[] = [];

  add(name: string): void {
    if (this.count++ < NAMES_SHOWN) this.#names.push(quote(withoutSecrets(name)));
  }

  toString(): string {
    const others = this.count - this.#names.length;
    return this.#names.join(", ") + (others > 0 ? ` and ${formatCount(others, "other")}` : "");
  }
}

/** Gives each image the row that names it most closely, and among equals the first. */
export class RowMatches {
  readonly unknown = new Shortlist();
  readonly ambiguous = new Shortlist();
  readonly surplus = new Shortlist();
  /** The number of images that have a row. */
  size = 0;
  readonly #images: readonly string[];
  /** By row, the position of its image, or -1. */
  readonly #positions: Int32Array;
  readonly #examples = new Map<number, string>();

  constructor(
    names: readonly string[],
    images: readonly string[],
    examples: readonly ExampleFile[],
  ) {
    this.#images = images;
    this.#positions = new Int32Array(names.length).fill(-1);
    const matcher = matcherOf(images);
    const rows = new Int32Array(images.length).fill(-1);
    const looseness = new Uint16Array(images.length);
    const exampleOf = exampleFinder(examples);
    for (const [row, name] of names.entries()) {
      const example = exampleOf(name);
      if (example) this.#examples.set(row, example);
      const match = matcher.match(name);
      if (match === undefined || match === "ambiguous") {
        if (!example) (match ? this.ambiguous : this.unknown).add(name);
        continue;
      }
      const { position } = match;
      const earlier = rows[position] ?? -1;
      const isCloser = earlier < 0 || match.looseness < (looseness[position] ?? 0);
      const loser = isCloser ? earlier : row;
      if (loser < 0) this.size++;
      else if (!this.#examples.has(loser)) this.surplus.add(names[loser] ?? "");
      if (!isCloser) continue;
      if (earlier >= 0) this.#positions[earlier] = -1;
      this.#positions[row] = position;
      rows[position] = row;
      looseness[position] = match.looseness;
    }
  }

  /** Two if an example is also in the dataset. */
  idsAt(row: number): string[] {
    const image = this.#images[this.#positions[row] ?? -1];
    return [image, this.#examples.get(row)].filter((id) => id !== undefined);
  }
}

/** An example goes by its id, its path from the audit file, or its whole path. */
function exampleFinder(examples: readonly ExampleFile[]): (name: string) => string | undefined {
  const keyOf = (path: string): string => foldPath(normalisePath(path));
  const byName = new Map(
    examples.flatMap(({ id, path }) =>
      [id, id.slice(id.indexOf(":") + 1), path].map((name) => [keyOf(name), id] as const),
    ),
  );
  return (name) => (byName.size === 0 ? undefined : byName.get(keyOf(name)));
}
