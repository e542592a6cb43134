import pLimit from "p-limit";
import sharp, { type FailOnOptions, type Sharp } from "sharp";
import { messageOf } from "../errors.ts";
import { completed, isMostlyThere } from "./cut-files.ts";
import { BeyondDecoderError, DamagedFileError, tooManyPixels } from "./decode-errors.ts";
import { decodeInChild } from "./decoder-pool.ts";
import { scaleInto } from "./framing.ts";
import { MAX_PIXELS, SHARP_LIMITS } from "./limits.ts";
import { type Range, render, renderingOf, withVisibleContrast } from "./own-range.ts";
import {
  type Fit,
  fitted,
  fromRaster,
  type Raster,
  type Size,
  toFittedRaster,
  toRaster,
} from "./raster.ts";
import { holdsMeasurements, readSamples } from "./samples.ts";
import { formatOf, type ImageFormat } from "./signatures.ts";
import { TiffTags } from "./tiff-tags.ts";

const READ_BY_SHARP: readonly ImageFormat[] = ["JPEG", "PNG", "GIF", "WebP", "TIFF", "AVIF"];
const READ_IN_CHILD: readonly ImageFormat[] = ["HEIC", "BMP"];

/** How decoders word a failure that is theirs, and not the file's. */
const DECODER_FAULT =
  /memory|allocation|not (configured|implemented|supported)|unsupported (?!image format|marker)|data precision|limit|too (large|big|many)|out of range/i;
/** A file that ends within these holds no pixel. */
const HEADER_BYTES = 48;
/** Of the pixels that go into one of the result's, this many a side are averaged. */
const OVERSAMPLING = 3;

/** Each may take a gigabyte. */
const wholeDecodes = pLimit(2);

export interface Decoded extends Raster {
  /** It shows nothing, and is not simply a picture of one colour. */
  readonly isBlank?: boolean;
  /** It is shown by its own range. */
  readonly isRescaled?: boolean;
  /** The few 8-bit levels that were spread from black to white. */
  readonly stretch?: Range;
}

/**
 * Any image file as upright, opaque sRGB pixels, whole, inside the given box. Fails with a
 * BeyondDecoderError or a DamagedFileError, unless the file is no picture at all.
 */
export async function decodeImage(file: Buffer, fit: Fit): Promise<Decoded> {
  const format = formatOf(file);
  if (format === undefined) {
    throw new Error(`the file ${file.length === 0 ? "is empty" : "holds no known kind of image"}`);
  }
  if (!READ_BY_SHARP.includes(format) && !READ_IN_CHILD.includes(format)) {
    throw new BeyondDecoderError(`${format} files are not supported`);
  }
  try {
    return await decodeStrictly(file, format, fit);
  } catch (error) {
    if (error instanceof BeyondDecoderError) throw error;
    const message = messageOf(error).replace(/\n.*/s, "");
    if (message.includes("exceeds pixel limit")) throw tooManyPixels(MAX_PIXELS);
    if (file.length <= HEADER_BYTES) throw new Error("the file holds no more than a header");
    const salvaged = await salvage(file, format, fit).catch(() => undefined);
    if (salvaged) return salvaged;
    if (DECODER_FAULT.test(message)) throw new BeyondDecoderError(message);
    throw new DamagedFileError(`it is cut short or damaged (${message})`);
  }
}

/** The upright size, if the file's header gives it and parts of it can be decoded on their own. */
export async function sizeForParts(file: Buffer): Promise<Size | undefined> {
  const format = formatOf(file);
  if (format === undefined || !READ_BY_SHARP.includes(format)) return undefined;
  const header = await sharp(file, { ...SHARP_LIMITS, failOn: "none" })
    .metadata()
    .catch(() => undefined);
  return header?.autoOrient;
}

async function decodeStrictly(file: Buffer, format: ImageFormat, fit: Fit): Promise<Decoded> {
  if (format === "HEIC" || format === "BMP") {
    return withVisibleContrast(await decodeInChild({ format, file, fit }));
  }
  if (format !== "JPEG") return decodeWithSharp(file, format, fit, "error");
  // Cameras write files that draw a warning and are fine. But data that ends early is only a warning too.
  return decodeWithSharp(file, format, fit, "warning").catch((error: unknown) => {
    if (/premature end/i.test(messageOf(error))) throw error;
    return decodeWithSharp(file, format, fit, "error");
  });
}

async function salvage(file: Buffer, format: ImageFormat, fit: Fit): Promise<Decoded | undefined> {
  const whole = completed(file, format);
  const decoded = whole && (await decodeStrictly(whole, format, fit).catch(() => undefined));
  if (decoded) return decoded;
  if (!(await isMostlyThere(file, format))) return undefined;
  return decodeWithSharp(file, format, fit, "none");
}

async function decodeWithSharp(
  file: Buffer,
  format: ImageFormat,
  fit: Fit,
  failOn: FailOnOptions,
): Promise<Decoded> {
  const tags = format === "TIFF" ? TiffTags.of(file) : undefined;
  // Without `unlimited`, a TIFF's strip may not be larger than 50 MB.
  const options = { ...SHARP_LIMITS, autoOrient: true, failOn, unlimited: tags !== undefined };
  const image = sharp(file, options);
  // A dark part of a photograph is no mask.
  const visible = async (raster: Raster): Promise<Raster> =>
    fit.part ? raster : withVisibleContrast(raster);
  const asItIs = async (): Promise<Raster> => visible(await toFittedRaster(image, fit));
  if (format === "JPEG") return asItIs();
  if (!tags || !holdsMeasurements(tags)) {
    const { depth, hasAlpha, space } = await image.metadata();
    if (space === "cmyk" || (tags && !hasAlpha) || (depth === "uchar" && !hasAlpha)) {
      return asItIs();
    }
    const cutOut = depth === "uchar" && (await asCutOut(image.clone(), fit));
    if (cutOut) return visible(cutOut);
  }
  return wholeDecodes(async () => {
    const samples = await readSamples(file, tags, failOn);
    const rendering = renderingOf(samples);
    const { isBlank, isRescaled } = rendering;
    if (rendering.isOrdinary) return { ...(await toFittedRaster(image, fit)), isBlank };
    const { part, ...room } = fit;
    const step = Math.floor(1 / scaleInto(part ?? samples, room) / OVERSAMPLING);
    const raster = await render(samples, rendering, Math.max(1, step), part);
    return { ...(await toFittedRaster(fromRaster(raster), room)), isBlank, isRescaled };
  });
}

/** The quick way for a picture with plain transparency. Undefined if its alpha needs a closer look. */
async function asCutOut(image: Sharp, fit: Fit): Promise<Raster | undefined> {
  const { data, info } = await fitted(image, fit)
    .toColourspace("srgb")
    .raw()
    .toBuffer({ resolveWithObject: true });
  let lead = 0;
  for (let at = 3; at < data.length; at += 4) {
    const alpha = data[at] ?? 0;
    if (alpha > 0) lead += alpha >= 254 ? 1 : -1;
  }
  return lead > 0 ? toRaster(sharp(data, { raw: { ...info, premultiplied: false } })) : undefined;
}
