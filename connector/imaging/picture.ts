import { decodeImage } from "./decode.ts";
import { BeyondDecoderError, DamagedFileError } from "./decode-errors.ts";
import {
  CorruptImageError,
  ImageError,
  UnseenImageError,
  unsupportedImage,
} from "./image-errors.ts";
import { type Fit, type Raster, toJpeg } from "./raster.ts";

const BLANK = "it is blank, as its samples are all the same, missing or transparent";

export type ReadImage = (image: string) => Promise<Buffer>;

/** The one way from an image's id to its pixels. A problem with that image is returned. */
export async function pictureOf(
  read: ReadImage,
  image: string,
  fit: Fit,
): Promise<Raster | ImageError> {
  try {
    return await decodeImage(await read(image), fit).then(
      (decoded) => (decoded.isBlank ? new UnseenImageError(image, BLANK) : decoded),
      (error: unknown) => explain(image, error),
    );
  } catch (error) {
    if (error instanceof ImageError) return error;
    throw error;
  }
}

export async function jpegOf(
  read: ReadImage,
  image: string,
  fit: Fit,
  quality: number,
): Promise<Buffer | ImageError> {
  const picture = await pictureOf(read, image, fit);
  return picture instanceof ImageError ? picture : toJpeg(picture, quality);
}

function explain(image: string, error: unknown): ImageError {
  if (error instanceof BeyondDecoderError) return unsupportedImage(image, error);
  if (error instanceof DamagedFileError) return new UnseenImageError(image, error.message);
  return new CorruptImageError(image, error);
}
