import { didYouMean, quote } from "../../phrases.ts";
import { rowsTo } from "../field-reader.ts";
import { errorAtLine } from "../file-error.ts";
import { hasImageExtension, IMAGE_EXTENSIONS } from "../image-names.ts";
import { foldKey } from "../spelling.ts";
import { Table } from "../table.ts";
import { cleanCell, findHeader, type Header } from "../table-header.ts";
import { forEachLine } from "../table-records.ts";
import { withoutSecrets } from "../urls.ts";
import { imageNames, type ManifestContext, type ManifestLabels } from "./context.ts";
import { labelsFor, type RowLabels } from "./row-labels.ts";

const MORE_AFTER_IMAGE = new RegExp(`\\.(?:${IMAGE_EXTENSIONS})"?([,;|\\s]+)(.+)`, "i");
/** `#1.jpg` may be a file. */
const COMMENT = /^(#\s|#+$|```)/;
const NAME_THE_COLUMN =
  'Name the column of paths or URLs "image" in a header row, or give its name as dataset.imageField.';

/** A table if a header names several columns, and otherwise a list with one image on each line. */
export async function readText(text: Buffer, context: ManifestContext): Promise<ManifestLabels> {
  const labels = labelsFor(context);
  const expected = [
    ...imageNames(context.source),
    ...labels.fields,
    ...(context.fieldReader?.wanted ?? []),
  ];
  const found = findHeader(text, expected);
  const header = found?.matches ? found : undefined;
  // The first column may lack a name, as the index of a data frame does.
  if (header?.names.slice(1).some(Boolean)) {
    return readTable(new Table(context.source.manifest, header, text), labels, context);
  }
  labels.checkFields([]);
  await readList(text, header, context);
  return {};
}

async function readTable(
  table: Table,
  labels: RowLabels,
  { source, images, fieldReader, warn }: ManifestContext,
): Promise<ManifestLabels> {
  const columns = labels.takeColumns(table);
  const column = table.takeColumn(...imageNames(source));
  if (column === undefined) {
    const wanted = source.imageField ?? "image";
    throw table.missingColumn(
      quote(wanted),
      didYouMean(wanted, table.columnNames) + NAME_THE_COLUMN,
    );
  }
  labels.checkFields(table.columnNames);
  const show = fieldReader && rowsTo(fieldReader, table);
  await table.forEachRow((cells, line) => {
    const image = images.add(cells[column] ?? "", line);
    if (image === undefined) return;
    labels.add(image, line, (index) => cells[columns[index] ?? -1]);
    show?.(image, cells, line);
  }, warn);
  return labels.finish();
}

/** A comma is part of a name here, since nothing says that there are columns. */
async function readList(
  text: Buffer,
  header: Header | undefined,
  { source, images }: ManifestContext,
): Promise<void> {
  const title = header && foldKey(header.names[0] ?? "");
  let line = (header?.line ?? 1) - 1;
  await forEachLine(text.subarray(header?.offset), (content) => {
    line++;
    const typed = unquoted(content.replace(/(?<![,;\s])[,;\s]+$|^[,;\s]+$/, ""));
    if (typed === "" || line === header?.line || COMMENT.test(typed)) return;
    if (title !== undefined && !typed.includes(".") && foldKey(typed) === title) return;
    if (hasSeveralCells(typed)) {
      throw errorAtLine(
        "invalid-manifest",
        { path: source.manifest, line },
        `${quote(withoutSecrets(typed))} has several cells, and no header says what they are.`,
        `${NAME_THE_COLUMN} Separate cells with commas, semicolons or tabs.`,
      );
    }
    images.add(typed, line);
  });
}

function unquoted(content: string): string {
  const text = cleanCell(content);
  return /^"([^"]|"")*"$/.test(text) ? text.slice(1, -1).replaceAll('""', '"') : text;
}

/** `1.jpg,old` and `a/1.jpg masks/1.png` are rows, and `1.jpg copy.jpg` is a name. */
function hasSeveralCells(line: string): boolean {
  if (line.includes("\t")) return true;
  if (!/[,;| ]/.test(line)) return false;
  if (/^[^/\s]*[,;|]\s*"?[a-z\d]+:\/\//i.test(line)) return true;
  const [, gap, rest = ""] = MORE_AFTER_IMAGE.exec(line.replace(/\?.*/, "")) ?? [];
  if (gap === undefined) return false;
  return gap.trim() !== "" || !hasImageExtension(rest) || /[/\\]/.test(rest);
}
