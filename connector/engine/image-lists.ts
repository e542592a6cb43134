import { isWithin } from "./cell-space.ts";
import { type Cohort, Fit } from "./cohort.ts";
import { at } from "./collections.ts";
import type { Evidence } from "./evidence.ts";
import type { Rank } from "./image-order.ts";
import { fits, type Pattern } from "./questions.ts";

export function membersOf(evidence: Evidence, pattern: Pattern): string[] {
  const { groups, knowledge, order, space } = evidence;
  const cells = space.mustFit([pattern]);
  const group = groups.find((candidate) => candidate.cells === cells);
  if (!group) return [];
  return [...knowledge.cohorts]
    .filter((cohort) => cohort.fitTo(group) === Fit.sure)
    .flatMap(ranksIn)
    .sort((a, b) => a - b)
    .map((rank) => order.idOf(rank));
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
    for (const rank of ranksIn(cohort)) {
      const image = order.idOf(rank);
      if (!fits(settings.known?.get(image) ?? {}, pattern)) learned.set(image, pattern);
    }
  }
  return learned;
}

function ranksIn(cohort: Cohort): Rank[] {
  return cohort.first(cohort.size, cohort.sweepOrder, () => true);
}
