import { sumOf } from "../../engine/collections.ts";
import type { GroupFinding } from "../../engine/findings.ts";
import type { Attributes } from "../../engine/questions.ts";
import type { AuditResult } from "../../quality/result.ts";
import { hoursOf } from "../../report/hours.ts";
import type { Forecast } from "./schemas/audit.ts";

/** Before these, a guess would say more about chance than about the dataset. */
const FEWEST_TASKS = 3;
const LEAST_PROGRESS = 0.03;
/** A group just under the threshold looks all but settled for a long time. */
const MOST_PROGRESS = 0.95;

/** Takes the rest of the way to cost as much as the part already come. */
export function forecast(
  result: AuditResult,
  attributes: Attributes,
  peopleAtWork: number,
): Forecast | null {
  const progress = Math.min(progressOf(result), MOST_PROGRESS);
  const counted = result.labelers.filter(({ status }) => status === "counted");
  const done = sumOf(counted, ({ tasks }) => tasks);
  if (result.finished || done < FEWEST_TASKS || progress < LEAST_PROGRESS) return null;
  const tasksLeft = Math.ceil((done * (1 - progress)) / progress);
  const { spent, pace } = hoursOf(result, attributes);
  const hoursLeft = (tasksLeft * spent) / result.tasks;
  if (pace === "assumed") return { tasksLeft, hoursLeft, secondsPerTask: null, secondsLeft: null };
  const secondsPerTask = (3600 * spent) / result.tasks;
  const secondsLeft = (3600 * hoursLeft) / Math.max(1, peopleAtWork);
  return { tasksLeft, hoursLeft, secondsPerTask, secondsLeft };
}

/** Groups share tasks, so their mean runs ahead of the work done, and the slowest lags behind. */
function progressOf(result: AuditResult): number {
  const depthOf = ({ pattern }: GroupFinding): number => Object.keys(pattern).length;
  const deepest = result.groups.reduce((most, group) => Math.max(most, depthOf(group)), 0);
  const narrowest = result.groups.filter((group) => depthOf(group) === deepest);
  const mean = sumOf(narrowest, (group) => wayToVerdict(group, result)) / narrowest.length;
  const slowest = result.groups.reduce(
    (least, group) => Math.min(least, wayToVerdict(group, result)),
    1,
  );
  return (mean + slowest) / 2;
}

/** From 0 to 1, toward whichever verdict is nearer. */
function wayToVerdict(
  { verdict, atLeast, atMost }: GroupFinding,
  { threshold, images, subjects: total = images, confidence }: AuditResult,
): number {
  if (verdict !== "undecided") return 1;
  const ruledOut = (total - atMost) / (total - threshold + 1);
  // A confidence bound falls with the inverse of the number of images seen.
  const toUncovered = confidence === null ? ruledOut : Math.min(ruledOut, threshold / atMost);
  return Math.max(atLeast / threshold, toUncovered);
}
