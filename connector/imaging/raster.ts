import sharp, { type Sharp } from "sharp";

const CHANNELS = 3;
/** Below this scale, a JPEG is decoded at a fraction of its size, unless it is cut first. */
const SHRUNK_ON_LOAD = 1 / 3;

/** A neutral grey leaves skin tones alone, and both black and white drawings show on it. */
export const BACKDROP = { r: 208, g: 208, b: 208 };

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A part of a picture, in pixels. */
export interface Area extends Size {
  readonly left: number;
  readonly top: number;
}

export interface Part extends Area {
  readonly whole: Size;
}

/** Uncompressed 8-bit RGB pixels. */
export interface Raster extends Size {
  readonly data: Buffer;
}

/** A box to scale an image into. */
export interface Fit extends Size {
  /** Only this much of the upright image, at just this size. */
  readonly part?: Part;
  /** Whether a smaller image is scaled up to the box. */
  readonly enlarge: boolean;
}

export function blankRaster(width: number, height: number, grey: number): Raster {
  return { data: Buffer.alloc(width * height * CHANNELS, grey), width, height };
}

export async function toRaster(image: Sharp): Promise<Raster> {
  const { data, info } = await image
    .flatten({ background: BACKDROP })
    .toColourspace("srgb")
    .raw({ depth: "uchar" })
    .toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}

export function fitted(image: Sharp, { width, height, enlarge, part }: Fit): Sharp {
  if (!part) return image.resize(width, height, { fit: "inside", withoutEnlargement: !enlarge });
  const { whole, ...area } = part;
  const [across, down] = [width / area.width, height / area.height];
  if (Math.max(across, down) > SHRUNK_ON_LOAD) {
    return image.extract(area).resize(width, height, { fit: "fill" });
  }
  const [left, top] = [Math.round(area.left * across), Math.round(area.top * down)];
  const wide = Math.max(left + width, Math.round(whole.width * across));
  const high = Math.max(top + height, Math.round(whole.height * down));
  return image.resize(wide, high, { fit: "fill" }).extract({ left, top, width, height });
}

export function toFittedRaster(image: Sharp, fit: Fit): Promise<Raster> {
  return toRaster(fitted(image, fit));
}

export function fromRaster({ data, width, height }: Raster): Sharp {
  return sharp(data, { raw: { width, height, channels: CHANNELS } });
}

/** Copying rows is several times faster than sharp's `composite`, which blends every layer. */
export function paste(source: Raster, target: Raster, left: number, top: number): void {
  const rowBytes = source.width * CHANNELS;
  for (let row = 0; row < source.height; row++) {
    const offset = ((top + row) * target.width + left) * CHANNELS;
    source.data.copy(target.data, offset, row * rowBytes, (row + 1) * rowBytes);
  }
}

export function cropped(source: Raster, { left, top, width, height }: Area): Raster {
  if (width === source.width && height === source.height) return source;
  const rowBytes = width * CHANNELS;
  const data = Buffer.allocUnsafe(rowBytes * height);
  for (let row = 0; row < height; row++) {
    const offset = ((top + row) * source.width + left) * CHANNELS;
    source.data.copy(data, row * rowBytes, offset, offset + rowBytes);
  }
  return { data, width, height };
}

export function fillGrey(target: Raster, { left, top, width, height }: Area, grey: number): void {
  for (let row = top; row < top + height; row++) {
    const offset = (row * target.width + left) * CHANNELS;
    target.data.fill(grey, offset, offset + width * CHANNELS);
  }
}

export function toJpeg(raster: Raster, quality: number): Promise<Buffer> {
  return fromRaster(raster).jpeg({ quality, optimiseCoding: false }).toBuffer();
}
