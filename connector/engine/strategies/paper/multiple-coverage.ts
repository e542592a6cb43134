import { type Cells, isWithin } from "../../cell-space.ts";
import { at, sumOf } from "../../collections.ts";
import { foldSiblings, type Group } from "../../groups.ts";
import type { Rank } from "../../image-order.ts";
import type { Verdicts } from "../../verdicts.ts";
import { aggregate } from "./aggregate.ts";
import { classifierCoverage } from "./classifier-coverage.ts";
import { type CoverageSearch, groupCoverage, rootSteps } from "./group-coverage.ts";
import { type Procedure, type Step, sideBySide, Worklist } from "./jobs.ts";
import type { Oracle } from "./oracle.ts";

/** The paper's c: the sample holds this many times τ images. */
const SAMPLE_FACTOR = 2;

/** The paper's Algorithm 2. For a single group it is plain Group-Coverage, with no sample. */
export function* multipleCoverage(
  oracle: Oracle,
  verdicts: Verdicts,
  groups: readonly Group[],
): Procedure {
  const { settings, order, space } = oracle.evidence;
  const { threshold, predictions } = settings;
  const isOpen = (group: Group): boolean => verdicts.of(group) === "undecided";
  if (!groups.some(isOpen)) return;

  const images = oracle.showable();
  // Taken from the end, so that the sets before it stay the same when the threshold changes.
  const sample = groups.length > 1 ? images.splice(-SAMPLE_FACTOR * threshold).reverse() : [];
  const places = yield* labelSamples(oracle, sample, groups);
  const sampled = (group: Group): number =>
    places.filter((place) => isWithin(place, group.cells)).length;
  const expected = (group: Group): number => (sampled(group) * order.size) / sample.length;
  const search: CoverageSearch = predictions ? classifierCoverage : groupCoverage;

  function* decide(members: readonly Group[]): Procedure {
    if (!members.some(isOpen)) return;
    const target = foldSiblings(space, members).map(({ pattern }) => pattern);
    const needed = threshold - sumOf(members, sampled);
    const found = yield* search(oracle, images, target, needed);
    // A covered super-group says nothing of its members.
    if (found >= needed && members.length > 1) {
      yield sideBySide(members.map((member) => decide([member])));
    }
  }
  yield sideBySide(aggregate(groups, expected, threshold).map(decide));
}

/** The paper's LabelSamples. Returns where each image lies. */
export function* labelSamples(
  oracle: Oracle,
  images: readonly Rank[],
  groups: readonly Group[],
  isEnough: () => boolean = () => false,
): Procedure<Cells[]> {
  const places: Cells[] = [];
  const groupCells = groups.map(({ cells }) => cells);
  const stepFor = (single: readonly Rank[]): Step<Cells> => ({
    query: oracle.point(at(single, 0), groupCells),
    settle: (place) => places.push(place),
  });
  yield new Worklist(rootSteps(images, 1, stepFor), isEnough);
  return places;
}
