import { UserError } from "../../errors.ts";
import { formatCount } from "../../format.ts";
import type { Audit, DatasetSource } from "../../model/audit.ts";
import type { Survey } from "../../model/survey.ts";
import { quoteAll } from "../../phrases.ts";
import type { OpenOptions } from "../dataset.ts";
import { derivedPatterns } from "../derived-images.ts";
import { Exclusions } from "../exclusions.ts";
import { noDataset, openDataset } from "../open-dataset.ts";
import { FieldCensus } from "./field-census.ts";
import { proposeBoxes } from "./propose-boxes.ts";
import {
  labelFieldsAmong,
  proposeLabels,
  proposeSubject,
  subjectFieldsAmong,
} from "./propose-fields.ts";

/** For the audit that is surveyed, which has no attributes yet. No column has this name. */
export const NO_ATTRIBUTES = { "(none)": ["(none)"] };

const PACKS = { zip: "zip file", tar: "tar file", parquet: "parquet file" };

/** Lists a dataset a few times over, to see which keys its audit should have. */
export async function surveyDataset(audit: Audit, options: OpenOptions = {}): Promise<Survey> {
  const source = audit.dataset;
  if (!source) throw noDataset(audit);
  const whole = { ...source, boxes: undefined, subject: undefined };
  const list = async (fieldReader: FieldCensus): Promise<readonly string[]> => {
    const dataset = await openDataset(
      { ...audit, dataset: whole },
      { ...options, warn: () => {}, fieldReader },
    );
    dataset.close();
    return dataset.images;
  };
  // Wanting a field has loose side files opened, which in a bucket is a request each.
  let census = new FieldCensus("s3" in source ? [] : ["cls"]);
  const listed = await list(census).catch((error: unknown) => {
    if (!(error instanceof UserError) || census.wanted.length === 0) throw error;
    census = new FieldCensus([]);
    return list(census);
  });
  const exclude = proposeExclude(listed);
  const exclusions = new Exclusions(exclude?.patterns);
  const images = listed.filter((id) => !exclusions.matches(id));
  const boxes = await proposeBoxes(audit, { ...whole, boxes: source.boxes }, options);

  const names = [...census.names];
  // An image's label need not hold for each of its boxes.
  const labelFields = boxes || census.areOfTasks ? [] : labelFieldsAmong(names);
  const subjectFields = subjectFieldsAmong(names);
  if ([...labelFields, ...subjectFields].some((name) => !census.wanted.includes(name))) {
    census = new FieldCensus(labelFields, subjectFields);
    await list(census);
  }
  const fields = boxes ? names.filter((name) => !["txt", "xml"].includes(name)) : names;
  return {
    images: images.length,
    text: `${formatCount(images.length, "image")}${describePacks(images, source)}${fields.length > 0 ? `, with the ${census.areOfTasks ? "task " : ""}fields ${quoteAll(fields)}` : ""}.`,
    exclude,
    boxes,
    subject: proposeSubject(census, images),
    labels: boxes ? [] : proposeLabels(census, images),
  };
}

/** Only patterns that take nothing but what looks derived. */
function proposeExclude(images: readonly string[]): Survey["exclude"] {
  const derived = derivedPatterns(images);
  const suspects = new Set(derived.flatMap(({ ids }) => ids));
  const exact = derived.filter(({ pattern }) => {
    const exclusions = new Exclusions([pattern]);
    return images.every((id) => suspects.has(id) || !exclusions.matches(id));
  });
  if (exact.length === 0) return undefined;
  const patterns = exact.map(({ pattern }) => pattern);
  const count = exact.reduce((sum, { ids }) => sum + ids.length, 0);
  return {
    patterns,
    text: `Beside them, ${formatCount(count, "image")} may be masks, thumbnails or depth maps: ${quoteAll(patterns)}.`,
  };
}

function describePacks(images: readonly string[], source: DatasetSource): string {
  const own = "folder" in source ? source.folder : "s3" in source ? source.s3 : "";
  const packs = new Set(images.map((id) => /^.*?\.(zip|tar|parquet)\//i.exec(`${own}/${id}`)?.[0]));
  const parts = Object.entries(PACKS).flatMap(([extension, noun]) => {
    const count = [...packs].filter((pack) =>
      pack?.toLowerCase().endsWith(`.${extension}/`),
    ).length;
    return count > 0 ? formatCount(count, noun) : [];
  });
  if (parts.length === 0) return "";
  return `${packs.has(undefined) ? ", some" : ""} in ${parts.join(" and ")}`;
}
