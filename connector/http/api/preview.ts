import { questionText } from "../../../label-config/prompt.ts";
import { loadEngineSettings } from "../../audits/engine-settings.ts";
import type { Dataset } from "../../datasets/dataset.ts";
import { ImageError } from "../../imaging/image-errors.ts";
import { QuestionRenderer } from "../../imaging/renderer.ts";
import type { Audit } from "../../model/audit.ts";
import { Inquiry } from "../../quality/inquiry.ts";
import type { Preview } from "./schemas/drafts.ts";

export interface Listing {
  /** With the predictions that the audit names. */
  readonly dataset: Dataset;
  readonly warnings: readonly string[];
}

/** A larger dataset is sampled: setting up the engine for it would hold up running audits. */
const MOST_IMAGES = 20_000;
/** So many bad images in the first task mean that the whole dataset is in trouble. */
const MOST_SKIPPED = 5;

/** A first task, as the engine would ask it and the renderer draw it. */
export async function previewOf(audit: Audit, listing: Listing): Promise<Preview> {
  const { dataset } = listing;
  const warnings = [...listing.warnings];
  const step = Math.ceil(dataset.images.length / MOST_IMAGES);
  const sample = { ...dataset, images: dataset.images.filter((_, index) => index % step === 0) };
  const settings = await loadEngineSettings({ ...audit, predictions: undefined }, sample, () => {});
  const inquiry = new Inquiry(settings, { ...audit.quality, qualification: null });
  const renderer = new QuestionRenderer(dataset.read);
  const subjects = dataset.subjects && new Set(dataset.subjects.values()).size;
  const preview = { images: dataset.images.length, subjects, item: settings.item, warnings };

  for (let skipped = 0; ; skipped++) {
    const assignment = inquiry.assign([]);
    if (!assignment) return { ...preview, task: null };
    const { question } = assignment.asked;
    const drawn = await renderer.render(question);
    if (!(drawn instanceof ImageError)) {
      const picture = `data:${drawn.contentType};base64,${drawn.data.toString("base64")}`;
      return { ...preview, task: { question: questionText(question), picture } };
    }
    if (skipped === MOST_SKIPPED) throw drawn;
    warnings.push(`${drawn.message} ${drawn.remedy}`);
    inquiry.release(assignment.id);
    inquiry.postpone(drawn.image);
  }
}
