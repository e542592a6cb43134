import { getOrCreate } from "../engine/collections.ts";
import { KeyIndex } from "../engine/key-index.ts";
import { locate } from "../imaging/box.ts";
import { overlapOf } from "./boxes/overlap.ts";
import { type ImageMatch, ImageMatcher } from "./image-matcher.ts";

/** Of their joint area. Rounding to whole pixels moves a small box that much. */
const LEAST_OVERLAP = 0.8;

export type ItemMatcher = Pick<ImageMatcher, "exact" | "match">;

/** Finds the image or box that a name in a table means. An image's name is not that of its boxes. */
export function matcherOf(items: readonly string[]): ItemMatcher {
  return locate(items[0] ?? "").box ? new BoxMatcher(items) : new ImageMatcher(items);
}

class BoxMatcher {
  readonly exact: KeyIndex;
  readonly #items: readonly string[];
  /** Built when first needed: most tables match exactly. */
  #byImage: { matcher: ImageMatcher; positions: number[][] } | undefined;

  constructor(items: readonly string[]) {
    this.#items = items;
    this.exact = KeyIndex.of(items);
  }

  match(name: string): ImageMatch | "ambiguous" | undefined {
    const exact = this.exact.find(name);
    if (typeof exact === "number") return { position: exact, looseness: 0 };
    const { image, box } = locate(name);
    if (!box) return undefined;
    this.#byImage ??= this.#index();
    const found = this.#byImage.matcher.match(image);
    if (typeof found !== "object") return found;
    const [best] = (this.#byImage.positions[found.position] ?? [])
      .map((position) => {
        const own = locate(this.#items[position] ?? "").box;
        return { position, overlap: own ? overlapOf(box, own) : 0 };
      })
      .sort((a, b) => b.overlap - a.overlap);
    if (!best || best.overlap < LEAST_OVERLAP) return undefined;
    const looseness = 1 + found.looseness + Math.round(100 * (1 - best.overlap));
    return { position: best.position, looseness };
  }

  #index(): { matcher: ImageMatcher; positions: number[][] } {
    const byImage = new Map<string, number[]>();
    for (const [position, item] of this.#items.entries()) {
      getOrCreate(byImage, locate(item).image, () => []).push(position);
    }
    return { matcher: new ImageMatcher([...byImage.keys()]), positions: [...byImage.values()] };
  }
}
