import { stat } from "node:fs/promises";
import { type Audit, attributesOf, type ManifestSource } from "../model/audit.ts";
import { type AccessPolicy, checkPath } from "./access.ts";
import { formatByContent } from "./archives/archive.ts";
import { LocalBytes } from "./archives/byte-source.ts";
import type { ParquetFile } from "./archives/parquet-file.ts";
import type { Dataset, SourceOptions } from "./dataset.ts";
import { MAX_TABLE_BYTES } from "./limits.ts";
import type { ManifestContext, ManifestLabels } from "./manifest/context.ts";
import { ManifestFiles } from "./manifest/files.ts";
import { ManifestImages } from "./manifest/images.ts";
import { isJson } from "./manifest/json-items.ts";
import { readJson } from "./manifest/read-json.ts";
import { readText } from "./manifest/read-text.ts";
import { reportAbsentValues } from "./manifest/row-labels.ts";
import { openFolder } from "./place/folder.ts";
import { datasetIn } from "./place/place-dataset.ts";
import { readAsUtf8, release } from "./text-file.ts";

/** The images that a file lists, with any labels. Its format is told from its content. */
export async function openManifest(
  audit: Audit,
  source: ManifestSource,
  options: SourceOptions,
): Promise<Dataset> {
  const { access, fieldReader, warn = () => {} } = options;
  const parquet = await parquetAt(source.manifest, access);
  if (
    parquet &&
    (await (await import("./archives/parquet-images.ts")).holdsImages(parquet, source.imageField))
  ) {
    return datasetIn(await openFolder(source.manifest, options), audit, source, options);
  }
  const files = new ManifestFiles(source, options);
  const images = new ManifestImages(source, files);
  const attributes = attributesOf(audit);
  const context = { source, attributes, images, fieldReader, warn };
  const { known, predictions } = parquet
    ? await (await import("./manifest/read-parquet.ts")).readParquet(parquet, context)
    : await readAsText(checkPath(source.manifest, access), context);
  const { ids, dropped } = await images.finish(warn);
  for (const id of dropped) {
    known?.delete(id);
    predictions?.delete(id);
  }
  if (known) reportAbsentValues(known, attributes, source.manifest, warn);
  return {
    images: ids,
    has: (id) => images.has(id),
    known,
    predictions,
    read: (id) => files.read(images.addressOf(id), images.taskOf(id)),
    stamp: (id) => files.stamp(images.addressOf(id)),
    close: () => files.close(),
  };
}

async function readAsText(path: string, context: ManifestContext): Promise<ManifestLabels> {
  const text = await readAsUtf8(path, "manifest", MAX_TABLE_BYTES);
  const isOfJson = isJson(text, context.source.manifest.replace(/\.gz$/i, ""));
  const labels = await (isOfJson ? readJson : readText)(text, context);
  release(text);
  return labels;
}

async function parquetAt(path: string, access?: AccessPolicy): Promise<ParquetFile | undefined> {
  // A pipe can be read only once, and the reader of text explains what is wrong with any other.
  const stats = await stat(checkPath(path, access)).catch(() => undefined);
  if (!stats?.isFile()) return undefined;
  const bytes = await LocalBytes.at(path, access);
  if ((await formatByContent(bytes)) !== "parquet") return undefined;
  return (await import("./archives/parquet-file.ts")).ParquetFile.open(bytes);
}
