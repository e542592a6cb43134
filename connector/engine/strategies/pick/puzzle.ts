import { type CellSpace, type Cells, membershipOf, overlaps } from "../../cell-space.ts";
import { at, getOrCreate, sumOf } from "../../collections.ts";
import { type Group, unionOf } from "../../groups.ts";
import { rehashUnit } from "../../random.ts";
import type { Prevalence } from "./prevalence.ts";

/** What is left to find out about an image: which of some groups, if any, it belongs to. */
export class Puzzle {
  /** The cells it may lie in. */
  readonly open: Cells;
  readonly cells: readonly number[];
  readonly groups: readonly Group[];
  /** The open cells that belong to one of the groups. */
  readonly wanted: Cells;
  /** By cell: the chance that it lies there. */
  readonly chances: Float64Array;
  /** By cell: equal for cells that no group tells apart, and 0 for those in no group. */
  readonly outcomes: Float64Array;
  /** Bits of uncertainty about the outcome. */
  readonly uncertainty: number;
  readonly #information = new Map<Cells, number>();

  constructor(space: CellSpace, open: Cells, groups: readonly Group[], prevalence: Prevalence) {
    this.open = open;
    this.groups = groups;
    this.wanted = open & unionOf(groups);
    this.cells = space.list(open);
    const length = (this.cells.at(-1) ?? 0) + 1;
    const total = sumOf(this.cells, (cell) => prevalence.shareOf(cell));
    this.chances = new Float64Array(length);
    this.outcomes = new Float64Array(length);
    for (const cell of this.cells) this.chances[cell] = prevalence.shareOf(cell) / total;
    for (const group of groups) {
      const mark = 1 + rehashUnit(0, group.index);
      for (const cell of group.cellList) {
        if (this.chances[cell]) this.outcomes[cell] = at(this.outcomes, cell) + mark;
      }
    }
    this.uncertainty = this.#weightedEntropy(this.cells);
  }

  chanceIn(cells: Cells): number {
    return sumOf(this.cells.filter(membershipOf(cells)), (cell) => at(this.chances, cell));
  }

  isSplitBy(cells: Cells): boolean {
    return overlaps(this.open, cells) && overlaps(this.open, ~cells);
  }

  /** Bits learned about the outcome by asking whether the image lies in these cells. */
  informationIn(cells: Cells): number {
    return getOrCreate(this.#information, cells, () => {
      const isInside = membershipOf(cells);
      return (
        this.uncertainty -
        this.#weightedEntropy(this.cells.filter(isInside)) -
        this.#weightedEntropy(this.cells.filter((cell) => !isInside(cell)))
      );
    });
  }

  /** The entropy of the outcome given these cells, times the chance of being in them. */
  #weightedEntropy(cells: readonly number[]): number {
    const byOutcome = new Map<number, number>();
    let total = 0;
    for (const cell of cells) {
      const outcome = at(this.outcomes, cell);
      byOutcome.set(outcome, (byOutcome.get(outcome) ?? 0) + at(this.chances, cell));
      total += at(this.chances, cell);
    }
    let entropy = 0;
    for (const chance of byOutcome.values()) entropy += chance * Math.log2(total / chance);
    return entropy;
  }
}
