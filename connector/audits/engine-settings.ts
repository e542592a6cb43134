import { shownExamples } from "../../label-config/guide.ts";
import type { Dataset } from "../datasets/dataset.ts";
import { listExamples } from "../datasets/examples.ts";
import { loadPredictions } from "../datasets/predictions.ts";
import type { EngineSettings } from "../engine/settings.ts";
import { locate } from "../imaging/box.ts";
import { type Audit, attributesOf } from "../model/audit.ts";

/** A predictions file that the audit names takes the place of the dataset's own predictions. */
export async function loadEngineSettings(
  audit: Audit,
  dataset: Pick<Dataset, "images" | "known" | "predictions" | "subjects">,
  warn: (message: string) => void,
): Promise<EngineSettings> {
  const { threshold, gridSize, strategy, seed, groups, maxDepth, impossible, confidence } = audit;
  const { images, known, subjects } = dataset;
  const attributes = attributesOf(audit);
  const shown = shownExamples(audit.attributes);
  return {
    attributes,
    images,
    known,
    subjects,
    item: locate(images[0] ?? "").box && "box",
    threshold,
    gridSize,
    strategy,
    seed,
    groups,
    maxDepth,
    impossible,
    confidence,
    predictions:
      audit.predictions === undefined
        ? dataset.predictions
        : await loadPredictions(audit.predictions, attributes, images, warn),
    examples: listExamples(audit).map(({ id, values, path }) => ({
      id,
      values,
      shown: shown.includes(path),
    })),
  };
}
