import { LRUCache } from "lru-cache";
import type { Raster } from "../../imaging/raster.ts";
import type { RenderedImage } from "../../imaging/renderer.ts";

export const DEFAULT_CACHE_BYTES = 256 * 1024 * 1024;

/** One user's part of a cache. Once cleared, it keeps nothing more. */
export interface Shelf<Value> {
  get(key: string): Value | undefined;
  set(key: string, value: Value): void;
  clear(): void;
}

/** All the pixels that a process keeps, for all its audits, under one cap. None goes to disk. */
export class PictureCache {
  // Apart, since one grid's thumbnails would push out a dozen pictures that labelers are due to get.
  readonly #pictures: LRUCache<string, RenderedImage>;
  readonly #thumbnails: LRUCache<string, Raster>;
  #shelves = 0;

  constructor(maxBytes = DEFAULT_CACHE_BYTES) {
    const half = {
      maxSize: Math.floor(maxBytes / 2),
      sizeCalculation: ({ data }: { data: Buffer }) => data.length,
    };
    this.#pictures = new LRUCache<string, RenderedImage>(half);
    this.#thumbnails = new LRUCache<string, Raster>(half);
  }

  get bytes(): number {
    return this.#pictures.calculatedSize + this.#thumbnails.calculatedSize;
  }

  newShelves(): { pictures: Shelf<RenderedImage>; thumbnails: Shelf<Raster> } {
    const prefix = `${this.#shelves++}:`;
    return { pictures: shelf(this.#pictures, prefix), thumbnails: shelf(this.#thumbnails, prefix) };
  }
}

function shelf<Value extends object>(cache: LRUCache<string, Value>, prefix: string): Shelf<Value> {
  let isCleared = false;
  return {
    get: (key) => cache.get(prefix + key),
    set: (key, value) => void (isCleared || cache.set(prefix + key, value)),
    clear() {
      isCleared = true;
      for (const key of [...cache.keys()]) if (key.startsWith(prefix)) cache.delete(key);
    },
  };
}
