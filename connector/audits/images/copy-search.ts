import { isDeepStrictEqual } from "node:util";
import pLimit from "p-limit";
import type { Dataset } from "../../datasets/dataset.ts";
import { getOrCreate } from "../../engine/collections.ts";
import type { Labels } from "../../engine/questions.ts";
import { fragmentOf } from "../../imaging/box.ts";
import type { ImageRecords } from "./image-records.ts";

/** Beyond these, the search would take longer than the audit. */
const MOST_STAMPED = 100_000;
const MOST_DOWNLOADED = 1000;
const BATCH = 64;

interface Opener {
  readonly records: ImageRecords;
  readonly isInOutage: boolean;
  inspect(images: readonly string[]): Promise<void>;
}

interface Alike {
  readonly groups: readonly string[][];
  readonly unsearched: number;
}

/**
 * A count opens only as many files as it needs, and a copy under another label would stay hidden.
 * This opens the labeled files that may be copies of counted ones: by their size, where that is known.
 */
export class CopySearch {
  readonly #dataset: Dataset;
  readonly #inspector: Opener;
  #alike: Promise<Alike> | undefined;

  constructor(dataset: Dataset, inspector: Opener) {
    this.#dataset = dataset;
    this.#inspector = inspector;
  }

  /** Resolves to the number of labeled images that were too many to search. */
  async run(counted: () => ReadonlySet<string>, signal: AbortSignal): Promise<number> {
    const inspector = this.#inspector;
    const { records } = inspector;
    const labelsOf = (image: string): string => JSON.stringify(this.#dataset.known?.get(image));
    this.#alike ??= groupAlike(this.#dataset);
    const { groups, unsearched } = await this.#alike;
    const relied = groups.length > 0 ? counted() : new Set();
    for (const group of groups) {
      const [one, another] = new Set(group.filter((id) => relied.has(id)).map(labelsOf));
      if (one === undefined) continue;
      const unopened = group.filter(
        (id) =>
          !records.files.has(id) &&
          records.canBeShown(id) &&
          (another !== undefined || labelsOf(id) !== one),
      );
      while (unopened.length > 0 && !inspector.isInOutage && !signal.aborted) {
        await inspector.inspect(unopened.splice(-BATCH));
      }
    }
    return unsearched;
  }
}

/** Labeled images that may be exact copies, and do not all have the same labels. */
async function groupAlike(dataset: Dataset): Promise<Alike> {
  const { known = new Map<string, Labels>() } = dataset;
  const differ = (group: readonly string[]): boolean => {
    const first = known.get(group[0] ?? "");
    return group.some((image) => !isDeepStrictEqual(known.get(image), first));
  };
  const labeled = [...known.keys()];
  if (!differ(labeled)) return { groups: [], unsearched: 0 };
  // Only boxes in the same place can be copies, which spares looking at nearly every file.
  const byPlace = new Map<string, string[]>();
  for (const image of labeled) getOrCreate(byPlace, fragmentOf(image), () => []).push(image);
  const images = [...byPlace.values()].filter(differ).flat();
  if (images.length > MOST_STAMPED) return { groups: [], unsearched: images.length };
  const bySize = new Map<string, string[]>();
  const unstamped: string[] = [];
  await pLimit(BATCH).map(images, async (image) => {
    // A file's stamp is its size and its time. An object's is a digest, and a table row's has no size.
    const key = (await dataset.stamp?.(image))?.replace(/^(\d+):.*/, "$1");
    (key === undefined || key.startsWith("?:")
      ? unstamped
      : getOrCreate(bySize, key + fragmentOf(image), () => [])
    ).push(image);
  });
  const unsearched = unstamped.length > MOST_DOWNLOADED ? unstamped.splice(0).length : 0;
  return { groups: [...bySize.values(), unstamped].filter(differ), unsearched };
}
