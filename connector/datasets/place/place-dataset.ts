import { type Audit, attributesOf, type ShippedLabelOptions } from "../../model/audit.ts";
import { PageCache } from "../archives/page-cache.ts";
import type { Dataset, SourceOptions } from "../dataset.ts";
import { RowLabels, reportAbsentValues } from "../manifest/row-labels.ts";
import { PlaceContents } from "./contents.ts";
import { Fields } from "./fields.ts";
import { labelsIn, showFields } from "./labels.ts";
import type { Place } from "./place.ts";
import { shelfOf } from "./shelf.ts";

/** The images of a folder or bucket, loose or in archives, with any labels that they come with. */
export async function datasetIn(
  place: Place,
  audit: Audit,
  source: ShippedLabelOptions,
  { exclusions, fieldReader, warn = () => {} }: SourceOptions,
): Promise<Dataset> {
  const pages = new PageCache();
  const close = (): void => {
    pages.clear();
    place.close?.();
  };
  try {
    const labels = new RowLabels(place.name, source, attributesOf(audit), warn);
    const fields = new Fields([...labels.fields, ...(fieldReader?.wanted ?? [])]);
    const contents = await PlaceContents.of(place, {
      ...{ fields, pages, exclusions },
      imageField: source.imageField,
      ownFiles: ownFilesOf(audit),
      keepsLabelFiles: audit.dataset?.boxes !== undefined,
    });
    const { images } = contents;
    if (images.length === 0) {
      exclusions.refuseIfAny(place.name);
      const subject = `The ${place.isFile ? "file" : "image folder"} ${place.name}`;
      throw contents.others.noImages(subject, place.remedy);
    }
    const found = await labelsIn(contents, fields, labels, (text) =>
      warn(`${place.name}: ${text}`),
    );
    if (fieldReader) await showFields(contents, fields, fieldReader);
    if (found.known) reportAbsentValues(found.known, attributesOf(audit), place.name, warn);
    return {
      images,
      ...found,
      omissions: contents.omissions,
      shelf: audit.dataset?.boxes && shelfOf(place, contents),
      has: (id) => contents.has(id),
      read: (id) => contents.read(id),
      stamp: (id) => contents.stamp(id),
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}

function ownFilesOf({ predictions, embeddings }: Audit): string[] {
  return [predictions, ...Object.values(embeddings ?? {})].filter(
    (path) => typeof path === "string",
  );
}
