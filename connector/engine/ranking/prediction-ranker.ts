import { type Cells, isWithin, overlaps } from "../cell-space.ts";
import { at, sumOf } from "../collections.ts";
import type { Evidence } from "../evidence.ts";
import type { Rank } from "../image-order.ts";
import type { RankedImage } from "./ranked-image.ts";
import type { Stratum } from "./strata.ts";

/** How many images' worth of trust the model gets before its record counts. */
const TRUST = 4;
/** Scores fall along a stratum, so its latest images say most about its next ones. */
const RECENT = { fewest: 400, most: 3000 };
/** Where the random order or another ranker has its own use, a stratum must pay this well. */
const DETOUR_YIELD = 0.05;

interface StratumCursor extends Stratum {
  /** The images between these positions may still be unseen. */
  top: number;
  bottom: number;
}

/** Picks the unseen images likeliest to be wanted, learning as it goes how far the model is right. */
export class PredictionRanker {
  readonly #evidence: Evidence;
  readonly #cursors: readonly StratumCursor[];

  constructor(evidence: Evidence, strata: readonly Stratum[]) {
    this.#evidence = evidence;
    this.#cursors = strata.map((stratum) => ({
      ...stratum,
      top: 0,
      bottom: stratum.images.length - 1,
    }));
  }

  /** Without `onlyRich` it orders all images, down to those that the model would not pick. */
  take(count: number, wanted: Cells, onlyRich: boolean): RankedImage[] {
    for (const cursor of this.#cursors) this.#trim(cursor);
    const rated = this.#cursors.map((cursor) => ({ cursor, ...this.#record(cursor, wanted) }));
    const plain = rated.filter(({ cursor }) => !this.#predicts(cursor, wanted));
    const plainYield = sumOf(plain, ({ hits }) => hits) / (1 + sumOf(plain, ({ shown }) => shown));
    const isWorthDetour = ({ cursor, estimate }: (typeof rated)[number]): boolean =>
      this.#predicts(cursor, wanted) && estimate >= Math.max(DETOUR_YIELD, 2 * plainYield);
    const worthwhile = onlyRich ? rated.filter(isWorthDetour) : rated;

    const taken: RankedImage[] = [];
    for (const { cursor, estimate, shown } of worthwhile.sort((a, b) => b.estimate - a.estimate)) {
      if (taken.length === count) break;
      const ranks = this.#unseenIn(cursor, count - taken.length, this.#predicts(cursor, wanted));
      const chance = shown > 0 && isWithin(cursor.cells, wanted) ? estimate : undefined;
      taken.push(...ranks.map((rank) => ({ rank, promise: estimate, chance })));
    }
    return taken;
  }

  #predicts(cursor: StratumCursor, wanted: Cells): boolean {
    return cursor.cells !== this.#evidence.space.all && overlaps(cursor.cells, wanted);
  }

  #record(cursor: StratumCursor, wanted: Cells): { hits: number; shown: number; estimate: number } {
    const { space } = this.#evidence;
    const predicted = this.#predicts(cursor, wanted);
    const seen = predicted ? cursor.top : cursor.images.length - 1 - cursor.bottom;
    const window = Math.min(RECENT.most, Math.max(RECENT.fewest, Math.ceil(0.75 * seen)));
    // Where the model says "no", its misses are among those it is least sure of.
    const recent = predicted
      ? cursor.images.slice(Math.max(0, cursor.top - window), cursor.top)
      : cursor.images.slice(cursor.bottom + 1, cursor.bottom + 1 + window);
    const hits = recent.filter((rank) => overlaps(this.#evidence.seenAs(rank), wanted)).length;
    const agreeing = space.axes.filter((axis) =>
      axis.slots.some((slot) => overlaps(slot, cursor.cells) && overlaps(slot, wanted)),
    );
    const hope = 0.05 + 0.5 * (predicted ? 1 : 0.5 * (agreeing.length / space.axes.length) ** 2);
    const estimate = (hits + TRUST * hope) / (recent.length + TRUST);
    return { hits, shown: recent.length, estimate };
  }

  #isUnseen(rank: Rank): boolean {
    return this.#evidence.isUntouched(rank) && !this.#evidence.leads.isRepeat(rank);
  }

  #trim(cursor: StratumCursor): void {
    while (cursor.top <= cursor.bottom && !this.#isUnseen(at(cursor.images, cursor.top)))
      cursor.top++;
    while (cursor.top <= cursor.bottom && !this.#isUnseen(at(cursor.images, cursor.bottom)))
      cursor.bottom--;
  }

  #unseenIn(cursor: StratumCursor, count: number, fromTop: boolean): Rank[] {
    const { knowledge } = this.#evidence;
    const found: Rank[] = [];
    const step = fromTop ? 1 : -1;
    let position = fromTop ? cursor.top : cursor.bottom;
    for (
      ;
      position >= cursor.top && position <= cursor.bottom && found.length < count;
      position += step
    ) {
      const rank = at(cursor.images, position);
      if (this.#isUnseen(rank) && knowledge.isAvailable(rank)) found.push(rank);
    }
    return found;
  }
}
