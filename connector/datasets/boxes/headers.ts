import sharp from "sharp";
import { formatOf } from "../../imaging/signatures.ts";
import type { Dataset } from "../dataset.ts";
import { MAX_IMAGE_BYTES } from "../limits.ts";
import type { Size } from "./scene.ts";

/** Enough for the EXIF data of nearly any JPEG. */
const START_BYTES = 96 << 10;

export interface Header {
  /** As viewers show it. */
  readonly upright: Size;
  /** EXIF's: 1 is none, and from 5 on, width and height change places. */
  readonly orientation: number;
}

/** Undefined if the image cannot be read, which is said when it is to be shown. */
export async function headerAt(source: Dataset, image: string): Promise<Header | undefined> {
  try {
    const bytes = await source.shelf?.bytesOf(image);
    if (!bytes) return await headerOf(await source.read(image));
    const start = await bytes.read(0, Math.min(bytes.size, START_BYTES));
    const isEnough = start.length === bytes.size || formatOf(start) === "JPEG";
    const header = isEnough ? await headerOf(start) : undefined;
    return header ?? (await headerOf(await bytes.read(0, Math.min(bytes.size, MAX_IMAGE_BYTES))));
  } catch {
    return undefined;
  }
}

/** Decodes no pixel. */
export async function headerOf(file: Buffer): Promise<Header | undefined> {
  const format = formatOf(file);
  if (format === "BMP" && file.length >= 26) {
    const upright = { width: file.readInt32LE(18), height: Math.abs(file.readInt32LE(22)) };
    return { upright, orientation: 1 };
  }
  if (!["JPEG", "PNG", "GIF", "WebP", "TIFF", "AVIF", "HEIC"].includes(format ?? ""))
    return undefined;
  try {
    const found = await sharp(file, { failOn: "none", limitInputPixels: false }).metadata();
    return { upright: found.autoOrient, orientation: found.orientation ?? 1 };
  } catch {
    return undefined;
  }
}
