import sharp from "sharp";
import { z } from "zod";
import type { Fit, Raster } from "../../imaging/raster.ts";

const LARGEST_SIDE = 2048;
/** What the processors of CLIP and ConvNeXt assume where their file is silent. */
const DEFAULT_SIDE = 224;
const CONVNEXT_WHOLE_FROM = 384;

interface Size {
  readonly width: number;
  readonly height: number;
}

/** From a picture to a model's input. */
export interface Preprocessing extends Size {
  /** The picture is scaled to this size, or until its shorter side has this length. Its middle is kept. */
  readonly scaleTo: Size | number;
  readonly kernel: "nearest" | "lanczos3" | "linear" | "cubic";
  /** By channel of the input: where in RGB it comes from, and its value as `level * gain + offset`. */
  readonly channels: readonly { source: number; gain: number; offset: number }[];
}

const side = z.number().min(1).max(LARGEST_SIDE);
const size = z.union([
  side,
  z.object({ width: side, height: side }),
  z.object({ shortest_edge: side }).transform(({ shortest_edge }) => ({ shortest: shortest_edge })),
]);
const byChannel = z.union([z.number(), z.array(z.number()).length(3)]).nullish();

/** preprocessor_config.json, as the transformers library writes it. */
export const preprocessorSchema = z.object({
  size: size.nullish(),
  crop_size: size.nullish(),
  crop_pct: z.number().min(0.1).max(1).nullish(),
  do_center_crop: z.boolean().nullish(),
  do_rescale: z.boolean().nullish(),
  rescale_factor: z.number().nullish(),
  do_normalize: z.boolean().nullish(),
  do_flip_channel_order: z.boolean().nullish(),
  image_mean: byChannel,
  image_std: byChannel,
  resample: z.number().nullish(),
});

type Config = z.output<typeof preprocessorSchema>;

/** With `wholeAt`, the whole picture is scaled to that square, whatever sizes the config has. */
export function preprocessingOf(config: Config, wholeAt: number | undefined): Preprocessing {
  const scale = config.do_rescale === false ? 1 : (config.rescale_factor ?? 1 / 255);
  const channels = [0, 1, 2].map((channel) => {
    const of = (values: Config["image_mean"], otherwise: number): number =>
      (config.do_normalize !== false && (Array.isArray(values) ? values[channel] : values)) ||
      otherwise;
    const [mean, deviation] = [of(config.image_mean, 0), of(config.image_std, 1)];
    const source = config.do_flip_channel_order ? 2 - channel : channel;
    return { source, gain: scale / deviation, offset: -mean / deviation };
  });
  const kernel = (["nearest", "lanczos3", "linear"] as const)[config.resample ?? 2] ?? "cubic";
  return { ...geometryOf(wholeAt ? { size: wholeAt } : config), kernel, channels };
}

function geometryOf(config: Config): Size & Pick<Preprocessing, "scaleTo"> {
  const size = config.size ?? DEFAULT_SIDE;
  const input = asSize(size);
  if (config.crop_pct) {
    const isWhole = input.width >= CONVNEXT_WHOLE_FROM;
    return { ...input, scaleTo: isWhole ? input : Math.floor(input.width / config.crop_pct) };
  }
  const crop = config.do_center_crop !== false && config.crop_size;
  // A bare number is the shorter side where there is a crop, and otherwise both sides.
  const keepsShape = typeof size === "number" ? Boolean(crop) : "shortest" in size;
  return { ...(crop ? asSize(crop) : input), scaleTo: keepsShape ? input.width : input };
}

function asSize(size: NonNullable<Config["size"]>): Size {
  if (typeof size === "number") return { width: size, height: size };
  return "shortest" in size ? asSize(size.shortest) : size;
}

/** Large enough for a picture up to twice as long as it is wide to lose nothing. */
export function fitFor({ scaleTo }: Preprocessing): Fit {
  const { width, height } = asSize(scaleTo);
  return { width: 2 * width, height: 2 * height, enlarge: false };
}

/** RGB bytes of the model's size. A box is squeezed in whole: its middle would lack the head. */
export function scaledPixels(
  picture: Raster,
  steps: Preprocessing,
  isBox = false,
): Promise<Buffer> {
  const { width, height, scaleTo, kernel } = steps;
  const shorter = Math.min(picture.width, picture.height);
  // The part that will be kept is cut out first, so that a long strip is not scaled up whole.
  const kept = (axis: keyof Size): number => {
    const scale = typeof scaleTo === "number" ? scaleTo / shorter : scaleTo[axis] / picture[axis];
    return Math.max(1, Math.min(picture[axis], Math.round(steps[axis] / scale)));
  };
  const part = isBox
    ? { width: picture.width, height: picture.height }
    : { width: kept("width"), height: kept("height") };
  const [left, top] = [(picture.width - part.width) >> 1, (picture.height - part.height) >> 1];
  return sharp(picture.data, { raw: { width: picture.width, height: picture.height, channels: 3 } })
    .extract({ ...part, left, top })
    .resize(width, height, { fit: "fill", kernel })
    .raw()
    .toBuffer();
}

/** One channel after the other. */
export function inputOf(pixels: Buffer, { channels }: Preprocessing): Float32Array {
  const input = new Float32Array(pixels.length);
  const area = pixels.length / 3;
  for (const [channel, { source, gain, offset }] of channels.entries()) {
    for (let at = 0; at < area; at++) {
      input[channel * area + at] = (pixels[3 * at + source] as number) * gain + offset;
    }
  }
  return input;
}
