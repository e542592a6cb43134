import type { Pattern } from "../../engine/questions.ts";
import type { AuditState } from "../audit-state.ts";
import type { ImageRecords } from "./image-records.ts";
import type { ImageInspector } from "./inspector.ts";

const LARGEST_BATCH = 32;

/**
 * Trusted labels, and the group of all images, count images that nobody is shown. This opens as
 * many as it takes for each group to have `threshold` distinct ones, or all that it has.
 * Resolves to false if some group is covered only with images that are out of reach.
 */
export async function openCountedImages(
  state: AuditState,
  inspector: ImageInspector,
  signal: AbortSignal,
): Promise<boolean> {
  const { records } = inspector;
  const { threshold } = state.result();
  // All are listed first: after each copy found, the engine would work everything out again.
  const lists = membersOfShortGroups(state, records);

  let isFirm = true;
  let hasOpened = false;
  for (const members of lists) {
    let short = threshold - members.filter((image) => records.isSound(image)).length;
    // From the end, and without copying a list that may hold millions.
    for (let next = members.length; short > 0; ) {
      const batch: string[] = [];
      while (next > 0 && batch.length < Math.min(short, LARGEST_BATCH)) {
        const id = members[--next];
        if (id !== undefined && !records.files.has(id) && records.canBeShown(id)) batch.push(id);
      }
      if (batch.length === 0) break;
      if (inspector.isInOutage || signal.aborted) return false;
      await inspector.inspect(batch);
      hasOpened = true;
      state.follow(inspector.takeAffected());
      short -= batch.filter((image) => records.isSound(image)).length;
    }
    // Opening one box of a file opens the others too.
    if (short > 0) short = threshold - members.filter((image) => records.isSound(image)).length;
    if (short > 0 && members.filter((id) => !records.files.has(id)).length >= short) isFirm = false;
  }
  if (hasOpened) await searchForCopies(state, inspector, signal);
  return isFirm;
}

/** Of the images that make up each count. Resolves to the number that were too many to search. */
export async function searchForCopies(
  state: AuditState,
  inspector: ImageInspector,
  signal: AbortSignal,
): Promise<number> {
  const { groups, threshold } = state.result();
  const soundOf = (pattern: Pattern): string[] =>
    state.membersOf(pattern).filter((id) => state.records.isSound(id));
  const counted = (): Set<string> =>
    new Set(groups.flatMap(({ pattern }) => soundOf(pattern).slice(-threshold)));
  const unsearched = await inspector.copySearch.run(counted, signal);
  state.follow(inspector.takeAffected());
  return unsearched;
}

/** Whether a count rests on a trusted label whose image `openCountedImages` has yet to open. */
export function restsOnUnopened(state: AuditState): boolean {
  const { dataset, records } = state;
  if (!dataset.known?.size) return false;
  return membersOfShortGroups(state, records).some((members) =>
    members.some((image) => !records.files.has(image) && dataset.known?.has(image)),
  );
}

/** For each group that has fewer than `threshold` members known to be pictures of their own. */
function membersOfShortGroups(state: AuditState, records: ImageRecords): string[][] {
  const { groups, threshold } = state.result();
  return groups.flatMap(({ pattern, atLeast }) => {
    const members = atLeast > 0 ? state.membersOf(pattern) : [];
    let short = threshold;
    for (const image of members) if (records.isSound(image) && --short === 0) return [];
    return [members];
  });
}
