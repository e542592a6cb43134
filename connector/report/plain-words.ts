import type { CollectItem } from "../engine/collect.ts";
import { sumOf } from "../engine/collections.ts";
import type { GroupFinding } from "../engine/findings.ts";
import { type Attributes, fits, type Pattern } from "../engine/questions.ts";
import type { Verdict } from "../engine/verdicts.ts";
import { describePattern } from "../engine/wording.ts";
import {
  formatCount,
  formatDuration,
  formatHours,
  formatNumber,
  formatRange,
  plural,
} from "../format.ts";
import type { AuditResult, LabelerResult } from "../quality/result.ts";
import { describeHours, type Hours } from "./hours.ts";
import { type Counting, countItems, countUnits, itemOf, unitOf } from "./units.ts";

type Groups = Pick<AuditResult, "groups">;

export const VERDICTS = ["covered", "uncovered", "undecided"] as const;

export const QUESTION = "Does this dataset hold enough of every group?";

export const ANSWERS: Readonly<Record<Verdict, string>> = {
  covered: "Yes",
  uncovered: "No",
  undecided: "Not known yet",
};

/** For places that do not show the question. */
const OUTCOMES: Readonly<Record<Verdict, string>> = {
  covered: "Enough",
  uncovered: "Not enough",
  undecided: "Not known yet",
};

/** Shown beside a verdict's colour, so that colour is never the only signal. */
export const VERDICT_MARKS: Readonly<Record<Verdict, string>> = {
  covered: "✓",
  uncovered: "✕",
  undecided: "?",
};

export const LABELER_STATUSES: Readonly<Record<LabelerResult["status"], string>> = {
  counted: "counted",
  "taking-test": "taking the test",
  "failed-test": "failed the test",
  "failed-rating": "failed the rating",
  excluded: "excluded",
};

const MOST_NAMED = 3;

/** Values that say nothing without their attribute. */
const VAGUE = /\d|^(.|yes|no|true|false|none|other|unknown|low|medium|high)$/iu;

/** A group's name in a list: "age: 70+ · female". An attribute is named only where it must be. */
export function shortName(pattern: Pattern, attributes: Attributes): string {
  const entries = Object.entries(pattern);
  const parts = entries.map(([name, value]) =>
    entries.length > 1 && speaksForItself(name, attributes) ? value : `${name}: ${value}`,
  );
  return parts.join(" · ") || "all images";
}

function speaksForItself(attribute: string, attributes: Attributes): boolean {
  const own = attributes.find(({ name }) => name === attribute)?.values ?? [];
  const others = new Set(
    attributes.flatMap(({ name, values }) => (name === attribute ? [] : values)),
  );
  return own.every((value) => !VAGUE.test(value) && !others.has(value));
}

/** One uncovered group settles it, however many are still undecided. */
export function overallVerdict({ groups }: Groups): Verdict {
  if (groups.some(({ verdict }) => verdict === "uncovered")) return "uncovered";
  return groups.some(({ verdict }) => verdict === "undecided") ? "undecided" : "covered";
}

export function countVerdicts({ groups }: Groups): Record<Verdict, number> {
  const counts = { covered: 0, uncovered: 0, undecided: 0 };
  for (const { verdict } of groups) counts[verdict]++;
  return counts;
}

/**
 * The uncovered groups that lie in no broader uncovered one, the broadest and emptiest first.
 * These are the MUPs, and also those that may yet turn out to lie in an undecided group's gap.
 */
export function gapsOf({ groups }: Groups): GroupFinding[] {
  const depthOf = ({ pattern }: GroupFinding): number => Object.keys(pattern).length;
  const uncovered = groups
    .filter(({ verdict }) => verdict === "uncovered")
    .sort((a, b) => depthOf(a) - depthOf(b) || a.atMost - b.atMost);
  const gaps: GroupFinding[] = [];
  for (const group of uncovered) {
    if (!gaps.some((gap) => fits(group.pattern, gap.pattern))) gaps.push(group);
  }
  return gaps;
}

type Counted = Pick<AuditResult, "groups" | "threshold"> & Counting;

/** The answer with its reason, to be read without the question. */
export function describeOutcome(result: Counted): string {
  return `${OUTCOMES[overallVerdict(result)]}. ${describeTally(result)}`;
}

/** The reason for the answer, in a sentence or two. */
export function describeTally(result: Counted): string {
  const { covered, uncovered, undecided } = countVerdicts(result);
  const [only, second] = result.groups;
  const enough = countUnits(result.threshold, result);
  if (only && !second) {
    const name = `The group "${describePattern(only.pattern)}"`;
    if (undecided > 0) return `${name} is undecided: it may or may not have ${enough}.`;
    return `${name} has ${covered > 0 ? "at least" : "fewer than"} ${enough}.`;
  }
  const total = formatCount(result.groups.length, "group");
  const some = (count: number): string =>
    `${formatNumber(count)} of ${total} ${count === 1 ? "has" : "have"}`;
  const open = `${formatNumber(undecided)} ${undecided === 1 ? "is" : "are"} undecided.`;
  if (uncovered > 0) {
    return `${some(uncovered)} fewer than ${enough}.${undecided > 0 ? ` Another ${open}` : ""}`;
  }
  if (undecided === 0) return `All ${total} have at least ${enough}.`;
  return `${some(covered)} been shown to hold at least ${enough}; ${open}`;
}

/** Why the gaps are fewer than the groups that the answer counts. */
export function describeGaps(result: Groups): string {
  const { uncovered } = countVerdicts(result);
  const gaps = gapsOf(result).length;
  const inside = uncovered - gaps;
  if (inside === 0) return "A gap is a group that falls short.";
  return `The ${formatNumber(uncovered)} groups that fall short come down to ${formatCount(gaps, "gap")}: the other ${inside === 1 ? "one lies" : `${formatNumber(inside)} lie`} inside ${gaps === 1 ? "it" : "these"}.`;
}

export function describeCollectItem(
  { pattern, atLeast, atMost, serves }: CollectItem,
  counting: Counting,
): string {
  const kind = Object.keys(pattern).length === 0 ? "any kind" : describePattern(pattern);
  const shared = serves.length > 1 ? ` (serves ${serves.length} gaps)` : "";
  return `${formatRange(atLeast, atMost)} more ${plural(unitOf(counting), atMost)} of ${kind}${shared}`;
}

export function describeCollectTotal(result: AuditResult): string {
  const items = result.collect;
  const most = sumOf(items, ({ atMost }) => atMost);
  const fewest = sumOf(items, ({ atLeast }) => atLeast);
  return `${formatRange(fewest, most)} more ${plural(unitOf(result), most)}`;
}

export function describeTime(result: AuditResult, hours: Hours): string {
  if (result.tasks > 0) return describeHours(hours, result);
  return `No labeling. Labeling every ${itemOf(result)} once would take ${formatHours(hours.labelingEverything)}, at an assumed pace.`;
}

/** The hours, then what they went into. */
export function describeEffort(result: AuditResult, hours: Hours): string {
  const { tasks, imagesShown, clicks } = result;
  const work = `${formatCount(tasks, "task")}, ${countItems(imagesShown, result)} shown, ${formatCount(clicks, "click")}.`;
  return tasks > 0 ? `${describeTime(result, hours)} ${work}` : describeTime(result, hours);
}

export function listSome(names: readonly string[]): string {
  const more = names.length - MOST_NAMED;
  return (
    names.slice(0, MOST_NAMED).join(", ") + (more > 0 ? ` and ${formatNumber(more)} more` : "")
  );
}

export function isSimulated(labeler: string): boolean {
  return labeler.startsWith("simulated-");
}

/** A sentence for each labeler who failed the rating. */
export function describeFailures(labelers: readonly LabelerResult[]): string[] {
  return labelers.flatMap(({ labeler, reason }) =>
    reason ? `${labeler} failed the rating. ${reason}` : [],
  );
}

/** The labelers' table, with its header row first. */
export function labelerRows(labelers: readonly LabelerResult[]): string[][] {
  return [
    ["Labeler", "Status", "Time", "Tasks", "Misses", "False picks", "Agreement"],
    ...labelers.map((labeler) => [
      labeler.labeler,
      LABELER_STATUSES[labeler.status] + (labeler.isReferee ? ", referee" : ""),
      labeler.seconds > 0 ? formatDuration(labeler.seconds) : "-",
      formatNumber(labeler.tasks),
      labeler.knownMatches > 0
        ? `${formatNumber(labeler.misses)} of ${formatNumber(labeler.knownMatches)}`
        : "-",
      labeler.accuracy === null ? "-" : formatNumber(labeler.falsePicks),
      labeler.agreement === null ? "-" : describeAgreement(labeler.agreement),
    ]),
  ];
}

/** Rounded down, so that 100% means every judgement. */
function describeAgreement(share: number): string {
  const roundingError = 1e-9;
  return `${formatNumber(Math.floor(1000 * share + roundingError) / 10, 1)}%`;
}
