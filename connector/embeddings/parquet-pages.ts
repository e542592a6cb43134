import type { ColumnMetaData, DecodedArray, FileMetaData, PageHeader, SchemaTree } from "hyparquet";
import { getSchemaPath } from "hyparquet/src/schema.js";
import { type DecodedPage, decodePage, pageHeaderOf } from "../datasets/archives/decode-page.ts";
import { MAX_PARQUET_PAGE_BYTES } from "../datasets/limits.ts";
import type { BinaryFile } from "./vector-file.ts";

const MAX_HEADER_BYTES = 1 << 16;

export type Page = Pick<DecodedPage, "values" | "repeats">;

/** A column, a page at a time: by default pyarrow puts a million rows in one row group. */
export async function* pagesOf(
  file: BinaryFile,
  { schema, row_groups: groups }: FileMetaData,
  { path: names }: SchemaTree,
): AsyncGenerator<Page> {
  const path = getSchemaPath(schema, names);
  const isColumn = (chunk?: ColumnMetaData): boolean =>
    chunk?.path_in_schema.join("\0") === names.join("\0");
  for (const { columns } of groups) {
    const metadata = columns.find(({ meta_data }) => isColumn(meta_data))?.meta_data;
    if (!metadata) throw new Error(`a row group lacks the column ${names.join(".")}`);
    let at = Number(metadata.dictionary_page_offset || metadata.data_page_offset);
    const end = at + Number(metadata.total_compressed_size);
    let dictionary: DecodedArray | undefined;
    while (at < end && metadata.num_values > 0) {
      const start = await file.read(at, Math.min(MAX_HEADER_BYTES, end - at));
      const { header, length } = pageHeaderOf(start);
      checkSizes(header, metadata);
      const body = await file.read(at + length, header.compressed_page_size);
      at += length + header.compressed_page_size;
      const page = decodePage({ metadata, path }, header, body, dictionary);
      if (header.type === "DICTIONARY_PAGE") dictionary = page.values;
      else yield page;
    }
  }
}

function checkSizes(header: PageHeader, { num_values: inColumn }: ColumnMetaData): void {
  const { dictionary_page_header: entries, uncompressed_page_size: size } = header;
  if (!(header.compressed_page_size >= 0)) throw new Error("a page has no size");
  const count = (header.data_page_header ?? header.data_page_header_v2 ?? entries)?.num_values;
  if (!(size <= MAX_PARQUET_PAGE_BYTES && Number(count) <= (entries ? size : inColumn)))
    throw new Error("a page is too large");
}
