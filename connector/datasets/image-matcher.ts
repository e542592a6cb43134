import { foldPath, normalisePath, withoutExtension } from "./image-names.ts";

export interface ImageMatch {
  readonly image: string;
  /** 0 is exact. The more of the name had to be ignored, the higher. */
  readonly looseness: number;
}

/** Null marks an ending that several images share. */
type Index = Map<string, string | null>;

/** Outweighs any number of ignored folders. */
const EXTENSION_IGNORED = 1000;

/** Finds the image that a name in a table means, though the table was made on another machine. */
export class ImageMatcher {
  readonly #images: ReadonlySet<string>;
  /** Built when first needed: most tables match exactly. */
  readonly #indexes = new Map<number, Index>();
  #depth: number | undefined;

  constructor(images: readonly string[]) {
    this.#images = new Set(images);
  }

  /** Tries the name itself, then ever shorter endings of its path, then those without extension. */
  match(name: string): ImageMatch | "ambiguous" | undefined {
    if (this.#images.has(name)) return { image: name, looseness: 0 };
    const path = normalisePath(name);
    if (this.#images.has(path)) return { image: path, looseness: 0 };
    const folded = foldPath(path);
    const stem = withoutExtension(folded);
    const withExtension = stem === folded ? undefined : this.#matchEnding(folded, false);
    return withExtension ?? this.#matchEnding(stem, true);
  }

  #matchEnding(path: string, asStem: boolean): ImageMatch | "ambiguous" | undefined {
    this.#depth ??= [...this.#images].reduce((most, id) => Math.max(most, depthOf(id)), 1);
    for (let parts = Math.min(depthOf(path), this.#depth); parts > 0; parts--) {
      const image = this.#index(parts, asStem).get(ending(path, parts));
      if (image === null) return "ambiguous";
      if (image === undefined) continue;
      return { image, looseness: 1 + this.#depth - parts + (asStem ? EXTENSION_IGNORED : 0) };
    }
    return undefined;
  }

  #index(parts: number, asStem: boolean): Index {
    const key = asStem ? -parts : parts;
    const known = this.#indexes.get(key);
    if (known) return known;
    const index: Index = new Map();
    for (const image of this.#images) {
      const path = foldPath(image);
      const end = ending(asStem ? withoutExtension(path) : path, parts);
      index.set(end, index.has(end) ? null : image);
    }
    this.#indexes.set(key, index);
    return index;
  }
}

function depthOf(path: string): number {
  let depth = 1;
  for (let at = path.indexOf("/"); at >= 0; at = path.indexOf("/", at + 1)) depth++;
  return depth;
}

function ending(path: string, parts: number): string {
  let start = path.length;
  for (let left = parts; left > 0 && start > 0; left--) start = path.lastIndexOf("/", start - 1);
  return path.slice(start + 1);
}
