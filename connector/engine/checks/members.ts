import type { Cohort } from "../cohort.ts";
import type { Group } from "../groups.ts";
import type { Rank } from "../image-order.ts";
import type { Checks } from "./checks.ts";

/** Some of a cohort's images. Left out, `ranks` is all of them. */
export interface Part {
  readonly cohort: Cohort;
  readonly ranks?: readonly Rank[];
}

/** The images behind a group's `atLeast`: those ruled in, and the best supported of the agreed. */
export function countedIn(checks: Checks, group: Group): Part[] {
  const tally = checks.tallyOf(group);
  const ruled: Cohort[] = [];
  const agreed: { cohort: Cohort; support: number }[] = [];
  for (const cohort of checks.census.of(group).candidates) {
    const votes = checks.census.votesOn(cohort, group);
    if (votes?.ruled === "in") ruled.push(cohort);
    else if (votes && tally.isUnanimous(votes, tally.countedFrom))
      agreed.push({ cohort, support: votes.yes - (votes.clicked?.misses ?? 0) / 2 });
  }
  const firstOf = (cohort: Cohort, count: number): Rank[] =>
    cohort.first(count, 1, (rank) => tally.standsForItself(rank));
  let room = tally.atLeast - tally.ruledIn;
  const best = agreed
    .sort((a, b) => b.support - a.support || (a.cohort.belief.key < b.cohort.belief.key ? -1 : 1))
    .map(({ cohort }) => {
      const ranks = firstOf(cohort, room);
      room -= ranks.length;
      return { cohort, ranks };
    });
  return [
    ...ruled.map((cohort) =>
      tally.representatives ? { cohort, ranks: firstOf(cohort, cohort.size) } : { cohort },
    ),
    ...best.filter(({ ranks }) => ranks.length > 0),
  ];
}
