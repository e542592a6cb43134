import type { Dataset } from "../datasets/dataset.ts";
import { quote } from "../datasets/phrases.ts";
import { UserError } from "../errors.ts";
import type { AuditStore } from "../store/audit-store.ts";
import { digestOf } from "./task-images.ts";

const SAMPLE_SIZE = 200;

/**
 * Answers name images by path, and two datasets may both hold a "1.jpg". So the files behind a
 * sample of them are compared: a dataset may move, grow or shrink, but not become another.
 */
export async function checkSameDataset(
  name: string,
  dataset: Dataset,
  store: AuditStore,
): Promise<void> {
  const sample = await store.sampleShownImages(SAMPLE_SIZE);
  const listed = new Set(dataset.images);
  const present = sample.filter(({ image }) => listed.has(image));
  if (present.length === 0 && (await store.annotations.lastSeen()).size > 0) {
    throw new UserError(
      "other-dataset",
      `The audit ${quote(name)} was started on other images: ${quote(sample[0]?.image ?? "")} and the rest that were checked are not in this dataset.`,
      "To audit this dataset, give the audit a new name. To go on with the earlier one, point `dataset` back at its images.",
    );
  }
  for (const { image, digest } of present) {
    if (digestOf(await dataset.read(image)) === digest) continue;
    throw new UserError(
      "other-dataset",
      `The image ${quote(image)} is not the one that labelers saw under that name in the audit ${quote(name)}.`,
      "If this is another dataset, give the audit a new name. If only that file changed, rename it, and it will be judged afresh.",
    );
  }
}
