// Problems are with files, and verdicts are about boxes, so a message names both.
import { formatCount } from "../../format.ts";
import { byFile, isBox } from "../../imaging/box.ts";
import { quoteAll } from "../../phrases.ts";

/** "3 images", or "3 images (with 12 boxes)". */
export function countFiles(items: Iterable<string>): string {
  const ids = [...items];
  const boxes = ids.filter(isBox).length;
  if (boxes === 0) return formatCount(ids.length, "image");
  return `${formatCount(byFile(ids).size, "image")} (with ${formatCount(boxes, "box")})`;
}

export function quoteFiles(items: Iterable<string>): string {
  return quoteAll([...byFile(items).keys()]);
}

/** "3 images", or "12 boxes". */
export function countItems(items: readonly string[]): string {
  return formatCount(items.length, items.some(isBox) ? "box" : "image");
}
