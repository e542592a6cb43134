import type { Cohort } from "../../cohort.ts";
import type { Evidence } from "../../evidence.ts";
import type { Rank } from "../../image-order.ts";
import type { Question } from "../../questions.ts";
import type { Plan } from "./plans.ts";

/** One more image is lined up for this many open groups: a label settles very few of them. */
const GROUPS_PER_IMAGE = 6;
const MOST_LINED_UP = 40;

/** Images lined up to be labeled one by one, so that not every label calls for a new plan. */
export class Singles {
  readonly #evidence: Evidence;
  #waiting: Rank[] = [];
  #line: ReadonlyMap<Rank, Plan> = new Map();
  /** Each one's cohort when it was chosen. */
  readonly #chosen = new Map<Rank, Cohort>();

  constructor(evidence: Evidence) {
    this.#evidence = evidence;
  }

  /** Some are still to be asked about, so the audit is not over. */
  get areWaiting(): boolean {
    return this.#waiting.some((rank) => this.#isFree(rank));
  }

  roomFor(openGroups: number): number {
    return Math.min(MOST_LINED_UP, Math.ceil(openGroups / GROUPS_PER_IMAGE));
  }

  lineUp(line: ReadonlyMap<Rank, Plan>): void {
    const ranks = [...line.keys()];
    this.#line = line;
    for (const rank of this.#chosen.keys()) if (!this.#isAsChosen(rank)) this.#chosen.delete(rank);
    for (const rank of ranks) this.#chosen.set(rank, this.#evidence.knowledge.cohortOf(rank));
    this.#waiting = ranks;
  }

  isRanked(rank: Rank): boolean {
    return this.#line.get(rank)?.isRanked === true;
  }

  take(): Rank | undefined {
    this.#waiting = this.#waiting.filter((rank) => this.#isFree(rank));
    return this.#waiting.shift();
  }

  /** It is one of those, and there has been no reason to think again. */
  vouchesFor({ kind, images }: Question): boolean {
    if (kind !== "point" || !this.areWaiting) return false;
    return this.#evidence.order.ranksOf(images).some((rank) => this.#isAsChosen(rank));
  }

  #isAsChosen(rank: Rank): boolean {
    return this.#chosen.get(rank) === this.#evidence.knowledge.cohortOf(rank);
  }

  #isFree(rank: Rank): boolean {
    return this.#evidence.knowledge.isAvailable(rank) && this.#isAsChosen(rank);
  }
}
