import { type Cells, isWithin } from "../../cell-space.ts";
import { at } from "../../collections.ts";
import type { Rank } from "../../image-order.ts";
import { fits, type Pattern } from "../../questions.ts";
import { type CoverageSearch, groupCoverage, halves, rootSteps } from "./group-coverage.ts";
import { type Procedure, type Step, Worklist } from "./jobs.ts";
import type { Oracle } from "./oracle.ts";

const SAMPLE_SHARE = 0.1;
const FALSE_POSITIVES_TOO_MANY_TO_PARTITION = 0.25;

/** The paper's Algorithm 4: verify the predicted members, then search the rest for what is missing. */
export const classifierCoverage: CoverageSearch = function* (oracle, images, target, needed) {
  const { settings, order } = oracle.evidence;
  const predicted: Rank[] = [];
  const others: Rank[] = [];
  for (const rank of images) {
    const values = settings.predictions?.get(order.idOf(rank))?.values ?? {};
    (target.some((pattern) => fits(values, pattern)) ? predicted : others).push(rank);
  }
  const sample = predicted.splice(0, Math.ceil(SAMPLE_SHARE * predicted.length));
  let verified = yield* label(oracle, sample, target, needed);
  const isPrecise =
    sample.length - verified < FALSE_POSITIVES_TOO_MANY_TO_PARTITION * sample.length;
  verified += yield* (isPrecise ? partition : label)(oracle, predicted, target, needed - verified);
  return verified + (yield* groupCoverage(oracle, others, target, needed - verified));
};

/** The paper's Label: one image after another. */
function* label(
  oracle: Oracle,
  images: readonly Rank[],
  target: readonly Pattern[],
  needed: number,
): Procedure<number> {
  const cells = oracle.evidence.space.mayFit(target);
  let verified = 0;
  const stepFor = (single: readonly Rank[]): Step<Cells> => ({
    query: oracle.point(at(single, 0), [cells]),
    settle: (place) => {
      if (isWithin(place, cells)) verified++;
    },
  });
  yield new Worklist(rootSteps(images, 1, stepFor), () => verified >= needed);
  return verified;
}

/** The paper's Partition: ask whether any of a set is not a member, and halve it if so. */
function* partition(
  oracle: Oracle,
  images: readonly Rank[],
  target: readonly Pattern[],
  needed: number,
): Procedure<number> {
  let verified = 0;
  const stepFor = (set: readonly Rank[]): Step<boolean> => ({
    query: oracle.any(set, target, true),
    settle: (hasOutsider) => {
      if (!hasOutsider) verified += set.length;
      else if (set.length > 1) for (const half of halves(set)) queue.addLast(stepFor(half));
    },
  });
  const roots = rootSteps(images, oracle.evidence.settings.gridSize, stepFor);
  const queue: Worklist<boolean> = new Worklist(roots, () => verified >= needed);
  yield queue;
  return verified;
}
