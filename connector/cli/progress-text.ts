import { describePattern } from "../engine/wording.ts";
import { formatCount, formatHours, formatNumber } from "../format.ts";
import type { AuditProgress } from "../model/status.ts";
import type { AuditResult } from "../quality/result.ts";
import { describeCount, isChecked } from "../report/counts.ts";
import { describeEmbedding } from "../report/embedding-words.ts";
import type { Hours } from "../report/hours.ts";
import { itemOf, unitHeading, unitOf, unitsOf } from "../report/units.ts";

const BAR_WIDTH = 12;
const GROUPS_SHOWN = 6;

export const PAUSED = "Paused. Resume it in the dashboard, or stop with Ctrl+C.";

type Group = AuditResult["groups"][number];

export interface ProgressView {
  readonly result: Pick<
    AuditResult,
    "tasks" | "groups" | "threshold" | "images" | "judgedBy" | "subjects" | "item"
  >;
  readonly hours: Hours;
  readonly progress: AuditProgress;
  readonly isPaused: boolean;
  readonly budget: number | undefined;
}

/** The bar and what stands beside it. Enough by itself for a log. */
export function summaryLine(view: ProgressView): string {
  const { result, hours, budget } = view;
  const shares = result.groups.map((group) => shareSettled(group, result));
  const share = shares.reduce((sum, each) => sum + each, 0) / Math.max(1, shares.length);
  const filled = Math.floor(share * BAR_WIDTH);
  const bar = "█".repeat(filled) + "░".repeat(BAR_WIDTH - filled);
  const tasks = `${formatCount(result.tasks, "task")} done${budget === undefined ? "" : ` of ${budget} allowed`}`;
  const [only, ...others] = result.groups;
  const decided = result.groups.filter(({ verdict }) => verdict !== "undecided").length;
  const named = unitOf(result) === "image" ? "" : `${unitsOf(result)}: `;
  const standing =
    only && others.length === 0
      ? `${named}${bounds(only, result)}${isChecked(result) ? "" : " found"}`
      : `${decided} of ${result.groups.length} groups decided`;
  const time = `${formatHours(hours.spent)} of labeling (every ${itemOf(result)}: ${formatHours(hours.labelingEverything)})`;
  return `${bar} ${Math.floor(share * 100)}% · ${time} · ${tasks} · ${standing}`;
}

/** The block that a terminal redraws: undecided groups come first. */
export function progressBlock(view: ProgressView): string {
  const { result } = view;
  const { groups } = result;
  const undecided = groups.filter(({ verdict }) => verdict === "undecided");
  const shown = groups.length <= GROUPS_SHOWN ? groups : undecided.slice(0, GROUPS_SHOWN);
  const width = Math.max(0, ...shown.map((group) => bounds(group, result).length));
  const rows = shown.map(
    (group) =>
      `  ${group.verdict.padEnd(9)}  ${bounds(group, result).padStart(width)}  ${describePattern(group.pattern)}`,
  );
  if (rows.length > 1 && unitOf(result) !== "image")
    rows.unshift(`  ${unitHeading(result)} in each group:`);
  const more = undecided.length - shown.length;
  if (more > 0) rows.push(`  and ${formatNumber(more)} more undecided`);
  return [summaryLine(view), ...rows, describeEmbedding(view.progress.embedding), activity(view)]
    .filter(Boolean)
    .join("\n");
}

/** Why the audit cannot go on with the people it has. */
export function shortage({ trouble }: AuditProgress): string | undefined {
  return trouble.find(({ code }) => code === "needs-labelers")?.message;
}

function activity({ progress, isPaused }: ProgressView): string {
  const { atWork, openTasks } = progress;
  if (isPaused) return PAUSED;
  if (shortage(progress)) return `Waiting: ${shortage(progress)}`;
  const people =
    atWork.length > 0 ? `${formatCount(atWork.length, "labeler")} at work` : "Waiting for labelers";
  return `${people} · ${formatCount(openTasks, "task")} ready · Ctrl+C stops, and loses nothing`;
}

function bounds(group: Group, result: ProgressView["result"]): string {
  if (isChecked(result)) return describeCount(group, result);
  const { atLeast, atMost } = group;
  const [least, most] = [atLeast, atMost].map((count) => formatNumber(count));
  return atLeast === atMost ? `${least}` : `${least} to ${most}`;
}

/** A group is settled when either bound crosses the threshold, so the nearer one counts. */
function shareSettled(group: Group, result: ProgressView["result"]): number {
  const { threshold, subjects: total = result.images } = result;
  if (group.verdict !== "undecided") return 1;
  const ruledOut = (total - group.atMost) / Math.max(1, total - threshold + 1);
  return Math.min(0.99, Math.max(group.atLeast / threshold, ruledOut));
}
