import { at, getOrCreate, sumOf } from "../engine/collections.ts";
import { fits, type Labels } from "../engine/questions.ts";
import { formatCount, formatNumber, textTable } from "../format.ts";
import { formatVerdict } from "../report/verdict-text.ts";
import type { SimulatedRun } from "../simulation/simulate.ts";

const EFFORTS = [
  ["Tasks", "tasks"],
  ["Images shown", "imagesShown"],
  ["Clicks", "clicks"],
] as const;

/** The first run in full, then how all of them compare with the truth. */
export function formatSimulation(runs: readonly SimulatedRun[], truth: readonly Labels[]): string {
  const first = at(runs, 0);
  const stopped = runs.flatMap((run) => run.stopped ?? []);
  return [
    `${runs.length > 1 ? "The first run" : "One run"}, by simulated labelers:`,
    formatVerdict(first).trimEnd(),
    runs.length > 1 ? effortTable(runs) : "",
    `Runs with a wrong verdict: ${countWrong(runs, truth)} of ${runs.length}.`,
    stopped.length > 0 ? `${formatCount(stopped.length, "run")} stopped short. ${stopped[0]}` : "",
  ]
    .filter(Boolean)
    .join("\n\n");
}

function effortTable(runs: readonly SimulatedRun[]): string {
  return textTable([
    [`Over ${formatCount(runs.length, "run")}`, "Mean", "Least", "Most"],
    ...EFFORTS.map(([title, field]) => {
      const sorted = runs.map((run) => run[field]).sort((a, b) => a - b);
      const mean = sumOf(sorted, (value) => value) / runs.length;
      const figures = [mean, at(sorted, 0), at(sorted, runs.length - 1)];
      return [title, ...figures.map((figure) => formatNumber(figure, 1))];
    }),
  ]);
}

function countWrong(runs: readonly SimulatedRun[], truth: readonly Labels[]): number {
  const tally = new Map<Labels, { count: number }>();
  for (const labels of truth) getOrCreate(tally, labels, () => ({ count: 0 })).count++;
  const { groups, threshold } = at(runs, 0);
  const wrongVerdicts = groups.map(({ pattern }) =>
    sumOf(tally, ([labels, { count }]) => (fits(labels, pattern) ? count : 0)) >= threshold
      ? "uncovered"
      : "covered",
  );
  return runs.filter((run) => run.groups.some(({ verdict }, i) => verdict === wrongVerdicts[i]))
    .length;
}
