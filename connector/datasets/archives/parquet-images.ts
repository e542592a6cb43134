import pLimit from "p-limit";
import { UserError } from "../../errors.ts";
import { didYouMean, quote, quoteAll } from "../../phrases.ts";
import { IMAGE_COLUMNS } from "../label-columns.ts";
import { imageTooLarge, MAX_IMAGE_BYTES } from "../limits.ts";
import { type Fields, namesOfField, textOf } from "../place/fields.ts";
import { foldKey } from "../spelling.ts";
import { isUrl } from "../urls.ts";
import { type Archive, type ArchiveOptions, at, type Entry, malformed } from "./archive.ts";
import type { ByteSource } from "./byte-source.ts";
import { tidyName } from "./entry-names.ts";
import { type Column, ParquetFile } from "./parquet-file.ts";

const GROUPS_AT_ONCE = 4;
const USUAL_NAMES = [...IMAGE_COLUMNS, "jpg", "jpeg", "png", "webp", "image_bytes"].map(foldKey);
const ABOUT_PICTURES = /im(g|age)|pixel|photo|picture|frame|video|jpe?g|png|\.bytes$/i;
/** Columns that go with an image, and are none. */
const DERIVED = /mask|annotation|label|seg|depth|thumb|embed|feature|hash|bbox|box/i;

interface Row extends Entry {
  name: string;
  readonly group: number;
  readonly row: number;
}

/** The images inside a parquet file: a column of bytes, or of Hugging Face's `{ bytes, path }`. */
export async function openParquetImages(
  source: ByteSource,
  { fields, imageField, pages }: ArchiveOptions,
): Promise<Archive<Row>> {
  const file = await ParquetFile.open(source);
  const column = imageColumn(file, imageField);
  if (!column && imageField !== undefined && imageColumn(file, undefined)) {
    const names = file.columns.filter(({ isBinary }) => isBinary).map(ownName);
    throw new UserError(
      "no-such-column",
      `${source.name} has no column of images named ${quote(imageField)}.`,
      `${didYouMean(imageField, names)}Set dataset.imageField to one of ${quoteAll(names)}.`,
    );
  }
  const entries = column ? await rowsOf(file, column, fields) : [];
  // Whoever names the column has chosen among them.
  for (const other of column && imageField !== undefined ? [] : file.columns) {
    if (other === column || !mayHoldImages(other)) continue;
    const name = other.path[1]?.element.name ?? other.name;
    entries.push({ name, group: 0, row: 0, unread: "column" });
  }
  return {
    entries,
    isAllImages: true,
    async read({ name, group, row }) {
      const bytes = await file
        .value(column as Column, group, row, pages)
        .catch((error: unknown) => {
          throw malformed(source, error, at(name));
        });
      if (!(bytes instanceof Uint8Array)) throw malformed(source, "it holds no image", at(name));
      if (bytes.length > MAX_IMAGE_BYTES) throw imageTooLarge(`${source.name}/${name}`);
      // A copy, so that an image does not keep its page alive.
      return Buffer.from(bytes);
    },
    // Other stamps start with the size, which the index does not have.
    stamp: ({ group, row }) => `?:${group}:${row}:${source.stamp}`,
  };
}

/** Hugging Face's column of images may have nothing but their paths. */
export async function holdsImages(file: ParquetFile, imageField?: string): Promise<boolean> {
  const column = imageColumn(file, imageField);
  for (const group of file.groups.keys()) {
    if (column && (await file.presence(column, group)).includes(true)) return true;
  }
  return false;
}

function imageColumn(file: ParquetFile, imageField: string | undefined): Column | undefined {
  const binary = file.columns.filter(({ isBinary, depth }) => isBinary && depth === 0);
  const names = imageField === undefined ? USUAL_NAMES : [foldKey(imageField)];
  const [named] = names.flatMap((name) => binary.filter((one) => foldKey(ownName(one)) === name));
  return named ?? (imageField === undefined ? binary.find(mayHoldImages) : undefined);
}

/** The wanted fields of a row group: for each, its values, if the file has such a column. */
export function fieldsOfGroup(
  file: ParquetFile,
  wanted: readonly string[],
  group: number,
): Promise<(unknown[] | undefined)[]> {
  const columns = plainColumns(file);
  return Promise.all(
    wanted.map((name) => {
      const fits = (one: string): boolean => foldKey(one) === foldKey(name);
      const column =
        columns.find((one) => fits(one.name)) ??
        columns.find((one) => namesOfField(one.name).some(fits));
      return column && file.values(column, group);
    }),
  );
}

export function fieldNames(file: ParquetFile): string[] {
  return plainColumns(file).flatMap(({ name }) => namesOfField(name));
}

function plainColumns({ columns }: ParquetFile): Column[] {
  return columns.filter(({ isBinary, depth }) => !isBinary && depth === 0);
}

function ownName({ name }: Column): string {
  return name.replace(/\.bytes$/, "");
}

function mayHoldImages({ name, isBinary, depth, path }: Column): boolean {
  if (DERIVED.test(name)) return false;
  if (isBinary) return true;
  // Pixels as lists of numbers.
  return depth > 0 && ABOUT_PICTURES.test(name) && path.at(-1)?.element.type !== "BYTE_ARRAY";
}

async function rowsOf(file: ParquetFile, column: Column, fields: Fields): Promise<Row[]> {
  for (const name of fieldNames(file)) fields.note(name);
  const pathColumn = file.columns.find(({ name }) => name === `${ownName(column)}.path`);
  const groups = await pLimit(GROUPS_AT_ONCE).map([...file.groups.keys()], async (group) => {
    const present = await file.presence(column, group);
    const paths = pathColumn && (await file.values(pathColumn, group));
    const values = await fieldsOfGroup(file, fields.wanted, group);
    const hasFields = values.some(Boolean);
    return present.map((isPresent, row): Row => {
      const path = textOf(paths?.[row]);
      return {
        // A URL may be signed, and ids hold no secrets.
        name: tidyName(isUrl(path) ? path.replace(/^[^/]*\/\/[^/]*|[?#].*/gs, "") : path),
        group,
        row,
        unread: isPresent ? undefined : "outside",
        cells: hasFields ? values.map((cells) => cells && textOf(cells[row])) : undefined,
      };
    });
  });
  const uses = new Map<string, number>();
  const rows = groups.flat();
  for (const { name } of rows) uses.set(name, (uses.get(name) ?? 0) + 1);
  return rows.filter((row, index) => {
    if (row.name === "" && row.unread) return false;
    // Hugging Face keeps only the last part of a path, which the images of several classes share.
    if (row.name === "") row.name = `row-${index}`;
    else if (uses.get(row.name) !== 1) row.name = row.name.replace(/[^/]*$/, `row-${index}-$&`);
    return true;
  });
}
