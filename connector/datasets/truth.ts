import type { Labels } from "../engine/questions.ts";
import type { Attributes } from "../engine/settings.ts";
import { UserError } from "../errors.ts";
import { didYouMean, quote } from "../phrases.ts";
import { normalisePath } from "./image-names.ts";
import { IMAGE_COLUMNS, LabelColumns } from "./label-columns.ts";
import { detached } from "./spelling.ts";
import { Table, TOTAL_ROW, type Warn } from "./table.ts";

/** The true values of each image, in the file's order. Equal rows share one object. */
export async function loadTruth(
  path: string,
  attributes: Attributes,
  warn: Warn = () => {},
): Promise<Map<string, Labels>> {
  const names = attributes.map(({ name }) => name);
  const table = await Table.open(path, "truth file", [...IMAGE_COLUMNS, ...names]);
  const columns = new LabelColumns(table, attributes);
  const missing = names.find((name) => !columns.names.includes(name));
  if (missing !== undefined) {
    const others = table.columnNames.filter((name) => !names.includes(name));
    throw table.missingColumn(
      quote(missing),
      `${didYouMean(missing, others)}Each attribute of the audit needs a column of the same name.`,
    );
  }

  const truth = new Map<string, Labels>();
  await table.forEachRow((cells, line) => {
    const image = detached(normalisePath(columns.imageOf(cells)));
    if (image === "") {
      throw table.error(line, "the row has values but no image.", "Name it, or remove the row.");
    }
    const labels = columns.labelsOf(cells, line);
    if (TOTAL_ROW.test(image) && Object.values(labels).every((value) => value === null)) return;
    const earlier = truth.get(image);
    if (earlier && earlier !== labels) {
      throw table.error(
        line,
        `${quote(image)} is listed again, ${describeChange(earlier, labels)}.`,
        "Keep one row for each image.",
      );
    }
    truth.set(image, labels);
  }, warn);

  if (truth.size === 0) {
    throw new UserError(
      "empty-table",
      `The truth file ${path} has a header but no rows.`,
      "Add one row for each image.",
    );
  }
  columns.reportUnlisted(warn);
  return truth;
}

function describeChange(earlier: Labels, later: Labels): string {
  const show = (value: string | null | undefined): string => (value ? quote(value) : "no value");
  return Object.keys(later)
    .filter((name) => earlier[name] !== later[name])
    .map((name) => `with ${show(later[name])} for ${name} after ${show(earlier[name])}`)
    .join(", and ");
}
