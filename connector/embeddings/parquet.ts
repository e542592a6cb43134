import { type FileMetaData, parquetMetadataAsync, parquetSchema, type SchemaTree } from "hyparquet";
import { foldKey } from "../datasets/spelling.ts";
import { messageOf, UserError } from "../errors.ts";
import { quoteAll } from "../phrases.ts";
import { NAME_COLUMNS } from "./name-list.ts";
import { type Page, pagesOf } from "./parquet-pages.ts";
import { type BinaryFile, MAX_DIMENSIONS, type VisitVector } from "./vector-file.ts";

const VECTOR_COLUMNS = [
  ...["embedding", "embeddings", "image_embedding", "img_emb", "emb"],
  ...["vector", "vectors", "features", "feature"],
];
/** Fewer columns of numbers than this are more likely scores or sizes than an embedding. */
const MIN_SPREAD_COLUMNS = 8;

interface Column {
  readonly leaf: SchemaTree;
  readonly name: string;
  readonly isList: boolean;
}

export interface ParquetVectors {
  readonly rows: number;
  readNames(): Promise<string[]>;
  forEachVector(visit: VisitVector): Promise<void>;
}

/** A table with a list of numbers in each row, or with a column for each number. */
export async function openParquet(file: BinaryFile): Promise<ParquetVectors> {
  const explained = <T>(reading: Promise<T>): Promise<T> =>
    reading.catch((error: unknown) => {
      if (error instanceof UserError) throw error;
      throw file.error(`cannot be read as Parquet (${messageOf(error)})`, "Copy or save it again.");
    });
  const slice = async (start: number, end = file.size): Promise<ArrayBuffer> =>
    (await file.read(start, end - start)).buffer;
  const { metadata, columns } = await explained(
    parquetMetadataAsync({ byteLength: file.size, slice }).then((metadata) => {
      return { metadata, columns: columnsOf(parquetSchema(metadata), false) };
    }),
  );
  const missing = (what: string, remedy: string): UserError =>
    file.error(`has no ${what} among ${quoteAll(columns.map(({ name }) => name))}`, remedy);

  const lists = columns.filter((column) => column.isList && isNumeric(column));
  const list = named(lists, VECTOR_COLUMNS) ?? only(lists.filter(isFloat));
  const spread = spreadColumns(columns);
  if (!list && spread.length < MIN_SPREAD_COLUMNS) {
    throw missing('column "embedding"', 'Name the column that holds lists of numbers "embedding".');
  }
  const plain = columns.filter((column) => !column.isList && (isText(column) || isWhole(column)));
  // The datasets library keeps a picture as { bytes, path }.
  const nameColumns = NAME_COLUMNS.flatMap((name) => [`${name}.path`, name]);
  const names = named(plain, nameColumns) ?? only(plain.filter(isText));
  return {
    rows: Number(metadata.num_rows),
    readNames: async () => {
      if (names) return explained(readTexts(pagesOf(file, metadata, names.leaf)));
      throw missing('column "image"', 'Name the column of file names "image".');
    },
    forEachVector: (visit) =>
      explained(
        list
          ? forEachList(pagesOf(file, metadata, list.leaf), visit)
          : forEachSpread(file, metadata, spread, visit),
      ),
  };
}

async function readTexts(pages: AsyncIterable<Page>): Promise<string[]> {
  const texts: string[] = [];
  for await (const { values } of pages) {
    for (let at = 0; at < values.length; at++) texts.push(String(values[at] ?? "").trim());
  }
  return texts;
}

/** A row may go on in the next page. */
async function forEachList(pages: AsyncIterable<Page>, visit: VisitVector): Promise<void> {
  const vector = new Float32Array(MAX_DIMENSIONS);
  let [row, length] = [0, 0];
  const finish = (): void => {
    const isMissing = length === 1 && Number.isNaN(vector[0]);
    visit(vector.subarray(0, isMissing ? 0 : length), row++);
    length = 0;
  };
  for await (const { values, repeats } of pages) {
    for (let at = 0; at < values.length; at++) {
      if (repeats[at] === 0 && length > 0) finish();
      if (length === MAX_DIMENSIONS) throw new Error(`a row has over ${MAX_DIMENSIONS} numbers`);
      vector[length++] = Number(values[at] ?? Number.NaN);
    }
  }
  if (length > 0) finish();
}

async function forEachSpread(
  file: BinaryFile,
  metadata: FileMetaData,
  columns: readonly Column[],
  visit: VisitVector,
): Promise<void> {
  const vector = new Float32Array(columns.length);
  const cursors = columns.map(({ leaf }, index) => {
    return { pages: pagesOf(file, metadata, leaf), values: [] as Page["values"], at: 0, index };
  });
  for (let row = 0; row < metadata.num_rows; row++) {
    for (const cursor of cursors) {
      while (cursor.at === cursor.values.length) {
        const page = await cursor.pages.next();
        if (page.done) throw new Error("a column ends early");
        [cursor.values, cursor.at] = [page.value.values, 0];
      }
      vector[cursor.index] = Number(cursor.values[cursor.at++] ?? Number.NaN);
    }
    visit(vector, row);
  }
}

function columnsOf(tree: SchemaTree, isInList: boolean): Column[] {
  const isList = isInList || tree.element.repetition_type === "REPEATED";
  if (tree.children.length > 0) return tree.children.flatMap((child) => columnsOf(child, isList));
  return [{ leaf: tree, name: (isList ? tree.path.slice(0, 1) : tree.path).join("."), isList }];
}

/** The longest series such as `0`, `1`, … or `emb_0`, `emb_1`, … */
function spreadColumns(columns: readonly Column[]): Column[] {
  const numbered = columns.filter((one) => !one.isList && isFloat(one) && /\d$/.test(one.name));
  const stemOf = ({ name }: Column): string => name.replace(/\d+$/, "");
  return [...new Set(numbered.map(stemOf))]
    .map((stem) => numbered.filter((column) => stemOf(column) === stem))
    .reduce((longest, series) => (series.length > longest.length ? series : longest), []);
}

function named(columns: readonly Column[], names: readonly string[]): Column | undefined {
  return names.flatMap((name) => columns.filter((one) => foldKey(one.name) === foldKey(name)))[0];
}

function only(columns: readonly Column[]): Column | undefined {
  return columns.length === 1 ? columns[0] : undefined;
}

function isFloat({ leaf: { element } }: Column): boolean {
  const { type, logical_type } = element;
  return type === "FLOAT" || type === "DOUBLE" || logical_type?.type === "FLOAT16";
}

function isWhole({ leaf }: Column): boolean {
  return leaf.element.type === "INT32" || leaf.element.type === "INT64";
}

function isNumeric(column: Column): boolean {
  return isFloat(column) || isWhole(column);
}

function isText({ leaf: { element } }: Column): boolean {
  return element.converted_type === "UTF8" || element.logical_type?.type === "STRING";
}
