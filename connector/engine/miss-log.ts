import { type Cells, overlaps } from "./cell-space.ts";
import { getOrCreate } from "./collections.ts";

export interface MissCount {
  /** Times that a known member was on show. */
  shown: number;
  missed: number;
}

/** How labelers fared on planted members, by what they were asked to look for. */
export class MissLog {
  readonly #bySought = new Map<Cells, MissCount>();

  record(sought: Cells, wasClicked: boolean): void {
    const count = getOrCreate(this.#bySought, sought, () => ({ shown: 0, missed: 0 }));
    count.shown++;
    if (!wasClicked) count.missed++;
  }

  /** Over the grids that searched for any of these cells. */
  searching(cells: Cells): MissCount {
    const total = { shown: 0, missed: 0 };
    for (const [sought, { shown, missed }] of this.#bySought) {
      if (!overlaps(sought, cells)) continue;
      total.shown += shown;
      total.missed += missed;
    }
    return total;
  }
}
