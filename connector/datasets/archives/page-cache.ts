import { LRUCache } from "lru-cache";
import pLimit from "p-limit";

const MOST_BYTES = 128e6;
const LOADS_AT_ONCE = 4;

/** The decoded pages of a dataset's parquet files, for those that allow no `PageMap`. */
export class PageCache {
  readonly #pages = new LRUCache<object, Promise<ArrayLike<unknown>>>({ maxSize: MOST_BYTES });
  readonly #limit = pLimit(LOADS_AT_ONCE);
  readonly #alone = pLimit(1);
  /** So that the images of a grid share one load, even of a page that is too large to keep. */
  readonly #loading = new Map<object, Promise<ArrayLike<unknown>>>();

  get(
    page: object,
    size: number,
    load: () => Promise<ArrayLike<unknown>>,
  ): Promise<ArrayLike<unknown>> {
    const known = this.#pages.get(page) ?? this.#loading.get(page);
    if (known) return known;
    const values = size > MOST_BYTES / LOADS_AT_ONCE ? this.#alone(load) : this.#limit(load);
    this.#loading.set(page, values);
    values
      .then(() => this.#pages.set(page, values, { size: Math.max(size, 1) }))
      .catch(() => {})
      .finally(() => this.#loading.delete(page));
    return values;
  }

  clear(): void {
    this.#pages.clear();
  }
}
