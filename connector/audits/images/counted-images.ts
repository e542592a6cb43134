import type { AuditView } from "../audit-view.ts";
import type { ImageInspector } from "./inspector.ts";

const LARGEST_BATCH = 32;

/**
 * Trusted labels, and the group of all images, count images that nobody is shown. This opens as
 * many as it takes for each group to have `threshold` distinct ones, or all that it has.
 * Resolves to false if some group is covered only with images that are out of reach.
 */
export async function openCountedImages(
  view: AuditView,
  inspector: ImageInspector,
  signal: AbortSignal,
): Promise<boolean> {
  const { records } = inspector;
  const { groups, threshold } = view.result();
  // All are listed first: after each copy found, the engine would work everything out again.
  const lists = groups.flatMap(({ pattern, atLeast }) => {
    const members = atLeast > 0 ? view.membersOf(pattern) : [];
    let short = threshold;
    for (const image of members) if (records.isSound(image) && --short === 0) return [];
    return [members];
  });

  let isFirm = true;
  for (const members of lists) {
    let short = threshold - members.filter((image) => records.isSound(image)).length;
    const unopened = members.filter((id) => !records.files.has(id) && records.canBeShown(id));
    while (short > 0 && unopened.length > 0) {
      if (inspector.isInOutage || signal.aborted) return false;
      const batch = unopened.splice(-Math.min(short, LARGEST_BATCH));
      await inspector.inspect(batch);
      short -= batch.filter((image) => records.isSound(image)).length;
    }
    const unverified = members.filter((id) => !records.files.has(id)).length;
    if (short > 0 && unverified >= short) isFirm = false;
  }
  return isFirm;
}
