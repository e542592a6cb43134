import sharp, { type Sharp } from "sharp";
import { type Raster, toRaster } from "./raster.ts";

export interface Fit {
  readonly width: number;
  readonly height: number;
  /** Whether a smaller image is scaled up to the box. */
  readonly enlarge: boolean;
}

const JPEG_SIGNATURE = Buffer.from([0xff, 0xd8]);

/** Any image file as upright, opaque sRGB pixels, whole, inside the given box. */
export async function decodeImage(file: Buffer, { width, height, enlarge }: Fit): Promise<Raster> {
  // Cameras write files that draw a decoder's warning and are fine; truncated ones still fail.
  const image = sharp(file, { autoOrient: true, failOn: "error" });
  const gain = await gainFor(file, image);
  if (gain > 1) image.linear(gain, 0);
  return toRaster(image.resize(width, height, { fit: "inside", withoutEnlargement: !enlarge }));
}

/** Sensors store 10 or 12 bits in 16-bit files, which look black unless they are stretched. */
async function gainFor(file: Buffer, image: Sharp): Promise<number> {
  if (file.subarray(0, 2).equals(JPEG_SIGNATURE)) return 1;
  const { depth, hasAlpha } = await image.metadata();
  if (depth !== "ushort" || hasAlpha) return 1;
  const { channels } = await image.stats();
  const bits = Math.ceil(Math.log2(Math.max(...channels.map(({ max }) => max)) + 1));
  return bits <= 12 ? 2 ** (16 - Math.max(bits, 8)) : 1;
}
