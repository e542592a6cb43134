import { at, sumOf } from "../engine/collections.ts";
import type { Attributes } from "../engine/questions.ts";
import { describePattern } from "../engine/wording.ts";
import { formatCount, formatHours, formatNumber, formatPercent, textTable } from "../format.ts";
import { isChecked } from "../report/counts.ts";
import { type Counting, unitOf, unitsOf } from "../report/units.ts";
import { formatVerdict } from "../report/verdict-text.ts";
import type { Comparison } from "../simulation/comparison.ts";
import { costOf, costOfLabelingEverything } from "../simulation/cost.ts";
import type { SimulatedRun } from "../simulation/simulate.ts";

/** Beyond this, only the groups that fared worst are listed. */
const MOST_GROUPS_LISTED = 20;

const EFFORTS = [
  ["Time", "hours"],
  ["Tasks", "tasks"],
  ["Images shown", "imagesShown"],
  ["Clicks", "clicks"],
] as const;

/** The first run in full, then how all of them compare with the truth. */
export function formatSimulation(
  runs: readonly SimulatedRun[],
  comparison: Comparison,
  hasReferee: boolean,
  attributes: Attributes,
): string {
  const first = at(runs, 0);
  const stopped = runs.flatMap((run) => run.stopped ?? []);
  return [
    `${runs.length > 1 ? "The first run" : "One run"}, by simulated labelers:`,
    formatVerdict(first, undefined, attributes).trimEnd(),
    runs.length > 1 ? effortTable(runs, attributes) : "",
    isChecked(first) ? groupTable(comparison, first) : "",
    totals(runs, comparison, hasReferee).join("\n"),
    stopped.length > 0 ? `${formatCount(stopped.length, "run")} stopped short. ${stopped[0]}` : "",
  ]
    .filter(Boolean)
    .join("\n\n");
}

function effortTable(runs: readonly SimulatedRun[], attributes: Attributes): string {
  const everything = costOfLabelingEverything(at(runs, 0).images, attributes);
  const costs = runs.map((run) => costOf(run));
  return textTable([
    [`Over ${formatCount(runs.length, "run")}`, "Mean", "Least", "Most", "Labeling every image"],
    ...EFFORTS.map(([title, field]) => {
      const sorted = costs.map((cost) => cost[field]).sort((a, b) => a - b);
      const mean = sumOf(sorted, (value) => value) / runs.length;
      const figures = [mean, at(sorted, 0), at(sorted, runs.length - 1), everything[field]];
      const format = (figure: number): string =>
        field === "hours" ? formatHours(figure) : formatNumber(figure, 1);
      return [title, ...figures.map(format)];
    }),
  ]);
}

function groupTable({ groups }: Comparison, counting: Counting): string {
  const listed =
    groups.length <= MOST_GROUPS_LISTED
      ? groups
      : groups
          .filter((group) => group.boundsHeld < group.right || group.wrong + group.undecided > 0)
          .sort((a, b) => b.wrong - a.wrong || a.boundsHeld - b.boundsHeld || a.right - b.right)
          .slice(0, MOST_GROUPS_LISTED);
  if (listed.length === 0) return "";
  const table = textTable([
    [
      "Runs by group",
      unitOf(counting) === "image" ? "True count" : `True ${unitsOf(counting)}`,
      "Right",
      "Wrong",
      "Undecided",
      "Bounds held",
    ],
    ...listed.map(({ pattern, members, right, wrong, undecided, boundsHeld }) => [
      describePattern(pattern),
      ...[members, right, wrong, undecided, boundsHeld].map((count) => formatNumber(count)),
    ]),
  ]);
  const more = groups.length - listed.length;
  return more > 0
    ? `${table}\nNot listed: ${formatCount(more, "group")} that fared no worse.`
    : table;
}

function totals(
  runs: readonly SimulatedRun[],
  comparison: Comparison,
  hasReferee: boolean,
): string[] {
  const { wrong, undecided, boundsHeld, groups, refereeShare } = comparison;
  const ofAll = (count: number): string => `${count} of ${runs.length}`;
  const held = sumOf(groups, (group) => group.boundsHeld) / (groups.length * runs.length);
  const each = groups.length > 1 ? ` (${formatPercent(held)} of the groups' bounds)` : "";
  const ruled = formatNumber(sumOf(runs, (run) => run.ruled) / runs.length, 1);
  const needsReferee = runs.some((run) => run.groups.some(({ settledBy }) => settledBy));
  return [
    `Runs with a wrong verdict: ${ofAll(wrong)}.`,
    `Runs with none wrong, but a group undecided: ${ofAll(undecided)}.${needsReferee && !hasReferee ? " Add --referee to see what a review would settle." : ""}`,
    `Runs in which the bounds held every true count: ${ofAll(boundsHeld)}${each}.`,
    ...(hasReferee
      ? [
          `The referee saw ${formatPercent(refereeShare)} of the images shown, and ruled on ${ruled} a run.`,
        ]
      : []),
  ];
}
