import { type Cells, isWithin } from "./cell-space.ts";
import { countedIn, type Part } from "./checks/members.ts";
import { Membership } from "./cohort.ts";
import { at, bestOf, sumOf } from "./collections.ts";
import type { Evidence } from "./evidence.ts";
import type { Rank } from "./image-order.ts";
import { fits, type Pattern } from "./questions.ts";

/** Where subjects are counted, one image of each. */
export function membersOf(evidence: Evidence, pattern: Pattern): string[] {
  const { groups, knowledge, order, space, checks, subjects } = evidence;
  const cells = space.mustFit([pattern]);
  const group = groups.find((candidate) => candidate.cells === cells);
  if (!group) return [];
  // Under checks, a narrower group can have the higher count, and so supply this one's.
  const inside = groups.filter((other) => isWithin(other.cells, cells));
  const counted: Part[] = checks
    ? countedIn(checks, bestOf([group, ...inside], (one) => checks.tallyOf(one).atLeast) ?? group)
    : [...knowledge.cohorts]
        .filter((cohort) => cohort.membershipIn(group) === Membership.sure)
        .map((cohort) => ({ cohort }));
  // The group of all images may have millions, so no list is grown or copied.
  const ranks = new Int32Array(sumOf(counted, ({ cohort, ranks }) => ranks?.length ?? cohort.size));
  let filled = 0;
  for (const part of counted) for (const rank of ranksIn(part)) ranks[filled++] = rank;
  ranks.sort();
  const listed = subjects?.firstOfEach([...ranks], (rank) => rank) ?? ranks;
  const members = new Array<string>(listed.length);
  listed.forEach((rank, position) => {
    members[position] = order.idOf(rank);
  });
  return members;
}

/** Leaves out the images of which nothing is known beyond their trusted labels. */
export function learnedLabels(evidence: Evidence): Map<string, Pattern> {
  const { knowledge, order, space, settings, checks, groups } = evidence;
  const learned = new Map<string, Pattern>();
  const learn = (ranks: Iterable<Rank>, pattern: Pattern): void => {
    for (const rank of ranks) {
      const image = order.idOf(rank);
      const earlier = learned.get(image);
      if (earlier) learned.set(image, { ...earlier, ...pattern });
      else if (!fits(settings.known?.get(image) ?? {}, pattern)) learned.set(image, pattern);
    }
  };
  const patternOf = (cells: Cells): Pattern =>
    Object.fromEntries(
      space.axes.flatMap(({ name, values, slots }) =>
        values.filter((_, slot) => isWithin(cells, at(slots, slot))).map((value) => [name, value]),
      ),
    );
  for (const cohort of knowledge.cohorts) {
    const pattern = cohort.belief.confirmed === space.all ? {} : patternOf(cohort.belief.confirmed);
    if (Object.keys(pattern).length > 0) learn(cohort.ranks(), pattern);
  }
  for (const group of checks ? groups : []) {
    for (const part of checks ? countedIn(checks, group) : []) {
      const { confirmed } = part.cohort.belief;
      if (!isWithin(confirmed, group.cells))
        learn(ranksIn(part), patternOf(confirmed & group.cells));
    }
  }
  return learned;
}

function ranksIn({ cohort, ranks }: Part): Iterable<Rank> {
  return ranks ?? cohort.ranks();
}
