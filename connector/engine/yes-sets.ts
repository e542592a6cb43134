import { type Cells, isWithin, overlaps } from "./cell-space.ts";
import { at, getOrCreate, sumOf } from "./collections.ts";
import type { Rank } from "./image-order.ts";
import type { Knowledge } from "./knowledge.ts";

/** At least one of these images lies in these cells, and it is not yet known which. */
export interface YesSet {
  candidates: readonly Rank[];
  cells: Cells;
}

const NO_SETS: readonly YesSet[] = [];

/** The "yes" answers to set questions, kept as narrow as the other answers allow. */
export class YesSets {
  readonly #knowledge: Knowledge;
  readonly #byCells = new Map<Cells, Set<YesSet>>();
  /** A list is replaced and never changed, so it may be walked while sets come and go. */
  readonly #byImage = new Map<Rank, readonly YesSet[]>();
  readonly #counts = new Map<Cells, number>();

  constructor(knowledge: Knowledge) {
    this.#knowledge = knowledge;
  }

  add(images: readonly Rank[], cells: Cells): void {
    const set: YesSet = { candidates: images, cells };
    this.#link(set);
    this.#narrow(set);
  }

  /** To be called after something new was said of these images. */
  review(images: readonly Rank[]): void {
    if (this.#byImage.size === 0) return;
    const touched = new Set<YesSet>();
    for (const rank of images) for (const set of this.#holding(rank)) touched.add(set);
    for (const set of touched) this.#narrow(set);
  }

  holds(rank: Rank, test: (set: YesSet) => boolean): boolean {
    return this.#holding(rank).some(test);
  }

  within(cells: Cells): YesSet[] {
    return [...this.#byCells].flatMap(([own, sets]) => (isWithin(own, cells) ? [...sets] : []));
  }

  /** The number of sets, which is quick to get and never less than `countWithin`. */
  sizeWithin(cells: Cells): number {
    return sumOf(this.#byCells, ([own, sets]) => (isWithin(own, cells) ? sets.size : 0));
  }

  /** How many images in these cells the sets prove, on top of those known one by one. */
  countWithin(cells: Cells): number {
    if (this.#byCells.size === 0) return 0;
    return getOrCreate(this.#counts, cells, () => {
      const spokenFor = new Map<Rank, Cells>();
      let count = 0;
      // Two sets prove two images when they share no candidate, or no cell.
      for (const set of this.within(cells).sort(narrowFirst)) {
        const isNew = (rank: Rank): boolean =>
          !overlaps(spokenFor.get(rank) ?? 0n, set.cells) && !isWithin(this.#openFor(rank), cells);
        if (!set.candidates.every(isNew)) continue;
        for (const rank of set.candidates) {
          spokenFor.set(rank, (spokenFor.get(rank) ?? 0n) | set.cells);
        }
        count++;
      }
      return count;
    });
  }

  #holding(rank: Rank): readonly YesSet[] {
    return this.#byImage.get(rank) ?? NO_SETS;
  }

  #openFor(rank: Rank): Cells {
    return this.#knowledge.cohortOf(rank).belief.open;
  }

  #narrow(set: YesSet): void {
    if (!this.#byCells.get(set.cells)?.has(set)) return;
    this.#unlink(set);
    set.candidates = set.candidates.filter((rank) => overlaps(this.#openFor(rank), set.cells));
    const open = set.candidates.reduce((union, rank) => union | this.#openFor(rank), 0n);
    set.cells &= open;
    const isExplained = set.candidates.some((rank) => isWithin(this.#openFor(rank), set.cells));
    // With no candidate left the "yes" was contradicted, and proves nothing.
    if (isExplained || set.candidates.length === 0) return;
    if (set.candidates.length === 1) {
      this.#knowledge.apply(at(set.candidates, 0), this.#knowledge.statement("clicked", set.cells));
      this.review(set.candidates);
      return;
    }
    for (const other of this.#holding(at(set.candidates, 0))) {
      // A "yes" about more cells stays, or the search for those would ask it again and again.
      const isImplied =
        set.cells === (other.cells & open) &&
        set.candidates.every((rank) => this.#holding(rank).includes(other));
      if (isImplied) this.#unlink(other);
    }
    this.#link(set);
  }

  #link(set: YesSet): void {
    getOrCreate(this.#byCells, set.cells, () => new Set()).add(set);
    for (const rank of set.candidates) this.#byImage.set(rank, [...this.#holding(rank), set]);
    this.#forgetCountsWith(set);
  }

  #unlink(set: YesSet): void {
    const alike = this.#byCells.get(set.cells);
    alike?.delete(set);
    if (alike?.size === 0) this.#byCells.delete(set.cells);
    for (const rank of set.candidates) {
      const others = this.#holding(rank).filter((other) => other !== set);
      if (others.length > 0) this.#byImage.set(rank, others);
      else this.#byImage.delete(rank);
    }
    this.#forgetCountsWith(set);
  }

  #forgetCountsWith(set: YesSet): void {
    for (const cells of this.#counts.keys()) {
      if (isWithin(set.cells, cells)) this.#counts.delete(cells);
    }
  }
}

/** A subset of cells is also the smaller number, so this puts narrow sets before wide ones. */
function narrowFirst(a: YesSet, b: YesSet): number {
  if (a.cells !== b.cells) return a.cells < b.cells ? -1 : 1;
  return a.candidates.length - b.candidates.length;
}
