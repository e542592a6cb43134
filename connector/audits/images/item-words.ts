// Problems are with files, and verdicts are about boxes, so a message names both.
import { formatCount, formatNumber } from "../../format.ts";
import { byFile, fileOf } from "../../imaging/box.ts";
import { quoteAll } from "../../phrases.ts";

/** "3 images", or "3 images (with 12 boxes)". */
export function countFiles(items: Iterable<string>): string {
  const ids = [...items];
  const boxes = ids.filter((id) => fileOf(id) !== id).length;
  if (boxes === 0) return formatCount(ids.length, "image");
  return `${formatCount(byFile(ids).size, "image")} (with ${countBoxes(boxes)})`;
}

export function quoteFiles(items: Iterable<string>): string {
  return quoteAll([...byFile(items).keys()]);
}

/** "3 images", or "12 boxes". */
export function countItems(items: readonly string[]): string {
  const areBoxes = items.some((id) => fileOf(id) !== id);
  return areBoxes ? countBoxes(items.length) : formatCount(items.length, "image");
}

function countBoxes(count: number): string {
  return `${formatNumber(count)} ${count === 1 ? "box" : "boxes"}`;
}
