import { formatNumber } from "../format.ts";
import { type Counting, unitsOf } from "./units.ts";

// The table at the top of docs/confidence.md, in words for someone who will not read it.

export interface Terms {
  /** Whether the counts allow for labelers' mistakes. */
  readonly isChecked: boolean;
  /** Null: see every image. */
  readonly confidence: number | null;
}

/** "1 in 20" for 0.95. Rounded so that it never promises more than the confidence does. */
export function describeOdds(confidence: number): string {
  const roundingError = 1e-9;
  return `1 in ${formatNumber(Math.floor((1 + roundingError) / (1 - confidence)))}`;
}

/** What a verdict is worth. The form promises it, and the report repeats it. */
export function describeCertainty({ isChecked, confidence }: Terms, counting: Counting): string {
  if (confidence === null) {
    return isChecked
      ? "Each group's count is a range that allows for labelers' mistakes, and is right 19 times in 20."
      : "Answers are taken at face value, so the counts are right only if the labelers make no mistakes.";
  }
  const risk = `The chance that any group with enough ${unitsOf(counting)} is said to fall short is at most ${describeOdds(confidence)}`;
  return isChecked
    ? `${risk}, allowing for labelers' mistakes.`
    : `${risk}, but only if the labelers make no mistakes.`;
}
