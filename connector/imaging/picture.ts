import { boxId, fileOf, type ItemsOfFile, isBox, locate } from "./box.ts";
import type { BoxView } from "./box-views.ts";
import { type Decoded, decodeImage } from "./decode.ts";
import { decodeBoxes } from "./decode-boxes.ts";
import { BeyondDecoderError, DamagedFileError } from "./decode-errors.ts";
import {
  CorruptImageError,
  ImageError,
  UnseenImageError,
  unsupportedImage,
} from "./image-errors.ts";
import { type Fit, type Raster, toJpeg } from "./raster.ts";

const BLANK = "it is blank, as its samples are all the same, missing or transparent";
const ALL_OF_IT = { x: 0, y: 0, width: 1, height: 1 };

export type ReadImage = (image: string) => Promise<Buffer>;

/**
 * The one way from an item's id to its pixels. A problem with its file is returned. `view` says
 * how a box is shown, and means nothing for a whole image.
 */
export async function pictureOf(
  read: ReadImage,
  image: string,
  fit: Fit,
  view: BoxView = "crop",
): Promise<Raster | ImageError> {
  const pictures = await picturesOf(read, [image], fit, view);
  return pictures instanceof ImageError ? pictures : (pictures[0] as Raster);
}

/** As `pictureOf`, for items of one file, which is read and decoded once. */
export async function picturesOf(
  read: ReadImage,
  items: ItemsOfFile,
  fit: Fit,
  view: BoxView = "crop",
): Promise<Raster[] | ImageError> {
  const [image] = items;
  const boxes = items.map((id) => locate(id).box);
  const decode = async (file: Buffer): Promise<Decoded[]> => {
    if (boxes.every((box) => box !== undefined)) return decodeBoxes({ file, boxes, fit, view });
    const whole = await decodeImage(file, fit);
    return items.map(() => whole);
  };
  try {
    return await decode(await read(image)).then(
      (decoded) => (decoded[0]?.isBlank ? new UnseenImageError(image, BLANK) : decoded),
      (error: unknown) => explain(image, error),
    );
  } catch (error) {
    if (error instanceof ImageError) return error;
    throw error;
  }
}

/**
 * A question's items as they are drawn. Among boxes, a planted example gets a frame too: without
 * one it would give itself away, and have no subject by the question's rule.
 */
export function framedAlike(
  read: ReadImage,
  items: readonly string[],
): { read: ReadImage; items: readonly string[] } {
  if (!items.some(isBox)) return { read, items };
  return {
    read: (id) => read(items.includes(id) ? id : fileOf(id)),
    items: items.map((id) => (isBox(id) ? id : boxId(id, ALL_OF_IT))),
  };
}

export async function jpegOf(
  read: ReadImage,
  image: string,
  fit: Fit,
  quality: number,
  view?: BoxView,
): Promise<Buffer | ImageError> {
  const picture = await pictureOf(read, image, fit, view);
  return picture instanceof ImageError ? picture : toJpeg(picture, quality);
}

function explain(image: string, error: unknown): ImageError {
  if (error instanceof BeyondDecoderError) return unsupportedImage(image, error);
  if (error instanceof DamagedFileError) return new UnseenImageError(image, error.message);
  return new CorruptImageError(image, error);
}
