import { UserError } from "../errors.ts";
import { at, getOrCreate } from "./collections.ts";
import { KeyIndex } from "./key-index.ts";
import { hashToUnit, rehashUnit } from "./random.ts";

/** An image's place in the shuffled order. The engine works with these instead of ids. */
export type Rank = number;

/**
 * The seeded shuffle. Each image draws its own uniform key from its id, so the order does not
 * depend on how files are listed, and images added later fall in among the old ones.
 */
export class ImageOrder {
  readonly size: number;
  readonly #ids: string[];
  readonly #keys: Float64Array;
  readonly #ranks: KeyIndex;
  readonly #forgotten = new Set<Rank>();
  readonly #laterSweeps = new Map<number, Int32Array>();

  constructor(images: readonly string[], seed: number) {
    const keys = new Float64Array(images.length).map((_, i) => hashToUnit(at(images, i), seed));
    const order = sortByUnitKey(keys);
    this.size = images.length;
    this.#ids = images.map((_, rank) => at(images, at(order, rank)));
    this.#keys = keys.map((_, rank) => at(keys, at(order, rank)));
    this.#ranks = KeyIndex.of(this.#ids);
    if (this.#ranks.size < this.size) {
      const id = images.find((each) => this.#ranks.find(each) === "ambiguous");
      throw new UserError("duplicate-image", `"${id}" is listed twice.`, "List it once.");
    }
  }

  /** The size, less the ids that were forgotten. */
  get present(): number {
    return this.size - this.#forgotten.size;
  }

  idOf(rank: Rank): string {
    return at(this.#ids, rank);
  }

  rankOf(id: string): Rank | undefined {
    const rank = this.#ranks.find(id);
    return typeof rank === "number" && !this.#forgotten.has(rank) ? rank : undefined;
  }

  /** From now on the id is like any other from outside the dataset. Its rank stays taken. */
  forget(id: string): void {
    const rank = this.rankOf(id);
    if (rank !== undefined) this.#forgotten.add(rank);
  }

  /** Leaves out ids that are not in the dataset. */
  ranksOf(ids: readonly string[]): Rank[] {
    return ids.map((id) => this.rankOf(id)).filter((rank) => rank !== undefined);
  }

  /** How far through a sweep, from 0 to 1, this image comes. Each sweep is shuffled anew. */
  keyOf(rank: Rank, sweep: number): number {
    const key = at(this.#keys, rank);
    return sweep === 1 ? key : rehashUnit(key, sweep);
  }

  rankAt(position: number, sweep: number): Rank {
    if (sweep === 1) return position;
    const order = getOrCreate(this.#laterSweeps, sweep, () =>
      sortByUnitKey(this.#keys.map((key) => rehashUnit(key, sweep))),
    );
    return at(order, position);
  }
}

/** Uniform keys sort in linear time: bucket them, then mend the little disorder that is left. */
function sortByUnitKey(keys: Float64Array): Int32Array {
  const size = keys.length;
  const bucketOf = (index: number): number => Math.floor(at(keys, index) * size);
  const starts = new Int32Array(size + 1);
  for (let i = 0; i < size; i++) starts[bucketOf(i) + 1] = at(starts, bucketOf(i) + 1) + 1;
  for (let i = 0; i < size; i++) starts[i + 1] = at(starts, i + 1) + at(starts, i);

  const order = new Int32Array(size);
  for (let i = 0; i < size; i++) {
    const slot = at(starts, bucketOf(i));
    starts[bucketOf(i)] = slot + 1;
    order[slot] = i;
  }
  for (let next = 1; next < size; next++) {
    const index = at(order, next);
    let slot = next;
    for (; slot > 0 && at(keys, at(order, slot - 1)) > at(keys, index); slot--) {
      order[slot] = at(order, slot - 1);
    }
    order[slot] = index;
  }
  return order;
}
