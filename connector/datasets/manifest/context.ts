import type { Labels } from "../../engine/questions.ts";
import type { Attributes, Prediction } from "../../engine/settings.ts";
import type { ManifestSource } from "../../model/audit.ts";
import type { FieldReader } from "../field-reader.ts";
import { IMAGE_COLUMNS } from "../label-columns.ts";
import type { Warn } from "../table.ts";
import type { ManifestImages } from "./images.ts";

/** What the reader of each format works with. It adds every row to `images`. */
export interface ManifestContext {
  readonly source: ManifestSource;
  readonly attributes: Attributes;
  readonly images: ManifestImages;
  readonly fieldReader: FieldReader | undefined;
  readonly warn: Warn;
}

export interface ManifestLabels {
  readonly known?: Map<string, Labels>;
  readonly predictions?: Map<string, Prediction>;
}

/** Names for the column or key with the image, the preferred one first. */
export function imageNames({ imageField }: ManifestSource): readonly string[] {
  return imageField === undefined ? IMAGE_COLUMNS : [imageField];
}
