import { isWithin } from "../../cell-space.ts";
import type { Cohort } from "../../cohort.ts";
import { at, bestOf, sumOf } from "../../collections.ts";
import type { Evidence } from "../../evidence.ts";
import type { Group } from "../../groups.ts";
import type { Batch } from "./batches.ts";
import type { Plan } from "./plans.ts";

/**
 * The batch richest in groups that the hits in hand would cover. Sorting and checking those first
 * takes the groups out of the sweep, which saves more than a run does.
 */
export function ripestOf(
  evidence: Evidence,
  batches: readonly Batch[],
  weigh: (batch: Batch) => number,
): Batch | undefined {
  const { knowledge, checks, settings } = evidence;
  const isSweep = ({ cohorts }: Plan): boolean => cohorts.includes(knowledge.unseen);
  const sweep = batches.flatMap(({ plans }) => plans).find(isSweep);
  if (!sweep || sweep.isSingle) return undefined;
  // Until people are seen to miss, a group leaves the sweep without waiting for its checks.
  const hitsIn = ({ plans }: Batch): Plan[] =>
    plans.filter((plan) => !isSweep(plan) && !plan.isRepeat && (!plan.check || checks?.isWary));

  const expected = new Map(
    sweep.posterior.groups.map((group) => [group, evidence.membersInHand(group)]),
  );
  for (const { posterior, available } of batches.flatMap(hitsIn)) {
    posterior.groups.forEach((group, position) => {
      const sofar = expected.get(group);
      const chance = at(posterior.groupChances, position);
      if (sofar !== undefined && chance < 1 - 1e-9) expected.set(group, sofar + available * chance);
    });
  }
  const isRipe = (group: Group): boolean => (expected.get(group) ?? 0) >= settings.threshold;
  const ripe = sweep.posterior.groups.filter(isRipe);
  if (ripe.length === 0) return undefined;
  const ripeAmong = ({ belief, available }: Cohort): number =>
    ripe.some(({ cells }) => isWithin(belief.open, cells)) ? available : 0;
  const membersIn = ({ posterior, available, cohorts, round }: Plan): number => {
    // A confirmation names one attribute, and no group.
    if (round !== undefined) return Math.min(available, sumOf(cohorts, ripeAmong));
    const chances = posterior.groupChances.filter((_, position) =>
      isRipe(at(posterior.groups, position)),
    );
    return available * Math.max(0, ...chances);
  };
  const rated = batches.map((batch) => {
    const hits = hitsIn(batch);
    const images = sumOf(hits, ({ available }) => available);
    return { batch, richness: (weigh(batch) * sumOf(hits, membersIn)) / Math.max(1, images) };
  });
  const best = bestOf(rated, ({ richness }) => richness);
  return best?.richness ? best.batch : undefined;
}
