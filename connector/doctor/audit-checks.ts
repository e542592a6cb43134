import pLimit from "p-limit";
import { loadAuditFile } from "../audit-file/audit-file.ts";
import { loadEngineSettings } from "../audits/engine-settings.ts";
import type { Dataset } from "../datasets/dataset.ts";
import { listExamples } from "../datasets/examples.ts";
import { openDataset } from "../datasets/open-dataset.ts";
import { createRandom, shuffled } from "../engine/random.ts";
import { formatCount, formatNumber } from "../format.ts";
import { byFile } from "../imaging/box.ts";
import { CorruptImageError, ImageError } from "../imaging/image-errors.ts";
import { pictureOf } from "../imaging/picture.ts";
import { SINGLE_IMAGE } from "../imaging/renderer.ts";
import type { Audit } from "../model/audit.ts";
import { isWarning } from "../model/omission.ts";
import { quote } from "../phrases.ts";
import { countingOf, countUnits, describeSize, unitsOf } from "../report/units.ts";
import type { Checkup } from "./checkup.ts";
import { drawCropSample, type SampleOptions } from "./crop-sample.ts";
import { checkEmbeddings } from "./embedding-checks.ts";

const IMAGES_AT_ONCE = 8;

/** Resolves to the audit, if its file can be read. */
export async function checkAudit(
  checkup: Checkup,
  file: string,
  sample: SampleOptions,
  env: NodeJS.ProcessEnv,
): Promise<Audit | undefined> {
  const audit = await checkup.attempt("audit", () => loadAuditFile(file));
  if (!audit) {
    checkup.skip(["dataset", "images"], "Needs the audit file.");
    return undefined;
  }
  const { name, attributes, threshold } = audit;
  checkup.pass(
    "audit",
    `${quote(name)} has ${formatCount(attributes.length, "attribute")}, and a group needs ${countUnits(threshold, countingOf(audit.dataset))}.`,
  );
  const dataset = await checkup.attempt("dataset", () => checkDataset(checkup, audit, env));
  if (!dataset) checkup.skip(["images"], "Needs the dataset.");
  else
    await checkup.attempt("images", () => checkImages(checkup, audit, dataset, sample.sampleSize));
  if (dataset)
    await checkup.attempt("crops", () => drawCropSample(checkup, audit, dataset, sample));
  if (dataset) await checkup.attempt("embeddings", () => checkEmbeddings(checkup, audit, dataset));
  dataset?.close?.();
  return audit;
}

async function checkDataset(
  checkup: Checkup,
  audit: Audit,
  env: NodeJS.ProcessEnv,
): Promise<Dataset> {
  const warn = (message: string): void => checkup.add("dataset", "warning", { message });
  const dataset = await openDataset(audit, { warn, env });
  const { images, item, subjects, known, predictions } = await loadEngineSettings(
    audit,
    dataset,
    warn,
  );
  const size = {
    images: images.length,
    item,
    subjects: subjects && new Set(subjects.values()).size,
  };
  const parts = [
    describeSize(size),
    known?.size && `${formatNumber(known.size)} with trusted labels`,
    predictions?.size && `${formatNumber(predictions.size)} with predictions`,
  ];
  checkup.pass("dataset", `${parts.filter(Boolean).join(", ")}.`);
  for (const omission of dataset.omissions) {
    if (!isWarning(omission)) checkup.pass("dataset", omission.text);
  }
  if ((size.subjects ?? size.images) < audit.threshold) {
    checkup.add("dataset", "warning", {
      message: `With fewer ${unitsOf(size)} than the threshold of ${audit.threshold}, no group can be covered.`,
      remedy: "Check that `dataset` names all of the images, or lower `threshold`.",
    });
  }
  return dataset;
}

/** Draws a random sample, and every example, as a labeler would see them. */
async function checkImages(
  checkup: Checkup,
  audit: Audit,
  dataset: Dataset,
  sampleSize: number,
): Promise<void> {
  const chosen = shuffled(dataset.images, createRandom(audit.seed, "doctor")).slice(0, sampleSize);
  // What is wrong with a box is wrong with its file, so files are counted.
  const sample = [...byFile(chosen).values()].map(([first]) => first);
  const examples = new Set(listExamples(audit).map(({ id }) => id));
  const tried = [...new Set([...sample, ...examples])];
  const corrupt: ImageError[] = [];
  const unusable: ImageError[] = [];
  await pLimit(IMAGES_AT_ONCE).map(tried, async (image) => {
    const picture = await pictureOf(dataset.read, image, SINGLE_IMAGE);
    if (picture instanceof CorruptImageError && !examples.has(image)) corrupt.push(picture);
    else if (picture instanceof ImageError) unusable.push(picture);
  });

  const share = ({ length }: readonly unknown[]): string =>
    `${length} of ${formatCount(tried.length, "image")} tried`;
  if (unusable[0]) {
    checkup.add("images", "failed", {
      message: `${share(unusable)} cannot be shown. ${unusable[0].message}`,
      remedy: unusable[0].remedy,
    });
  }
  if (corrupt[0]) {
    checkup.add("images", corrupt.length === sample.length ? "failed" : "warning", {
      message: `${share(corrupt)} would be left out as corrupt. ${corrupt[0].message}`,
      remedy: corrupt[0].remedy,
    });
  }
  if (unusable.length + corrupt.length === 0)
    checkup.pass("images", `${share(tried)} can be shown.`);
}
