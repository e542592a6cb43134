import { at, getOrCreate, sumOf } from "../engine/collections.ts";
import type { GroupFinding } from "../engine/findings.ts";
import { fits, type Labels, type Pattern } from "../engine/questions.ts";
import type { SimulatedRun } from "./simulate.ts";

/** Counts of runs. One with a wrong verdict is not also counted as undecided. */
export interface Outcomes {
  readonly right: number;
  readonly wrong: number;
  readonly undecided: number;
  /** Those in which every true count lay within its bounds. */
  readonly boundsHeld: number;
}

export interface Comparison extends Outcomes {
  readonly groups: readonly (Outcomes & { readonly pattern: Pattern; readonly members: number })[];
  /** Of all images shown, those shown to a referee. */
  readonly refereeShare: number;
}

/** How the runs of one audit compare with the true values of its images. */
export function compareWithTruth(
  runs: readonly SimulatedRun[],
  truth: Iterable<Labels>,
  /** In the order of `truth`, where subjects are counted. */
  subjects?: readonly unknown[],
): Comparison {
  const kinds = new Map<string, { labels: Labels; images: number[] }>();
  let image = 0;
  for (const labels of truth) {
    getOrCreate(kinds, JSON.stringify(labels), () => ({ labels, images: [] })).images.push(image++);
  }
  const { groups, threshold } = at(runs, 0);
  const members = groups.map(({ pattern }) => {
    const fitting = [...kinds.values()].filter(({ labels }) => fits(labels, pattern));
    if (!subjects) return sumOf(fitting, ({ images }) => images.length);
    return new Set(fitting.flatMap(({ images }) => images.map((index) => subjects[index]))).size;
  });
  const outcomesOf = (indexes: readonly number[]): Outcomes => {
    const runsWith = (test: (group: GroupFinding, count: number) => boolean): number =>
      runs.filter((run) => indexes.some((i) => test(at(run.groups, i), at(members, i)))).length;
    const wrong = runsWith(
      ({ verdict }, count) => verdict === (count >= threshold ? "uncovered" : "covered"),
    );
    const notRight = runsWith(
      ({ verdict }, count) => verdict !== (count >= threshold ? "covered" : "uncovered"),
    );
    const outside = runsWith(({ atLeast, atMost }, count) => count < atLeast || count > atMost);
    return {
      right: runs.length - notRight,
      wrong,
      undecided: notRight - wrong,
      boundsHeld: runs.length - outside,
    };
  };
  const referees = runs.flatMap(({ labelers }) => labelers.filter(({ isReferee }) => isReferee));
  const shown = ({ imagesShown }: { imagesShown: number }): number => imagesShown;
  return {
    ...outcomesOf([...groups.keys()]),
    refereeShare: sumOf(referees, shown) / Math.max(1, sumOf(runs, shown)),
    groups: groups.map(({ pattern }, index) => ({
      pattern,
      members: at(members, index),
      ...outcomesOf([index]),
    })),
  };
}
