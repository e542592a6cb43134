import { type CellSpace, type Cells, listCells } from "../../cell-space.ts";
import { at, sumOf } from "../../collections.ts";
import type { Evidence } from "../../evidence.ts";

/** How many images' worth of trust goes to attributes being independent. */
const SMOOTHING = 20;
/** The share of images first guessed to have no value for an attribute. */
const NO_VALUE_GUESS = 0.02;
const FIT_ROUNDS = 6;
/** A new fit is made when the answers have grown by this factor. */
const REFIT_GROWTH = 1.15;

/** A running guess at each cell's share of the images. It steers questions and proves nothing. */
export class Prevalence {
  readonly #evidence: Evidence;
  #shares: Float64Array;
  #fittedAt = 0;

  constructor(evidence: Evidence) {
    this.#evidence = evidence;
    this.#shares = independentShares(evidence.space, new Float64Array(evidence.space.size));
  }

  /** By cell. */
  get shares(): Float64Array {
    return this.#shares;
  }

  /** Says whether the guess has changed. */
  refresh(): boolean {
    const { version, knowledge, space, leads } = this.#evidence;
    if (version <= this.#fittedAt * REFIT_GROWTH) return false;
    this.#fittedAt = version;
    const sizes = new Map<Cells, number>();
    for (const { belief, size } of knowledge.cohorts) {
      if (belief.open !== space.all) sizes.set(belief.open, (sizes.get(belief.open) ?? 0) + size);
    }
    for (const { cells } of leads.detoured.values()) sizes.set(cells, (sizes.get(cells) ?? 0) + 1);
    const seen = [...sizes].map(([open, size]) => ({ open: listCells(open), size }));
    for (let round = 0; round < FIT_ROUNDS; round++) this.#improve(seen);
    return true;
  }

  /** One round of expectation-maximisation: spread each image over the cells open to it. */
  #improve(seen: readonly { open: readonly number[]; size: number }[]): void {
    const counts = new Float64Array(this.#shares.length);
    for (const { open, size } of seen) {
      const scale = size / sumOf(open, (cell) => at(this.#shares, cell));
      for (const cell of open) counts[cell] = at(counts, cell) + scale * at(this.#shares, cell);
    }
    const smooth = independentShares(this.#evidence.space, counts);
    const total = sumOf(counts, (count) => count) + SMOOTHING;
    this.#shares = counts.map((count, cell) => (count + SMOOTHING * at(smooth, cell)) / total);
  }
}

function independentShares(space: CellSpace, counts: Float64Array): Float64Array {
  const shares = new Float64Array(space.size).fill(1);
  for (const axis of space.axes) {
    const listed = axis.values.length + axis.unnamed.length;
    const totals = [
      ...axis.values.map(() => 1 / listed),
      axis.unnamed.length / listed + NO_VALUE_GUESS,
    ];
    counts.forEach((count, cell) => {
      const slot = space.slotOf(cell, axis);
      totals[slot] = at(totals, slot) + count;
    });
    const total = sumOf(totals, (count) => count);
    shares.forEach((share, cell) => {
      shares[cell] = (share * at(totals, space.slotOf(cell, axis))) / total;
    });
  }
  return shares;
}
