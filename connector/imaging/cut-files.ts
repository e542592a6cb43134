// Files that lack their last bytes. Browsers show them, so people seldom know that they have any.
import sharp from "sharp";
import { SHARP_LIMITS } from "./limits.ts";
import type { ImageFormat } from "./signatures.ts";
import { TiffTags } from "./tiff-tags.ts";

/** With more than this missing, a labeler may not see what the picture shows. */
const MOST_PIXELS_MISSING = 0.1;
const MOST_BYTES_MISSING = 0.05;
/** Until then, a progressive JPEG is a blur. */
const FEWEST_SCANS = 6;
const SURVEY_SIDE = 200;

/** The file with an end put on, which a decoder takes only if little was missing. */
export function completed(file: Buffer, format: ImageFormat): Buffer | undefined {
  if (format === "JPEG") return Buffer.concat([file, Buffer.from([0xff, 0xd9])]);
  if (format === "PNG" || format === "GIF") return undefined;
  // Zeros in place of a part of the directory would point at other bytes than the pixels.
  if (format === "TIFF" && !TiffTags.of(file)) return undefined;
  return Buffer.concat([file, Buffer.alloc(Math.ceil(file.length * MOST_BYTES_MISSING))]);
}

/** Whether a decoder that goes on after an error gives nearly all of the picture. */
export async function isMostlyThere(file: Buffer, format: ImageFormat): Promise<boolean> {
  if (format !== "JPEG" && format !== "PNG" && format !== "GIF") return false;
  const image = sharp(file, { ...SHARP_LIMITS, failOn: "none" });
  if (format === "JPEG" && (await image.metadata()).isProgressive) {
    return countScans(file) >= FEWEST_SCANS;
  }
  const { data, info } = await image
    .resize(SURVEY_SIDE, SURVEY_SIDE, { fit: "fill", kernel: "nearest" })
    .raw()
    .toBuffer({ resolveWithObject: true });
  // The decoder fills what is missing with one colour.
  const rowBytes = SURVEY_SIDE * info.channels;
  const filler = data.subarray(-info.channels);
  const isFiller = (at: number): boolean => filler.equals(data.subarray(at, at + info.channels));
  let missing = 0;
  for (let column = 0; column < rowBytes; column += info.channels) {
    for (let at = data.length - rowBytes + column; at >= 0 && isFiller(at); at -= rowBytes) {
      missing++;
    }
  }
  return missing <= SURVEY_SIDE ** 2 * MOST_PIXELS_MISSING;
}

function countScans(file: Buffer): number {
  const marker = Buffer.from([0xff, 0xda]);
  let scans = 0;
  for (let at = file.indexOf(marker); at >= 0; at = file.indexOf(marker, at + 2)) scans++;
  return scans;
}
