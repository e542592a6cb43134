// The reasons for these choices are in docs/confidence.md.
import type { Cohort } from "../cohort.ts";
import type { ImageOrder, Rank } from "../image-order.ts";
import type { Subjects } from "../subjects.ts";
import { isRepeated, type Standard, standingOf } from "./standard.ts";
import type { Votes } from "./votes.ts";

interface Choice {
  readonly rank: Rank;
  readonly votes: Votes;
  readonly score: number;
}

/** The images that stand for their subjects in one group. */
export class Representatives {
  readonly #subjects: Subjects;
  /** By subject: the image with the strongest claim. It counts, and is the one to rule on. */
  readonly #best = new Map<number, Choice>();
  /** By subject: the image that a sweep found first, of those that still stand. */
  readonly #first = new Map<number, Choice>();

  constructor(
    subjects: Subjects,
    order: ImageOrder,
    candidates: Iterable<readonly [Cohort, Votes]>,
    standard: Standard,
  ) {
    this.#subjects = subjects;
    const offer = (choices: Map<number, Choice>, rank: Rank, votes: Votes, score: number): void => {
      const held = choices.get(subjects.of(rank));
      if (!held || score > held.score || (score === held.score && rank < held.rank))
        choices.set(subjects.of(rank), { rank, votes, score });
    };
    for (const [cohort, votes] of candidates) {
      const claim = claimOf(votes, standard);
      const sweep = 1 + (votes.clicked?.foundAfter ?? 0);
      for (const rank of cohort.ranks()) {
        offer(this.#best, rank, votes, claim);
        if (claim > 0) offer(this.#first, rank, votes, -sweep - order.keyOf(rank, sweep));
      }
    }
  }

  isBest(rank: Rank): boolean {
    return this.#best.get(this.#subjects.of(rank))?.rank === rank;
  }

  /** Undefined if no image of that subject stands. */
  firstLike(rank: Rank): Votes | undefined {
    return this.#first.get(this.#subjects.of(rank))?.votes;
  }

  histogram(kind: "best" | "first"): Map<Votes, number> {
    const histogram = new Map<Votes, number>();
    for (const { votes } of (kind === "best" ? this.#best : this.#first).values())
      histogram.set(votes, (histogram.get(votes) ?? 0) + 1);
    return histogram;
  }
}

/** Above 0 for an image that may well be a member. */
function claimOf(votes: Votes, standard: Standard): number {
  const { yes, no, clicked } = votes;
  const { is } = standingOf(votes, standard);
  if (is === "ruled-in") return 400;
  if (is === "ruled-out" || is === "passed") return -1;
  if (is === "outvoted") return 0;
  if (no === 0 && clicked && isRepeated(clicked, standard)) return 300 + yes;
  return (is === "pending" ? 200 : 100) + yes - no;
}
