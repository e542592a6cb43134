import type { GroupFinding } from "../engine/findings.ts";
import { describePattern } from "../engine/wording.ts";
import { formatNumber, formatRange } from "../format.ts";
import type { AuditResult } from "../quality/result.ts";
import { type Counting, countItems, unitHeading, unitOf, unitsOf } from "./units.ts";

type Judged = Pick<AuditResult, "judgedBy"> & Counting;

/** Whether the bounds allow for labelers' mistakes. Otherwise they take answers at face value. */
export function isChecked({ judgedBy }: Judged): boolean {
  return judgedBy !== "unchecked";
}

/** Checked bounds that meet are still only likely, but for the count of all images. */
export function isExact({ pattern, atLeast, atMost }: GroupFinding, result: Judged): boolean {
  return atLeast === atMost && (!isChecked(result) || Object.keys(pattern).length === 0);
}

export function describeBounds(group: GroupFinding, result: Judged): string {
  const { verdict, atLeast, atMost } = group;
  const least = formatNumber(atLeast);
  if (isExact(group, result)) return isChecked(result) ? least : `exactly ${least}`;
  if (verdict === "covered") return `at least ${least}`;
  return isChecked(result)
    ? `${least} found, at most ${formatNumber(atMost)}`
    : formatRange(atLeast, atMost);
}

/** For a cell of the heat map: "26", "≥ 50" or "12–31". */
export function shortBounds(group: GroupFinding, result: Judged): string {
  const { verdict, atLeast, atMost, settledBy } = group;
  if (isExact(group, result)) return formatNumber(atLeast);
  if (verdict !== "uncovered" && !settledBy) return `≥\u00a0${formatNumber(atLeast)}`;
  return formatRange(atLeast, atMost).replace(" to ", "–");
}

/** The bounds, with the images of those subjects, and the disputed images if there are any. */
export function describeCount(group: GroupFinding, result: Judged): string {
  return [describeBounds(group, result), ...describeBeside(group, result)].join("; ");
}

export function describeBeside({ images, disputed }: GroupFinding, result: Counting): string[] {
  // Beside subjects, a bare number would pass for more of them.
  const inDispute = images === undefined ? formatNumber(disputed) : countItems(disputed, result);
  return [
    ...(images ? [`${countItems(images, result)} found`] : []),
    ...(disputed > 0 ? [`${inDispute} disputed`] : []),
  ];
}

/** Name, verdict and count, for a tooltip or a screen reader. */
export function describeGroup(group: GroupFinding, result: Judged): string {
  const verdict = `${describePattern(group.pattern)} is ${group.verdict}`;
  if (isChecked(result))
    return `${verdict}. ${unitHeading(result)}: ${describeCount(group, result)}`;
  const bounds = describeBounds(group, result);
  const unit = bounds.endsWith(" 1") ? unitOf(result) : unitsOf(result);
  return [`${verdict}, with ${bounds} ${unit}`, ...describeBeside(group, result)].join("; ");
}

/** How many more an uncovered group needs. */
export function describeShortfall({ atLeast, atMost }: GroupFinding, threshold: number): string {
  return formatRange(threshold - atMost, threshold - atLeast);
}

/** A table of these groups needs a column for disputed images. */
export function hasDisputes(groups: readonly GroupFinding[]): boolean {
  return groups.some(({ disputed }) => disputed > 0);
}
