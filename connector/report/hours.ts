import type { Attributes } from "../engine/questions.ts";
import { describeShare, formatHours } from "../format.ts";
import { factorsOf, secondsFor, type Timing } from "../quality/effort.ts";
import type { AuditResult } from "../quality/result.ts";
import { costOfLabelingEverything } from "../simulation/cost.ts";
import { type Counting, itemOf } from "./units.ts";

export interface Hours {
  /** Of all labelers together. */
  readonly spent: number;
  /** Of labeling every image once, unchecked, at the same pace. */
  readonly labelingEverything: number;
  /** With `recorded-grids`, too few single images were timed: they follow the grids' speed. */
  readonly pace: "assumed" | "recorded" | "recorded-grids";
}

const PACE_WORDS: Record<Hours["pace"], string> = {
  assumed: "at an assumed pace",
  recorded: "from recorded times",
  "recorded-grids": "from times recorded on grids",
};

export function paceOf(timing?: Timing): Hours["pace"] {
  if (!timing) return "assumed";
  return timing.singleImages.factor === null ? "recorded-grids" : "recorded";
}

export function hoursOf(result: AuditResult, attributes: Attributes): Hours {
  const { timing, images } = result;
  const { grids, singleImages } = factorsOf(timing);
  const seconds = timing
    ? grids * timing.grids.assumedSeconds + singleImages * timing.singleImages.assumedSeconds
    : secondsFor(result);
  return {
    spent: seconds / 3600,
    labelingEverything: costOfLabelingEverything(images, attributes, { timing }).hours,
    pace: paceOf(timing),
  };
}

export function describePace(pace: Hours["pace"]): string {
  return PACE_WORDS[pace];
}

/** "25 min of labeling, at an assumed pace: 14% of the 2 h 55 min that labeling every image once would take." */
export function describeHours(
  { spent, labelingEverything, pace }: Hours,
  counting: Counting = {},
): string {
  const everything = `the ${formatHours(labelingEverything)} that labeling every ${itemOf(counting)} once would take`;
  return `${formatHours(spent)} of labeling, ${describePace(pace)}: ${describeShare(spent, labelingEverything)} ${everything}.`;
}
