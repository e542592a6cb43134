import type { Rank } from "../../image-order.ts";
import type { Pattern } from "../../questions.ts";
import { type Procedure, type Step, Worklist } from "./jobs.ts";
import type { Oracle } from "./oracle.ts";

/** Looks for `needed` images of the target among `images`. Returns how many it proved. */
export type CoverageSearch = (
  oracle: Oracle,
  images: readonly Rank[],
  target: readonly Pattern[],
  needed: number,
) => Procedure<number>;

/** Of an odd set, the left half is the larger, as in the paper's pseudo-code. */
export function halves(set: readonly Rank[]): [Rank[], Rank[]] {
  const middle = Math.ceil(set.length / 2);
  return [set.slice(0, middle), set.slice(middle)];
}

export function* rootSteps<Result>(
  images: readonly Rank[],
  size: number,
  stepFor: (set: readonly Rank[]) => Step<Result>,
): Iterable<Step<Result>> {
  for (let start = 0; start < images.length; start += size) {
    yield stepFor(images.slice(start, start + size));
  }
}

/** The paper's Algorithm 1: ask of each set whether it holds a member, and halve those that do. */
export const groupCoverage: CoverageSearch = function* (oracle, images, target, needed) {
  let count = 0;
  const ask = (set: readonly Rank[], settle: (yes: boolean) => void): Step<boolean> => ({
    query: oracle.any(set, target, false),
    settle,
  });
  // A root or a right half that says yes holds a member not counted before.
  const askForAnother = (set: readonly Rank[]): Step<boolean> =>
    ask(set, (yes) => {
      if (!yes) return;
      count++;
      split(set);
    });
  const split = (set: readonly Rank[]): void => {
    if (set.length === 1) return;
    const [left, right] = halves(set);
    const afterLeft = (yes: boolean): void => {
      // After a no, the right half must hold the member, and is not asked.
      split(yes ? left : right);
      if (yes) queue.addFirst(askForAnother(right));
    };
    queue.addLast(ask(left, afterLeft));
  };
  const roots = rootSteps(images, oracle.evidence.settings.gridSize, askForAnother);
  const queue: Worklist<boolean> = new Worklist(roots, () => count >= needed);
  yield queue;
  return count;
};
