import { messageOf, UserError } from "../../errors.ts";
import { formatNumber } from "../../format.ts";
import { quote } from "../../phrases.ts";
import { MAX_ARCHIVE_ENTRIES } from "../limits.ts";
import type { Cells, Fields } from "../place/fields.ts";
import type { Reason } from "../place/other-files.ts";
import type { ByteSource } from "./byte-source.ts";
import type { PageCache } from "./page-cache.ts";

export interface Entry {
  /** A relative path with forward slashes. */
  readonly name: string;
  /** Unpacked, where the index says. */
  readonly size?: number;
  /** Why it cannot be read. */
  readonly unread?: Reason;
  /** The wanted fields of an image's row, or of a side file, where they came with the index. */
  readonly cells?: Cells;
}

/** A file that holds many. It keeps nothing open. */
export interface Archive<Own extends Entry = Entry> {
  readonly entries: readonly Own[];
  /** Whether every entry that can be read is an image, whatever its name. */
  readonly isAllImages?: boolean;
  /** Whether the file seems to lack its end. */
  readonly isCutOff?: boolean;
  read(entry: Own): Promise<Buffer>;
  stamp(entry: Own): string;
}

export interface ArchiveOptions {
  readonly fields: Fields;
  readonly imageField: string | undefined;
  readonly pages: PageCache;
}

export type ArchiveFormat = "zip" | "tar" | "parquet";
type OpenArchive = (source: ByteSource, options: ArchiveOptions) => Promise<Archive>;

/** Loaded on demand: most datasets need none. */
const READERS: Readonly<Record<ArchiveFormat, () => Promise<OpenArchive>>> = {
  zip: async () => (await import("./zip.ts")).openZip,
  tar: async () => (await import("./tar.ts")).openTar,
  parquet: async () => (await import("./parquet-images.ts")).openParquetImages,
};

export function formatByName(name: string): ArchiveFormat | undefined {
  return /\.(zip|tar|parquet)$/i.exec(name)?.[1]?.toLowerCase() as ArchiveFormat | undefined;
}

/** Names mislead: many a `.tar` is compressed, and a download may have no extension. */
export async function formatByContent(
  source: ByteSource,
): Promise<ArchiveFormat | "compressed" | undefined> {
  const start = await source.read(0, Math.min(source.size, 512));
  if (start.toString("latin1", 257, 262) === "ustar") return "tar";
  const magic = start.toString("hex", 0, 4);
  if (magic === "504b0304" || magic === "504b0506") return "zip";
  if (magic === "50415231") return "parquet";
  return /^(1f8b|425a68|fd377a58|28b52ffd)/.test(magic) ? "compressed" : undefined;
}

export async function openArchive(
  format: ArchiveFormat,
  source: ByteSource,
  options: ArchiveOptions,
): Promise<Archive> {
  const open = await READERS[format]();
  const list = (): Promise<Archive> => open(source, options);
  return (source.hold?.(list) ?? list()).catch((error: unknown) => {
    throw malformed(source, error);
  });
}

/** `problem` is a text, or what a library threw. */
export function malformed({ name }: ByteSource, problem: unknown, place = ""): UserError {
  if (problem instanceof UserError) return problem;
  return new UserError(
    "malformed-archive",
    `${name} is damaged${place && ` ${place}`}: ${messageOf(problem).replace(/\.$/, "")}.`,
    "Download or copy it again. If it does not belong to the dataset, name it in dataset.exclude.",
  );
}

export function at(entry: string): string {
  return `at the entry ${quote(entry)}`;
}

export function pastLimit({ name }: ByteSource, problem: string, remedy: string): UserError {
  return new UserError(
    "archive-too-large",
    `${name} ${problem}.`,
    `${remedy} If it does not belong to the dataset, name it in dataset.exclude.`,
  );
}

export function checkEntryCount(source: ByteSource, count: number): void {
  if (count <= MAX_ARCHIVE_ENTRIES) return;
  const problem = `has more than the limit of ${formatNumber(MAX_ARCHIVE_ENTRIES)} entries`;
  throw pastLimit(source, problem, "Split it into shards.");
}
