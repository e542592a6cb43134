import type { ColumnMetaData, FileMetaData, SchemaTree } from "hyparquet";
import { parquetHeader, readPage } from "hyparquet/src/column.js";
import { convert, DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { getMaxDefinitionLevel, getSchemaPath, isFlatColumn } from "hyparquet/src/schema.js";
import { compressors } from "hyparquet-compressors";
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
    const decoder = { ...chunk, ...column, compressors, parsers: DEFAULT_PARSERS };
    let at = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
    const end = at + Number(chunk.total_compressed_size);
    let dictionary: ReturnType<typeof convert> | undefined;
    while (at < end && chunk.num_values > 0) {
      const start = await readerAt(file, at, Math.min(MAX_HEADER_BYTES, end - at));
      const header = parquetHeader(start);
      if (!(header.compressed_page_size >= 0)) throw new Error("a page has no size");
      const body = await readerAt(file, at + start.offset, header.compressed_page_size);
      at += start.offset + header.compressed_page_size;
      const page = readPage(body, header, decoder, dictionary, 0);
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

async function readerAt(
  file: BinaryFile,
  start: number,
  length: number,
): Promise<{ view: DataView; offset: number }> {
  return { view: new DataView((await file.read(start, length)).buffer), offset: 0 };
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
