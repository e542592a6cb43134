import { UserError } from "../../errors.ts";
import { didYouMean, quote, quoteAll } from "../../phrases.ts";
import type { ParquetFile } from "../archives/parquet-file.ts";
import { fieldNames, fieldsOfGroup } from "../archives/parquet-images.ts";
import { textOf } from "../place/fields.ts";
import { foldKey } from "../spelling.ts";
import { imageNames, type ManifestContext, type ManifestLabels } from "./context.ts";
import { labelsFor } from "./row-labels.ts";

/** A table of paths or URLs. Its rows stand for lines in messages. */
export async function readParquet(
  file: ParquetFile,
  context: ManifestContext,
): Promise<ManifestLabels> {
  const { source, images, fieldReader } = context;
  const names = fieldNames(file);
  const [column] = imageNames(source)
    .flatMap((name) => [name, `${name}.path`])
    .flatMap((wanted) => names.filter((name) => foldKey(name) === foldKey(wanted)));
  if (column === undefined) {
    const wanted = source.imageField ?? "image";
    throw new UserError(
      "no-such-column",
      `${source.manifest} has no column ${quote(wanted)} with images, paths or URLs.`,
      `${didYouMean(wanted, names)}Set dataset.imageField to one of ${quoteAll(names)}.`,
    );
  }
  const labels = labelsFor(context);
  labels.checkFields(names);
  fieldReader?.meet(names);
  let line = 0;
  for (const group of file.groups.keys()) {
    const [paths = [], ...values] = await fieldsOfGroup(file, [column, ...labels.fields], group);
    const others = await fieldsOfGroup(file, fieldReader?.wanted ?? [], group);
    for (const [row, path] of paths.entries()) {
      const image = images.add(textOf(path), ++line);
      if (image === undefined) continue;
      labels.add(image, line, (index) => textOf(values[index]?.[row]));
      fieldReader?.add(
        image,
        others.map((cells) => cells?.[row]),
        `row ${line}`,
      );
    }
  }
  return labels.finish();
}
