import { UserError } from "../errors.ts";

/** For one image, from a disk or a server. */
export const MAX_IMAGE_BYTES = 200e6;
/** For a manifest, a truth table or a table of predictions. */
export const MAX_TABLE_BYTES = 500e6;
/** For the labels beside one image. */
export const MAX_SIDE_FILE_BYTES = 1e6;
/** For one zip, tar or parquet file. */
export const MAX_ARCHIVE_ENTRIES = 2_000_000;
/** How many times its size a zip file may unpack to, once that is more than `ZIP_RATIO_FROM_BYTES`. */
export const MAX_ZIP_RATIO = 200;
export const ZIP_RATIO_FROM_BYTES = 200e6;
export const MAX_PARQUET_PAGE_BYTES = 500e6;
/** For one download, with its redirects. */
export const MAX_DOWNLOAD_MS = 120_000;
/** For a server that sends nothing. */
export const MAX_SILENCE_MS = 20_000;

export function imageTooLarge(name: string, maxBytes = MAX_IMAGE_BYTES): UserError {
  return new UserError(
    "file-too-large",
    `The image ${name} is larger than the limit of ${maxBytes / 1e6} MB.`,
    "Replace it with a smaller copy, or take it out of the dataset.",
  );
}

/** Stops reading, and so closes the stream, as soon as the limit is passed. */
export async function readUpTo(
  chunks: AsyncIterable<Buffer>,
  maxBytes: number,
  onChunk?: () => void,
): Promise<Buffer | undefined> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > maxBytes) return undefined;
    parts.push(chunk);
    onChunk?.();
  }
  return Buffer.concat(parts);
}
