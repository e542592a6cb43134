import { isWithin } from "./cell-space.ts";
import { Fit } from "./cohort.ts";
import { at, sumOf } from "./collections.ts";
import type { Evidence } from "./evidence.ts";

import { fits, type Pattern } from "./questions.ts";

export function membersOf(evidence: Evidence, pattern: Pattern): string[] {
  const { groups, knowledge, order, space } = evidence;
  const cells = space.mustFit([pattern]);
  const group = groups.find((candidate) => candidate.cells === cells);
  if (!group) return [];
  const cohorts = [...knowledge.cohorts].filter((cohort) => cohort.fitTo(group) === Fit.sure);
  // The group of all images may have millions, so no list is grown or copied.
  const ranks = new Int32Array(sumOf(cohorts, ({ size }) => size));
  let filled = 0;
  for (const cohort of cohorts) for (const rank of cohort.ranks()) ranks[filled++] = rank;
  const members = new Array<string>(filled);
  ranks.sort().forEach((rank, position) => {
    members[position] = order.idOf(rank);
  });
  return members;
}

/** Leaves out the images of which nothing is known beyond their trusted labels. */
export function learnedLabels(evidence: Evidence): Map<string, Pattern> {
  const { knowledge, order, space, settings } = evidence;
  const learned = new Map<string, Pattern>();
  for (const cohort of knowledge.cohorts) {
    const entries = space.axes.flatMap(({ name, values, slots }) =>
      values
        .filter((_, slot) => isWithin(cohort.belief.confirmed, at(slots, slot)))
        .map((value) => [name, value]),
    );
    if (entries.length === 0) continue;
    const pattern: Pattern = Object.fromEntries(entries);
    for (const rank of cohort.ranks()) {
      const image = order.idOf(rank);
      if (!fits(settings.known?.get(image) ?? {}, pattern)) learned.set(image, pattern);
    }
  }
  return learned;
}
