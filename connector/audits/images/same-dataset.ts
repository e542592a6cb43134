import type { OpenDataset } from "../../datasets/dataset.ts";
import { UserError } from "../../errors.ts";
import { byFile, fileOf } from "../../imaging/box.ts";
import { quote, quoteAll } from "../../phrases.ts";
import type { Listing } from "../../store/listing.ts";
import type { ImageInspector } from "./inspector.ts";
import { countItems } from "./item-words.ts";

const SAMPLE_SIZE = 200;
const BATCH = 25;
/** Fewer files than this come and go in any dataset. */
const A_FEW = 3;
const LARGEST_SHARE_REMOVED = 0.1;

const IF_INTENDED = "If this is intended, add --accept-dataset once.";

/** The images of earlier runs that are not listed now: all of them, and those that were last time. */
export function removedSince(
  earlier: Listing | undefined,
  { images, has, isExcluded }: OpenDataset,
): { all: string[]; newly: string[] } {
  // Reports say for themselves what was excluded.
  const isGone = (id: string): boolean => !has(id) && !isExcluded(id);
  // Most often nothing has moved, and comparing in place is far quicker than looking up.
  const newly = earlier?.images.filter((id, place) => id !== images[place] && isGone(id)) ?? [];
  return { all: [...(earlier?.removed.filter(isGone) ?? []), ...newly], newly };
}

/** A disk that is not mounted looks like a deletion, and must not be taken for a gap in the data. */
export function checkRemoval(
  name: string,
  removed: readonly string[],
  earlier: readonly string[],
  images: readonly string[],
): void {
  if (removed.length === 0) return;
  if (removed.length === earlier.length) {
    throw new UserError(
      "other-dataset",
      `The audit ${quote(name)} was started on other images: ${quote(removed[0] ?? "")} and the rest are not in this dataset.`,
      "To audit this dataset, give the audit a new name. To go on with the earlier one, point `dataset` back at its images.",
    );
  }
  const folder = vanishedFolder(removed, images);
  const isMuch = removed.length >= Math.max(A_FEW, earlier.length * LARGEST_SHARE_REMOVED);
  if (folder === undefined && !isMuch) return;
  throw new UserError(
    "images-missing",
    folder === undefined
      ? `${countItems(removed)} of the audit ${quote(name)} are no longer in its dataset: ${quoteAll(removed)}.`
      : `All images in ${quote(folder)} are gone from the dataset of the audit ${quote(name)}.`,
    `Check that every disk is mounted and every file is back. ${IF_INTENDED}`,
  );
}

/**
 * Answers name images by path, and two datasets may both hold a "1.jpg". So a sample of the files
 * is compared. The rest are compared while the audit runs.
 */
export async function checkSameFiles(name: string, inspector: ImageInspector): Promise<void> {
  const { records, changed } = inspector;
  const byItsFile = new Map<string, string>();
  for (const { image } of records.files.all()) {
    // They were opened in random order, so the first are a fair sample.
    if (records.isListed(image) && records.isSound(image)) byItsFile.set(fileOf(image), image);
    if (byItsFile.size === SAMPLE_SIZE) break;
  }
  const sample = [...byItsFile.values()];
  let compared = 0;
  while (sample.length > 0) {
    const found = await Promise.all(sample.splice(-BATCH).map((id) => inspector.isUnchanged(id)));
    const reached = found.filter((isSame) => isSame !== undefined).length;
    if (reached === 0) break;
    compared += reached;
  }
  const others = [...byFile(changed).keys()];
  if (others.length < A_FEW || others.length <= compared / 2) return;
  throw new UserError(
    "other-dataset",
    `The image ${quote(others[0] ?? "")} is not the one that labelers saw under that name in the audit ${quote(name)}, and neither are most others.`,
    `If this is another dataset, give the audit a new name. Otherwise they all have to be judged afresh. ${IF_INTENDED}`,
  );
}

function vanishedFolder(removed: readonly string[], images: readonly string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const image of byFile(removed).keys()) {
    for (const folder of foldersOf(image)) counts.set(folder, (counts.get(folder) ?? 0) + 1);
  }
  for (const image of images) for (const folder of foldersOf(image)) counts.delete(folder);
  return [...counts].find(([, count]) => count >= A_FEW)?.[0];
}

/** Outermost first. */
function foldersOf(image: string): string[] {
  return [...image.matchAll(/(?<=[^/:])\//g)].map(({ index }) => image.slice(0, index));
}
