import { runs, shareWrong } from "../../support/populations.ts";

/** For settings in which no verdict may be wrong: a cheap wrong answer is not a result. */
export function exactRuns(count, subject, options = {}) {
  const results = runs(count, subject, options);
  if (shareWrong(results, subject) > 0) throw new Error(`A wrong verdict: ${options.strategy}`);
  return results;
}
