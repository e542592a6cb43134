import { type Cells, isWithin, listCells, membershipOf, overlaps } from "../../cell-space.ts";
import { at, getOrCreate, sumOf } from "../../collections.ts";
import { type Group, unionOf } from "../../groups.ts";
import { rehashUnit } from "../../random.ts";

/** What is left to find out about an image: which of some groups, if any, it belongs to. */
export class CellPosterior {
  /** The cells it may lie in. */
  readonly open: Cells;
  readonly cells: readonly number[];
  readonly groups: readonly Group[];
  /** The most attributes that one of them names. */
  readonly depth: number;
  /** The open cells that belong to one of the groups. */
  readonly wanted: Cells;
  /** By cell: the chance that it lies there. */
  readonly chances: Float64Array;
  /** By cell: equal for cells that no group tells apart, and 0 for those in no group. */
  readonly outcomes: Float64Array;
  readonly #chancesIn = new Map<Cells, number>();
  #groupChances: readonly number[] | undefined;

  constructor(open: Cells, groups: readonly Group[], shares: Float64Array) {
    this.open = open;
    this.groups = groups;
    this.depth = groups.reduce((most, { depth }) => Math.max(most, depth), 1);
    this.wanted = open & unionOf(groups);
    this.cells = listCells(open);
    const length = (this.cells.at(-1) ?? 0) + 1;
    const total = sumOf(this.cells, (cell) => at(shares, cell));
    this.chances = new Float64Array(length);
    this.outcomes = new Float64Array(length);
    for (const cell of this.cells) this.chances[cell] = at(shares, cell) / total;
    for (const group of groups) {
      const mark = 1 + rehashUnit(0, group.index);
      for (const cell of group.cellList) {
        if (this.chances[cell]) this.outcomes[cell] = at(this.outcomes, cell) + mark;
      }
    }
  }

  /** By position in `groups`. */
  get groupChances(): readonly number[] {
    this.#groupChances ??= this.groups.map(({ cellList }) => this.chanceOf(cellList));
    return this.#groupChances;
  }

  chanceIn(cells: Cells): number {
    return getOrCreate(this.#chancesIn, cells, () =>
      this.chanceOf(this.cells.filter(membershipOf(cells))),
    );
  }

  chanceOf(cells: readonly number[]): number {
    let chance = 0;
    for (const cell of cells) chance += this.chances[cell] ?? 0;
    return chance;
  }

  isSplitBy(cells: Cells): boolean {
    return overlaps(this.open, cells) && !isWithin(this.open, cells);
  }

  /** Given that the image lies in these cells: how many outcomes it may have, and their entropy. */
  spreadOver(cells: readonly number[]): { outcomes: number; bits: number } {
    const byOutcome = new Map<number, number>();
    for (const cell of cells) {
      const outcome = this.outcomes[cell] ?? 0;
      byOutcome.set(outcome, (byOutcome.get(outcome) ?? 0) + (this.chances[cell] ?? 0));
    }
    const total = this.chanceOf(cells);
    const bits = sumOf(byOutcome.values(), (chance) => chance * Math.log2(total / chance)) / total;
    return { outcomes: byOutcome.size, bits };
  }
}
