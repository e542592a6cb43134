import type { CollectItem } from "../engine/collect.ts";
import type { GroupFinding } from "../engine/findings.ts";
import { describePattern } from "../engine/wording.ts";
import type { AuditResult, LabelerResult } from "../quality/result.ts";
import { formatCount, formatPercent, formatRange, textTable } from "./text.ts";

/** Beyond this, only the groups that need attention are listed. */
const MOST_GROUPS_LISTED = 20;

/** The result as an auditor reads it in a terminal. */
export function formatVerdict(result: AuditResult): string {
  const sections = [
    headline(result),
    groupTable(result),
    collectList(result.collect),
    caveats(result).join("\n"),
    result.labelers.length > 1 ? labelerTable(result.labelers) : "",
    `Effort: ${formatCount(result.tasks, "task")}, ${formatCount(result.imagesShown, "image")} shown, ${formatCount(result.clicks, "click")}. Labeling every image takes ${formatCount(result.images, "task")}.`,
  ];
  return sections.filter(Boolean).join("\n\n");
}

export function headline({ groups, threshold, images }: AuditResult): string {
  const counts = (["covered", "uncovered", "undecided"] as const)
    .map((verdict) => ({
      verdict,
      count: groups.filter((group) => group.verdict === verdict).length,
    }))
    .filter(({ count }) => count > 0)
    .map(({ verdict, count }) => `${count} ${verdict}`);
  return `${formatCount(groups.length, "group")} in ${formatCount(images, "image")}, threshold ${threshold}: ${counts.join(", ")}.`;
}

function groupTable({ groups, mups }: AuditResult): string {
  const isShort = groups.length <= MOST_GROUPS_LISTED;
  const maximal = new Set(mups.map(describePattern));
  const listed = groups.filter(
    ({ pattern, verdict }) =>
      isShort || verdict === "undecided" || maximal.has(describePattern(pattern)),
  );
  if (listed.length === 0) return "";
  const table = textTable([
    ["Group", "Verdict", "Images"],
    ...listed.map((group) => [
      describePattern(group.pattern),
      group.verdict,
      describeBounds(group),
    ]),
  ]);
  return isShort ? table : `${table}\nNot listed: covered groups, and those inside a gap above.`;
}

export function describeBounds({ verdict, atLeast, atMost }: GroupFinding): string {
  if (atLeast === atMost) return `exactly ${formatRange(atLeast, atMost)}`;
  return verdict === "covered"
    ? `at least ${formatRange(atLeast, atLeast)}`
    : formatRange(atLeast, atMost);
}

export function describeCollectItem({ pattern, atLeast, atMost, serves }: CollectItem): string {
  const kind = Object.keys(pattern).length === 0 ? "any kind" : describePattern(pattern);
  const shared = serves.length > 1 ? ` (serves ${serves.length} gaps)` : "";
  return `${formatRange(atLeast, atMost)} more ${atMost === 1 ? "image" : "images"} of ${kind}${shared}`;
}

function collectList(items: readonly CollectItem[]): string {
  if (items.length === 0) return "";
  return [
    "To close the gaps, collect:",
    ...items.map((item) => `  ${describeCollectItem(item)}`),
  ].join("\n");
}

/** What a reader must know before relying on the verdicts. */
export function caveats({ groups, confidence, finished }: AuditResult): string[] {
  const uncovered = groups.filter(({ verdict }) => verdict === "uncovered");
  const measured = uncovered.flatMap(({ misses }) => (misses && !misses.assumed ? [misses] : []));
  const assumed = uncovered.filter(({ misses }) => misses?.assumed);
  const inReach = uncovered.filter(({ withinReachOfMisses }) => withinReachOfMisses);
  const notes: string[] = [];
  if (confidence !== null && uncovered.length > 0) {
    const scope =
      measured.length + assumed.length > 0
        ? "allowing for overlooked images"
        : "if the answers are right";
    notes.push(
      `The uncovered verdicts and upper bounds hold together at ${formatPercent(confidence)} confidence, ${scope}.`,
    );
  }
  const [mostTested] = measured.sort((a, b) => b.planted - a.planted);
  if (mostTested) {
    const { missed, planted, rate } = mostTested;
    notes.push(
      `Labelers overlooked ${missed} of ${formatCount(planted, "planted member")} (${formatPercent(rate)}).`,
    );
  }
  if (assumed[0]?.misses) {
    notes.push(
      `A miss rate of ${formatPercent(assumed[0].misses.rate)} is assumed, not measured, for ${nameSome(assumed)}: no known member could be planted.`,
    );
  }
  if (inReach.length > 0) {
    notes.push(
      `Within reach of overlooked images, and so perhaps covered: ${nameSome(inReach)}. Set confidence: 0.95 and run again to settle it.`,
    );
  }
  if (finished && groups.some(({ verdict }) => verdict === "undecided")) {
    notes.push(
      "Labelers overlook too much for more sweeps to decide the rest. Try a smaller gridSize or clearer descriptions.",
    );
  }
  return notes;
}

function nameSome(groups: readonly GroupFinding[]): string {
  const named = groups.slice(0, 3).map(({ pattern }) => `"${describePattern(pattern)}"`);
  return named.join(", ") + (groups.length > 3 ? ` and ${groups.length - 3} more` : "");
}

export function labelerTable(labelers: readonly LabelerResult[]): string {
  return textTable([
    ["Labeler", "Status", "Tasks", "Seconds", "Misses", "False picks", "Agreement"],
    ...labelers.map((labeler) => [
      labeler.labeler,
      labeler.status.replace("-", " "),
      String(labeler.tasks),
      labeler.seconds > 0 ? String(Math.round(labeler.seconds)) : "-",
      labeler.knownMatches > 0 ? `${labeler.misses} of ${labeler.knownMatches}` : "-",
      labeler.accuracy === null ? "-" : String(labeler.falsePicks),
      labeler.agreement === null ? "-" : formatPercent(labeler.agreement),
    ]),
  ]);
}
