import type { ColumnMetaData, FileMetaData, PageHeader, SchemaTree } from "hyparquet";
import { parquetHeader, readPage } from "hyparquet/src/column.js";
import { convert, DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import {
  getMaxDefinitionLevel,
  getMaxRepetitionLevel,
  getSchemaPath,
  isFlatColumn,
} from "hyparquet/src/schema.js";
import { compressors } from "hyparquet-compressors";
import { checkRuns } from "../datasets/archives/page-runs.ts";
import { MAX_PARQUET_PAGE_BYTES } from "../datasets/limits.ts";
import type { BinaryFile } from "./vector-file.ts";

const MAX_HEADER_BYTES = 1 << 16;

export interface Page {
  /** Null where a row, or an item of its list, is missing. */
  readonly values: ArrayLike<unknown>;
  /** In a column of lists, 0 for each value that begins a row. */
  readonly repeats: ArrayLike<number>;
}

/**
 * A column, a page at a time. The library's own readers hold a whole row group, and by default
 * pyarrow puts a million rows in one.
 */
export async function* pagesOf(
  file: BinaryFile,
  metadata: FileMetaData,
  { path, element }: SchemaTree,
): AsyncGenerator<Page> {
  const schemaPath = getSchemaPath(metadata.schema, path);
  const isColumn = (chunk?: ColumnMetaData): boolean =>
    chunk?.path_in_schema.join("\0") === path.join("\0");
  for (const { columns } of metadata.row_groups) {
    const chunk = columns.find(({ meta_data }) => isColumn(meta_data))?.meta_data;
    if (!chunk) throw new Error(`a row group lacks the column ${path.join(".")}`);
    const column = { pathInSchema: path, element, schemaPath };
    const decoder = { ...chunk, ...column, parsers: DEFAULT_PARSERS };
    let at = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
    const end = at + Number(chunk.total_compressed_size);
    let dictionary: ReturnType<typeof convert> | undefined;
    while (at < end && chunk.num_values > 0) {
      const start = readerOf(await file.read(at, Math.min(MAX_HEADER_BYTES, end - at)));
      const header = parquetHeader(start);
      if (!(header.compressed_page_size >= 0)) throw new Error("a page has no size");
      const body = await file.read(at + start.offset, header.compressed_page_size);
      at += start.offset + header.compressed_page_size;
      const plain = checkedContent(header, body, chunk, schemaPath);
      const unpacked = { ...decoder, compressors: { [chunk.codec]: () => plain } };
      const page = readPage(readerOf(body), header, unpacked, dictionary, 0);
      const { data = [], definitionLevels = [], repetitionLevels = [] } = page;
      if (header.type === "DICTIONARY_PAGE") dictionary = convert(data, decoder);
      else {
        const values = isFlatColumn(schemaPath)
          ? data
          : withNulls(data, definitionLevels, getMaxDefinitionLevel(schemaPath));
        yield { values, repeats: repetitionLevels };
      }
    }
  }
}

/** A page's values, decompressed. The decoder trusts every length, and would hang on a wrong one. */
function checkedContent(
  header: PageHeader,
  body: Buffer,
  { codec, num_values: inColumn }: ColumnMetaData,
  schemaPath: SchemaTree[],
): Uint8Array {
  const { data_page_header_v2: second, uncompressed_page_size: size } = header;
  const count = (header.data_page_header ?? second ?? header.dictionary_page_header)?.num_values;
  const most = header.dictionary_page_header ? size : inColumn;
  if (!(size <= MAX_PARQUET_PAGE_BYTES && Number(count) <= most)) {
    throw new Error("a page is too large");
  }
  const levels = second
    ? second.repetition_levels_byte_length + second.definition_levels_byte_length
    : 0;
  const stored = body.subarray(levels);
  const isPlain = codec === "UNCOMPRESSED" || second?.is_compressed === false || !stored.length;
  const plain = isPlain ? stored : compressors[codec]?.(stored, size - levels);
  if (!plain) throw new Error(`its compression, ${codec}, is not supported`);
  checkRuns(
    header,
    body,
    plain,
    getMaxDefinitionLevel(schemaPath),
    getMaxRepetitionLevel(schemaPath),
  );
  return plain;
}

function readerOf({ buffer }: Buffer<ArrayBuffer>): { view: DataView; offset: number } {
  return { view: new DataView(buffer), offset: 0 };
}

function withNulls(
  values: ArrayLike<unknown>,
  levels: ArrayLike<number>,
  present: number,
): ArrayLike<unknown> {
  if (levels.length <= values.length) return values;
  let next = 0;
  return Array.from(levels, (level) => (level === present ? values[next++] : null));
}
