import type { Cohort } from "../cohort.ts";
import type { Evidence } from "../evidence.ts";
import type { Group } from "../groups.ts";
import type { Rank } from "../image-order.ts";
import type { Verdicts } from "../verdicts.ts";
import type { Checks } from "./checks.ts";
import type { Prospects } from "./prospects.ts";
import { someoneMayCheck } from "./routing.ts";
import type { Votes } from "./votes.ts";

/** A group's share of the review is what it lacks, but never so little that tasks are tiny. */
const FEWEST_AT_ONCE = 4;

/** The images of one group to rule on next. */
export interface Review {
  readonly group: Group;
  /** Those that settle most first. */
  readonly images: readonly { readonly rank: Rank; readonly votes: Votes }[];
  /** Not worth waiting until there are more. */
  readonly isDue: boolean;
}

/** Chooses the images that go to a referee: only those that a verdict hinges on. */
export class Reviews {
  readonly #evidence: Evidence;
  readonly #checks: Checks;
  readonly #verdicts: Verdicts;
  readonly #prospects: Prospects;

  constructor(evidence: Evidence, checks: Checks, verdicts: Verdicts, prospects: Prospects) {
    this.#evidence = evidence;
    this.#checks = checks;
    this.#verdicts = verdicts;
    this.#prospects = prospects;
  }

  /** Narrow groups first: a member of one counts for the groups above it too. */
  *all(most: number): Iterable<Review> {
    const lacks = (group: Group): number =>
      this.#evidence.settings.threshold - this.#checks.tallyOf(group).atLeast;
    const groups = this.#verdicts
      .undecided()
      .sort((a, b) => b.depth - a.depth || lacks(a) - lacks(b));
    for (const group of groups) {
      const review = this.of(group, most);
      if (review.images.length > 0) yield review;
    }
  }

  /** For an undecided group. */
  of(group: Group, most: number): Review {
    const { knowledge, settings } = this.#evidence;
    const { review, reviewsOutvoted, reviewsPending, isSwept } = this.#prospects.of(group);
    if (review === "no") return { group, images: [], isDue: false };
    const tally = this.#checks.tallyOf(group);
    const lacking = settings.threshold - tally.atLeast;
    // While agreed images count in part, ruling on one of them adds nothing to the count.
    const splitFirst = tally.atLeast > tally.ruledIn && lacking <= 2 * tally.countOf("split");
    const { present } = this.#checks;

    const ranked: { cohort: Cohort; votes: Votes; worth: number; accepts(rank: Rank): boolean }[] =
      [];
    for (const cohort of this.#checks.census.of(group).candidates) {
      const votes = this.#checks.census.votesOn(cohort, group);
      if (!votes) continue;
      const standing = tally.standingOf(votes);
      const isDisputed =
        standing.is === "split" ||
        (standing.is === "agreed" && tally.discounted > 0) ||
        (standing.is === "outvoted" && reviewsOutvoted && tally.outvotedMembers > 0) ||
        (standing.is === "pending" && (isSwept || reviewsPending));
      if (!isDisputed || (review === "if-stuck" && standing.is !== "pending")) continue;
      const lead = votes.yes - votes.no;
      ranked.push({
        cohort,
        votes,
        worth: standing.is === "agreed" && splitFirst ? -0.5 : lead,
        accepts: (rank) =>
          !knowledge.isPostponed(rank) &&
          tally.standsForItself(rank) &&
          (standing.is !== "pending" ||
            reviewsPending ||
            !someoneMayCheck(this.#checks.viewers, rank, standing.check, present)),
      });
    }
    const count = Math.min(most, Math.max(FEWEST_AT_ONCE, lacking));
    const images = ranked
      .flatMap(({ cohort, votes, worth, accepts }) =>
        cohort.first(count, 1, accepts).map((rank) => ({ rank, votes, worth })),
      )
      .sort((a, b) => b.worth - a.worth || a.rank - b.rank)
      .slice(0, count);
    const isStuck = isSwept && images.some(({ votes }) => tally.standingOf(votes).is === "pending");
    return { group, images, isDue: review === "now" || isStuck || images.length === count };
  }
}
