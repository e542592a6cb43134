import type { ColumnMetaData, DecodedArray, PageHeader, SchemaTree } from "hyparquet";
// Its public functions decode a whole column of a row group, which may be gigabytes.
import { parquetHeader, readPage } from "hyparquet/src/column.js";
import { convert, DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { getMaxDefinitionLevel, getMaxRepetitionLevel } from "hyparquet/src/schema.js";
import { compressors } from "hyparquet-compressors";
import { checkRuns } from "./page-runs.ts";

export interface ColumnChunk {
  readonly metadata: ColumnMetaData;
  /** From the schema's root to the column. */
  readonly path: SchemaTree[];
  /** Its bytes are not to be read as text. */
  readonly isBinary?: boolean;
}

export interface DecodedPage {
  /** Null where a row, or an item of its list, is missing. Of a dictionary page: its entries. */
  readonly values: DecodedArray;
  /** In a column of lists, 0 for each value that begins a row. */
  readonly repeats: ArrayLike<number>;
  /** The end of the page, which holds its values; and the same decompressed. */
  readonly stored: Buffer;
  readonly plain: Uint8Array;
}

/** The header that these bytes begin with, and its length. */
export function pageHeaderOf(bytes: Buffer): { header: PageHeader; length: number } {
  const reader = readerOf(bytes);
  const header = parquetHeader(reader);
  return { header, length: reader.offset };
}

export function decodePage(
  { metadata, path, isBinary = false }: ColumnChunk,
  header: PageHeader,
  body: Buffer,
  dictionary: DecodedArray | undefined,
): DecodedPage {
  const { type, codec, path_in_schema: pathInSchema } = metadata;
  const { data_page_header_v2: second, uncompressed_page_size: size } = header;
  const levels = second
    ? second.repetition_levels_byte_length + second.definition_levels_byte_length
    : 0;
  const stored = body.subarray(levels);
  const isPlain = codec === "UNCOMPRESSED" || second?.is_compressed === false || !stored.length;
  const plain = isPlain ? stored : compressors[codec]?.(stored, size - levels);
  if (!plain) throw new Error(`its compression, ${codec}, is not supported`);
  const present = getMaxDefinitionLevel(path);
  // The decoder trusts every length, and would hang on a wrong one.
  checkRuns(header, body, plain, present, getMaxRepetitionLevel(path));

  const { element } = path.at(-1) as SchemaTree;
  const decoder = {
    ...{ pathInSchema, type, element, codec, compressors: { [codec]: () => plain } },
    ...{ schemaPath: path, parsers: DEFAULT_PARSERS, utf8: !isBinary },
  };
  const page = readPage(readerOf(body), header, decoder, dictionary, 0);
  const { data = [], definitionLevels = [], repetitionLevels: repeats = [] } = page;
  const values =
    header.type === "DICTIONARY_PAGE"
      ? convert(data, decoder)
      : withNulls(data, definitionLevels, present);
  return { values, repeats, stored, plain };
}

function withNulls(values: DecodedArray, levels: ArrayLike<number>, present: number): DecodedArray {
  if (levels.length <= values.length) return values;
  let next = 0;
  return Array.from(levels, (level) => (level === present ? values[next++] : null));
}

function readerOf(bytes: Buffer): { view: DataView; offset: number } {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}
