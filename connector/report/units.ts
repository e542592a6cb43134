import type { GroupFinding } from "../engine/findings.ts";
import { formatCount, formatNumber, plural } from "../format.ts";
import type { AuditResult } from "../quality/result.ts";

// The words for what an audit counts. An item is what a tile shows: an image, or a box in one.

export const UNITS = ["image", "box", "subject"] as const;
export type Unit = (typeof UNITS)[number];
export type Item = Exclude<Unit, "subject">;

/** A result, or what `countingOf` makes of a dataset's keys. */
export interface Counting {
  readonly subjects?: unknown;
  readonly item?: AuditResult["item"];
}

export function countingOf(dataset: { subject?: unknown; boxes?: unknown } | undefined): Counting {
  return { subjects: dataset?.subject, item: dataset?.boxes ? "box" : undefined };
}

export function itemOf({ item }: Counting): Item {
  return item ?? "image";
}

/** What the threshold, the bounds and the amounts to collect are in. */
export function unitOf(counting: Counting): Unit {
  return counting.subjects === undefined ? itemOf(counting) : "subject";
}

export function unitsOf(counting: Counting): string {
  return plural(unitOf(counting));
}

export function itemsOf(counting: Counting): string {
  return plural(itemOf(counting));
}

export function countUnits(count: number, counting: Counting): string {
  return formatCount(count, unitOf(counting));
}

export function countItems(count: number, counting: Counting): string {
  return formatCount(count, itemOf(counting));
}

/** To begin a sentence with. */
export function oneOf(unit: Unit): string {
  return `${unit === "image" ? "An" : "A"} ${unit}`;
}

/** "Images", "Boxes" or "Subjects". */
export function unitHeading(counting: Counting): string {
  return capitalised(unitsOf(counting));
}

/** The heading of the column that stands beside subjects: one, or none. */
export function besideHeadings(counting: Counting): string[] {
  return counting.subjects === undefined ? [] : [`${capitalised(itemsOf(counting))} found`];
}

export function besideCells({ images }: GroupFinding): string[] {
  return images === undefined ? [] : [formatNumber(images)];
}

/** "3,000 images", or "41 subjects in 898 boxes". */
export function describeSize(size: Pick<AuditResult, "images" | "subjects" | "item">): string {
  const items = countItems(size.images, size);
  return size.subjects === undefined ? items : `${countUnits(size.subjects, size)} in ${items}`;
}

/** To follow `describeSize`, which has named the unit unless there are two. */
export function describeThreshold(threshold: number, counting: Counting): string {
  return counting.subjects === undefined
    ? formatNumber(threshold)
    : countUnits(threshold, counting);
}

/** What a reader who expects images must be told. */
export function explainUnit(counting: Counting): string | undefined {
  const item = itemOf(counting);
  const box = item === "box" && "A box is one marked object in an image.";
  const subject =
    unitOf(counting) === "subject" &&
    `A subject, such as a person or a video, counts once in a group, however many of its ${plural(item)} are in it.`;
  return [box, subject].filter(Boolean).join(" ") || undefined;
}

export const ESTIMATE_WITH_SUBJECTS =
  "The estimate leaves out that images share subjects: it takes each for a subject of its own. A group with many images of few subjects can still fall short, and can then cost more than the worst case here.";

export function capitalised(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}
