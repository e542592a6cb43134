import type { CollectItem } from "../engine/collect.ts";
import type { GroupFinding } from "../engine/findings.ts";
import { describePattern } from "../engine/wording.ts";
import { formatCount, formatNumber } from "../format.ts";
import type { AuditResult } from "../quality/result.ts";
import { countVerdicts, describeCollectTotal, listSome, overallVerdict } from "./plain-words.ts";
import { type Counting, itemOf, itemsOf, unitOf, unitsOf } from "./units.ts";

type Step = NonNullable<GroupFinding["settledBy"]>;

/** Why some groups stay undecided although their labelers have done their part, and the way on. */
export interface NextStep {
  readonly code: `needs-${Step}`;
  readonly message: string;
  readonly remedy: string;
}

/** One thing that the answer asks of its reader. */
export interface Action {
  /** Where a warning has the same code, this takes its place beside the answer. */
  readonly code: NextStep["code"] | "unfinished" | "collect" | "audit-again" | "keep";
  readonly action: string;
  readonly detail: string;
}

const STEPS: readonly Step[] = ["review", "more-images"];

function remedyFor(step: Step, counting: Counting): string {
  return step === "review"
    ? `Rule on the disputed ${itemsOf(counting)} in the dashboard's Review tab, or name someone under quality.referees and resume the audit.`
    : `The count is too close to call for this team. Add ${unitsOf(counting)} until those found are enough, and run the audit again.`;
}

function actionFor(code: NextStep["code"], counting: Counting): string {
  return code === "needs-review"
    ? `Review the ${itemsOf(counting)} that labelers disagree on.`
    : `Add ${unitsOf(counting)} where the count is borderline.`;
}

/** In the order in which to do them. `unreachable` counts the images that are out of reach. */
export function whatToDo(result: AuditResult, unreachable = 0): Action[] {
  if (overallVerdict(result) === "covered") {
    const detail = "Keep this result with the dataset, and audit it again when it changes.";
    return [{ code: "keep", action: "Nothing needs collecting.", detail }];
  }
  const unfinished = describeUnfinished(result, unreachable);
  const [collect, auditAgain] = result.collect.length > 0 ? closeGaps(result) : [];
  return [
    unfinished && {
      code: "unfinished" as const,
      action: wayToFinish(result, unreachable),
      detail: unfinished,
    },
    collect,
    ...nextSteps(result.groups, result).map(({ code, message, remedy }) => ({
      code,
      action: actionFor(code, result),
      detail: `${message} ${remedy}`,
    })),
    auditAgain,
  ].filter((action) => typeof action === "object");
}

function wayToFinish(result: AuditResult, unreachable = 0): string {
  if (!result.finished) return "Finish the labeling.";
  return unreachable > 0
    ? "Bring the missing images back, and run the audit again."
    : `Add ${unitsOf(result)} of the undecided groups, and run the audit again.`;
}

function closeGaps(result: AuditResult): Action[] {
  const { collect, groups, confidence } = result;
  const isRange = collect.some(({ atLeast, atMost }) => atLeast < atMost);
  const isOpen = groups.some(({ verdict }) => verdict === "undecided");
  const leavesSome = leavesNarrowerGroups(result);
  const [gaps, broadest] =
    gapsServed(collect) === 1 ? ["gap", "group that falls"] : ["gaps", "groups that fall"];
  const detail = [
    `That closes the ${gaps}${isOpen ? " found so far" : ""}${leavesSome ? `: the broadest ${broadest} short` : ""}.`,
    isRange && confidence !== null && "The number is rough because labeling stops early.",
    isRange && "Plan for the higher number.",
    unitOf(result) === "subject" && "More images of subjects who already count do not help.",
  ];
  return [
    {
      code: "collect",
      action: `Collect ${describeCollectTotal(result)}.`,
      detail: detail.filter(Boolean).join(" "),
    },
    {
      code: "audit-again",
      action: "Run the audit again with the new images.",
      detail: leavesSome
        ? `Narrower groups may then still fall short, and need more ${unitsOf(result)}. Every answer so far is reused.`
        : "Every answer so far is reused.",
    },
  ];
}

/** The list of images to collect fills the broadest short groups, or else every named one. */
export function leavesNarrowerGroups({ groups, collect }: AuditResult): boolean {
  return countVerdicts({ groups }).uncovered > gapsServed(collect);
}

function gapsServed(collect: readonly CollectItem[]): number {
  return new Set(collect.flatMap(({ serves }) => serves.map(describePattern))).size;
}

export function largestFirst(collect: readonly CollectItem[]): CollectItem[] {
  return collect.toSorted((a, b) => b.atMost - a.atMost);
}

/** Of the undecided groups that no step of `nextSteps` would settle, if there are any. */
export function describeUnfinished(
  { groups, finished }: AuditResult,
  unreachable = 0,
): string | undefined {
  const count = groups.filter(
    ({ verdict, settledBy }) => verdict === "undecided" && !(finished && settledBy),
  ).length;
  if (count === 0) return undefined;
  const open = `${formatCount(count, "group")} ${count === 1 ? "is" : "are"} undecided`;
  const end = unreachable > 0 ? "to ask while images are out of reach" : "that can be asked";
  return finished ? `${open}, and nothing is left ${end}.` : `The audit is not finished: ${open}.`;
}

export function nextSteps(groups: readonly GroupFinding[], counting: Counting): NextStep[] {
  return STEPS.flatMap((step) => {
    const waiting = groups.filter(({ settledBy }) => settledBy === step);
    if (waiting.length === 0) return [];
    return {
      code: `needs-${step}`,
      message: describeWait(step, waiting, counting),
      remedy: remedyFor(step, counting),
    };
  });
}

function describeWait(step: Step, groups: readonly GroupFinding[], counting: Counting): string {
  const [only, second] = groups;
  const until = step === "review" ? "a review" : `more ${unitsOf(counting)} are collected`;
  if (only && !second) {
    const disputed =
      only.disputed > 0
        ? `, with ${formatCount(only.disputed, `disputed ${itemOf(counting)}`)}`
        : "";
    return `"${describePattern(only.pattern)}" is undecided until ${until}${disputed}.`;
  }
  // An image can be disputed in several groups, so the counts are not added up.
  const names = groups.map(
    ({ pattern, disputed }) =>
      `"${describePattern(pattern)}"${disputed > 0 ? ` (${formatNumber(disputed)} disputed)` : ""}`,
  );
  return `${formatCount(groups.length, "group")} are undecided until ${until}: ${listSome(names)}.`;
}
