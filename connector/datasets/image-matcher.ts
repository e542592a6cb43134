import { getOrCreate } from "../engine/collections.ts";
import { KeyIndex } from "../engine/key-index.ts";
import { foldPath, normalisePath, withoutExtension } from "./image-names.ts";
import { withoutSecrets } from "./urls.ts";

export interface ImageMatch {
  /** In the list of images. */
  readonly position: number;
  /** 0 is exact. The more of the name had to be ignored, the higher. */
  readonly looseness: number;
}

/** Outweighs any number of ignored folders. */
export const EXTENSION_IGNORED = 1000;

/** Finds the image that a name in a table means, though the table was made on another machine. */
export class ImageMatcher {
  readonly exact: KeyIndex;
  readonly #images: readonly string[];
  /** Built when first needed: most tables match exactly. */
  readonly #endings = new Map<number, KeyIndex>();
  #depth: number | undefined;

  constructor(images: readonly string[]) {
    this.#images = images;
    this.exact = KeyIndex.of(images);
  }

  /** Tries the name itself, then ever shorter endings of its path, then those without extension. */
  match(name: string): ImageMatch | "ambiguous" | undefined {
    const path = normalisePath(withoutSecrets(name));
    const position = this.exact.find(name) ?? (path === name ? undefined : this.exact.find(path));
    if (typeof position === "number") return { position, looseness: 0 };
    const folded = foldPath(path);
    const stem = withoutExtension(folded);
    const withExtension = stem === folded ? undefined : this.#matchEnding(folded, false);
    return withExtension ?? this.#matchEnding(stem, true);
  }

  #matchEnding(path: string, asStem: boolean): ImageMatch | "ambiguous" | undefined {
    this.#depth ??= this.#images.reduce((most, id) => Math.max(most, depthOf(id)), 1);
    for (let parts = Math.min(depthOf(path), this.#depth); parts > 0; parts--) {
      const position = this.#index(parts, asStem).find(ending(path, parts));
      if (position === "ambiguous") return position;
      if (position === undefined) continue;
      return { position, looseness: 1 + this.#depth - parts + (asStem ? EXTENSION_IGNORED : 0) };
    }
    return undefined;
  }

  #index(parts: number, asStem: boolean): KeyIndex {
    const keyAt = (position: number): string => {
      const path = foldPath(this.#images[position] ?? "");
      return ending(asStem ? withoutExtension(path) : path, parts);
    };
    const build = (): KeyIndex => KeyIndex.filled(keyAt, this.#images.length);
    return getOrCreate(this.#endings, asStem ? -parts : parts, build);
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
