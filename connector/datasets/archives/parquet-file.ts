import {
  type ColumnMetaData,
  type DecodedArray,
  type FileMetaData,
  type PageHeader,
  parquetMetadataAsync,
  parquetSchema,
  type SchemaTree,
} from "hyparquet";
import { isMapping } from "../../is-mapping.ts";
import { quote } from "../../phrases.ts";
import { MAX_PARQUET_PAGE_BYTES } from "../limits.ts";
import { checkEntryCount, malformed, pastLimit } from "./archive.ts";
import { type ByteSource, ReadAhead } from "./byte-source.ts";
import { decodePage, pageHeaderOf } from "./decode-page.ts";
import type { PageCache } from "./page-cache.ts";
import { type PageBody, PageMap } from "./page-map.ts";

/** A column of the file, or a field of one: `image.bytes`. */
export interface Column {
  readonly name: string;
  readonly position: number;
  /** From the schema's root to this column. */
  readonly path: SchemaTree[];
  /** Bytes that are not declared to be text. */
  readonly isBinary: boolean;
  /** In how many lists its values lie. Only columns in none can be read. */
  readonly depth: number;
}

interface Page {
  readonly header: PageHeader;
  /** Of its body. */
  readonly offset: number;
  readonly firstRow: number;
  /** Once it has been decoded, if it allows one. */
  map?: PageMap | undefined;
}

interface Chunk {
  readonly dictionary: Page | undefined;
  readonly pages: readonly Page[];
}

const SMALL_CHUNK = 65_536;

type Read = (position: number, length: number) => Promise<Buffer>;

/** Reads a parquet file by the page, the least that can be decoded. */
export class ParquetFile {
  readonly columns: Column[] = [];
  /** How many rows each row group has. */
  readonly groups: readonly number[];
  readonly #source: ByteSource;
  readonly #metadata: FileMetaData;
  readonly #features: unknown;
  readonly #chunks = new Map<ColumnMetaData, Chunk>();

  private constructor(source: ByteSource, metadata: FileMetaData) {
    this.#source = source;
    this.#metadata = metadata;
    this.groups = metadata.row_groups.map(({ num_rows }) => Number(num_rows));
    if (!this.groups.every((rows) => rows >= 0)) throw new Error("a row group has no size");
    checkEntryCount(
      source,
      this.groups.reduce((sum, rows) => sum + rows, 0),
    );
    this.#addColumns([parquetSchema(metadata)]);
    const notes = metadata.key_value_metadata?.find(({ key }) => key === "huggingface")?.value;
    this.#features = notes && JSON.parse(notes)?.info?.features;
  }

  static async open(source: ByteSource): Promise<ParquetFile> {
    const slice = async (start: number, end = source.size): Promise<ArrayBuffer> =>
      new Uint8Array(await source.read(start, end - start)).buffer;
    try {
      const file = { byteLength: source.size, slice };
      return new ParquetFile(source, await parquetMetadataAsync(file, { geoparquet: false }));
    } catch (error) {
      throw malformed(source, error, "or cut off");
    }
  }

  /** Of one row group. The numbers of a Hugging Face ClassLabel come as its names. */
  async values(column: Column, group: number): Promise<unknown[]> {
    const values: unknown[] = [];
    await this.#forEachValue(column, group, (value) => values.push(value));
    const names = this.#classNames(column);
    if (!names) return values;
    return values.map((value) => (value === null ? null : (names[Number(value)] ?? null)));
  }

  /** For each row of a group, whether it has a value. The file's statistics mostly say. */
  async presence(column: Column, group: number): Promise<boolean[]> {
    const rows = this.groups[group] ?? 0;
    const { statistics, total_compressed_size: size } = this.#chunkOf(column, group);
    // Without them, a small column is read, and a large one is taken to be full.
    const nulls = Number(statistics?.null_count ?? (size < SMALL_CHUNK ? -1 : 0));
    if (nulls === 0 || nulls === rows) return new Array<boolean>(rows).fill(nulls === 0);
    const present: boolean[] = [];
    await this.#forEachValue(column, group, (value) => present.push(value !== null));
    return present;
  }

  /** One cell, from its page and that page's dictionary. */
  async value(column: Column, group: number, row: number, cache: PageCache): Promise<unknown> {
    const metadata = this.#chunkOf(column, group);
    const read: Read = (position, length) => this.#source.read(position, length);
    const chunk = this.#chunks.get(metadata) ?? (await this.#findPages(metadata, group, read));
    this.#chunks.set(metadata, chunk);
    const page = chunk.pages.findLast(({ firstRow }) => firstRow <= row);
    if (!page) return null;
    const valueIn = async (one: Page, index: number, dictionary?: unknown[]): Promise<unknown> => {
      const load = async (): Promise<unknown[]> => {
        const { values, body } = await this.#decode(column, metadata, one, read, dictionary);
        one.map = body && PageMap.of(body, values);
        return one.map ? [] : values;
      };
      const values = one.map ? [] : await cache.get(one, one.header.uncompressed_page_size, load);
      return one.map ? one.map.read(index, this.#source) : values[index];
    };
    const { encoding } = page.header.data_page_header ?? page.header.data_page_header_v2 ?? {};
    if (!chunk.dictionary || !encoding?.endsWith("DICTIONARY")) {
      return valueIn(page, row - page.firstRow);
    }
    // Cached as positions, so that a small page does not keep a large dictionary alive.
    const { num_values: length = 0 } = chunk.dictionary.header.dictionary_page_header ?? {};
    const positions = Array.from({ length }, (_, position) => position);
    const position = await valueIn(page, row - page.firstRow, positions);
    return typeof position === "number" ? valueIn(chunk.dictionary, position) : null;
  }

  async #forEachValue(column: Column, group: number, use: (value: unknown) => void): Promise<void> {
    try {
      const metadata = this.#chunkOf(column, group);
      const { start, end } = rangeOf(metadata);
      const bytes = new ReadAhead(this.#source);
      const read: Read = (position, length) => bytes.read(position, length);
      await read(start, Math.min(end - start, this.#source.requestCost));
      const chunk = await this.#findPages(metadata, group, read);
      const dictionary =
        chunk.dictionary && (await this.#decode(column, metadata, chunk.dictionary, read)).values;
      for (const page of chunk.pages) {
        const { values } = await this.#decode(column, metadata, page, read, dictionary);
        for (const value of values) use(value);
      }
    } catch (error) {
      const place = `in the column ${quote(column.name)} of row group ${group + 1}`;
      throw malformed(this.#source, error, place);
    }
  }

  async #findPages(metadata: ColumnMetaData, group: number, read: Read): Promise<Chunk> {
    const { start, end } = rangeOf(metadata);
    if (end > this.#source.size) throw new Error("it lies beyond the end of the file");
    const pages: Page[] = [];
    let dictionary: Page | undefined;
    let firstRow = 0;
    for (let position = start; position < end && firstRow < (this.groups[group] ?? 0); ) {
      const page = { ...(await headerAt(position, end, read)), firstRow };
      const { header, offset } = page;
      position = offset + header.compressed_page_size;
      if (!(position >= offset && position <= end)) throw new Error("a page has a wrong size");
      if ((header.dictionary_page_header?.num_values ?? 0) > header.uncompressed_page_size) {
        throw new Error("a dictionary has more values than bytes");
      }
      if (header.type === "DICTIONARY_PAGE") dictionary = page;
      const rows = (header.data_page_header ?? header.data_page_header_v2)?.num_values ?? 0;
      if (rows > 0) pages.push(page);
      firstRow += rows;
    }
    if (firstRow !== this.groups[group]) throw new Error("it has a wrong number of rows");
    return { dictionary, pages };
  }

  /** A value or null for each row of a page, or the values of a dictionary. */
  async #decode(
    column: Column,
    metadata: ColumnMetaData,
    { header, offset }: Page,
    read: Read,
    dictionary?: DecodedArray,
  ): Promise<{ values: unknown[]; body: PageBody | undefined }> {
    if (
      Math.max(header.uncompressed_page_size, header.compressed_page_size) > MAX_PARQUET_PAGE_BYTES
    ) {
      const problem = `has a page larger than the limit of ${MAX_PARQUET_PAGE_BYTES / 1e6} MB`;
      throw pastLimit(this.#source, problem, "Write it with row groups of about 100 images.");
    }
    const bytes = await read(offset, header.compressed_page_size);
    const { values, stored, plain } = decodePage(
      { ...column, metadata },
      header,
      bytes,
      dictionary,
    );
    const canBeMapped = plain === stored || metadata.codec === "SNAPPY";
    const body = { offset: offset + bytes.length - stored.length, stored, plain };
    return { values: Array.from<unknown>(values), body: canBeMapped ? body : undefined };
  }

  #chunkOf({ position }: Column, group: number): ColumnMetaData {
    const metadata = this.#metadata.row_groups[group]?.columns[position]?.meta_data;
    if (metadata) return metadata;
    throw malformed(this.#source, "a column is missing or encrypted", `in row group ${group + 1}`);
  }

  #addColumns(path: SchemaTree[]): void {
    const { children, element, path: names } = path.at(-1) as SchemaTree;
    for (const child of children) this.#addColumns([...path, child]);
    if (children.length > 0 || path.length === 1) return;
    this.columns.push({
      name: names.join("."),
      position: this.columns.length,
      path,
      isBinary: element.type === "BYTE_ARRAY" && !element.converted_type && !element.logical_type,
      depth: path.slice(1).filter((part) => part.element.repetition_type === "REPEATED").length,
    });
  }

  #classNames({ path }: Column): unknown[] | undefined {
    let feature = this.#features;
    for (const { element } of path.slice(1)) feature = isMapping(feature) && feature[element.name];
    const names = isMapping(feature) && feature._type === "ClassLabel" && feature.names;
    return Array.isArray(names) ? names : undefined;
  }
}

function rangeOf(metadata: ColumnMetaData): { start: number; end: number } {
  const start = Number(metadata.dictionary_page_offset || metadata.data_page_offset);
  return { start, end: start + Number(metadata.total_compressed_size) };
}

/** A header does not say how long it is, and its statistics may hold two whole images. */
async function headerAt(
  position: number,
  end: number,
  read: Read,
): Promise<{ header: PageHeader; offset: number }> {
  for (let length = 1024; ; length *= 32) {
    const bytes = await read(position, Math.min(length, end - position));
    try {
      const { header, length: size } = pageHeaderOf(bytes);
      // The statistics would keep all that was read alive.
      delete header.data_page_header?.statistics;
      delete header.data_page_header_v2?.statistics;
      return { header, offset: position + size };
    } catch (error) {
      if (length >= Math.min(end - position, 32e6)) throw error;
    }
  }
}
