// Measurements have no black and white of their own, so each picture's values set them.
import { setImmediate } from "node:timers/promises";
import { type Area, BACKDROP, type Raster } from "./raster.ts";
import type { Samples } from "./samples.ts";

/** Enough to find a range by. */
const SURVEYED_PIXELS = 20_000;
/** This share at either end may be hot or dead pixels. */
const OUTLIERS = 0.01;
/** Values that fill less of their scale than this are hard to make out. */
const NARROW = 1 / 4;
/** An 8-bit picture is meant to be seen as it is, unless next to nothing shows. */
const NARROW_IN_8_BITS = 1 / 12;
const ROWS_AT_A_TIME = 128;

export interface Range {
  readonly low: number;
  readonly high: number;
}

/** Which bands are shown, and which of their values are black and white. */
export interface Rendering {
  readonly bands: readonly (Range & { readonly band: number })[];
  readonly alpha: number | undefined;
  /** Every pixel is the same, and it is not simply an opaque picture of one 8-bit colour. */
  readonly isBlank: boolean;
  /** Drawn on the file's own scale, or with a spare band for alpha, it would show little. */
  readonly isRescaled: boolean;
  /** It is an ordinary picture after all, which is best shown with its colour profile. */
  readonly isOrdinary: boolean;
}

export function renderingOf(samples: Samples): Rendering {
  const { depth, isColour } = samples;
  const scale = scaleOf(samples);
  const colours = isColour ? 3 : 1;
  const hasSpare = scale !== undefined && samples.bands === colours + 1;
  const isMasked = hasSpare && isMask(samples, colours, scale);
  const all = Array.from({ length: isMasked ? colours : samples.bands }, (_, band) => ({
    band,
    ...rangeOf(samples, band, isMasked ? colours : undefined),
  }));
  const varying = all.filter((range) => spanOf(range) > 0);
  const showsColours = varying.some(({ band }) => band < colours);
  // A drawing in one colour has its shape in the alpha band.
  const isDrawing = hasSpare && !showsColours && varies(samples, colours);
  const alpha = isMasked || (hasSpare && !showsColours) ? colours : undefined;
  const isFlat = varying.length === 0 && !isDrawing;
  const asColour = isColour && (showsColours || isDrawing || isFlat);
  const chosen = asColour || isDrawing || isFlat ? all.slice(0, colours) : varying;
  const shown = chosen.slice(0, chosen.length >= 3 ? 3 : 1);

  const joint = jointRange(shown);
  const widest = Math.max(...shown.map(spanOf));
  const white = depth === "ushort" ? whiteOf(joint.high) : scale;
  const least = (white ?? 0) * (depth === "uchar" ? NARROW_IN_8_BITS : NARROW);
  const keepsTones = white !== undefined && (widest === 0 || widest >= least);
  // One range for all bands keeps the colours, unless the bands lie too far apart to share one.
  const sharesRange = asColour && widest >= spanOf(joint) * NARROW;
  const common = keepsTones ? { low: 0, high: white } : sharesRange ? joint : undefined;
  const hasOnlyColours = samples.bands === colours + (alpha === undefined ? 0 : 1);
  const isOrdinary =
    keepsTones && white === scale && hasOnlyColours && samples.noData === undefined;
  const isPlain = isOrdinary && depth === "uchar" && (alpha === undefined || isMasked);
  return {
    bands: shown.map((own) => ({ ...own, ...common })),
    alpha,
    isBlank: isFlat && !isPlain,
    isRescaled: !keepsTones || !hasOnlyColours,
    isOrdinary,
  };
}

/** Takes every `step`th pixel. No data shows as the backdrop. */
export async function render(
  samples: Samples,
  { bands, alpha }: Pick<Rendering, "bands" | "alpha">,
  step = 1,
  part: Area = { left: 0, top: 0, width: samples.width, height: samples.height },
): Promise<Raster> {
  const { values, noData } = samples;
  const [width, height] = [Math.ceil(part.width / step), Math.ceil(part.height / step)];
  const opaque = scaleOf(samples) ?? 1;
  const pixels = new Uint8ClampedArray(width * height * 3);
  const channels = bands.length === 3 ? bands : [...bands, ...bands, ...bands];
  for (let y = 0, to = 0; y < height; y++) {
    if (y % ROWS_AT_A_TIME === 0) await setImmediate();
    for (let x = 0; x < width; x++) {
      const from = ((part.top + y * step) * samples.width + part.left + x * step) * samples.bands;
      const cover = alpha === undefined ? 1 : (values[from + alpha] ?? 0) / opaque;
      for (const { band, low, high } of channels) {
        const value = values[from + band] ?? Number.NaN;
        const level = Math.max(0, Math.min(1, (value - low) / (high - low || 1))) * 255;
        const isData = !Number.isNaN(value) && value !== noData;
        pixels[to++] = isData ? level * cover + BACKDROP.r * (1 - cover) : BACKDROP.r;
      }
    }
  }
  return { data: Buffer.from(pixels.buffer), width, height };
}

/** Stretches an 8-bit picture whose few levels all look alike, such as a mask of ones and zeros. */
export async function withVisibleContrast(raster: Raster): Promise<Raster & { stretch?: Range }> {
  if (hasContrast(raster.data)) return raster;
  const ranges = [0, 1, 2].map((band) => rangeOf(samplesOf(raster), band));
  const joint = jointRange(ranges);
  if (ranges.every((own) => spanOf(own) === 0) || spanOf(joint) >= 255 * NARROW_IN_8_BITS) {
    return raster;
  }
  return { ...(await stretched(raster, joint)), stretch: joint };
}

export async function stretched(raster: Raster, range: Range | undefined): Promise<Raster> {
  if (!range) return raster;
  const bands = [0, 1, 2].map((band) => ({ band, ...range }));
  return render(samplesOf(raster), { bands, alpha: undefined });
}

function samplesOf({ data: values, width, height }: Raster): Samples {
  return { values, width, height, bands: 3, depth: "uchar", isColour: true };
}

/** A quick look at a few hundred samples, which nearly every photograph passes. */
export function hasContrast(values: Buffer): boolean {
  const step = 3 * Math.floor(values.length / 900) + 1;
  const length = Math.floor(values.length / step);
  const sorted = Uint8Array.from({ length }, (_, place) => values[place * step] ?? 0).sort();
  const cut = Math.floor(length * OUTLIERS * 5);
  return (sorted.at(-1 - cut) ?? 0) - (sorted[cut] ?? 0) >= 255 * NARROW_IN_8_BITS;
}

/** The range of the bulk of a band's values, with some room for those beyond it. */
function rangeOf(samples: Samples, band: number, alpha?: number): Range {
  const { values, bands, noData } = samples;
  const isData = (at: number): boolean =>
    Number.isFinite(values[at + band]) &&
    values[at + band] !== noData &&
    (alpha === undefined || values[at + alpha] !== 0);
  const surveyed = survey(samples).filter(isData);
  const sorted = Float64Array.from(surveyed, (at) => values[at + band] ?? 0).sort();
  // In 8 bits, a value far from the others is the subject: black print on a grainy page.
  const data = samples.depth === "uchar" ? sorted : withoutFill(withoutFill(sorted));
  const cut = Math.floor(data.length * OUTLIERS);
  const [low = 0, high = 0] = [data[cut], data.at(-1 - cut)];
  const room = (high - low) / 4;
  if (room > 0) {
    return {
      low: Math.max(data[0] ?? low, low - room),
      high: Math.min(data.at(-1) ?? high, high + room),
    };
  }
  // Whatever it shows is small, and the survey may have passed it by.
  let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let at = 0; at < values.length; at += bands) {
    if (!isData(at)) continue;
    least = Math.min(least, values[at + band] ?? 0);
    most = Math.max(most, values[at + band] ?? 0);
  }
  return least <= most ? { low: least, high: most } : { low: 0, high: 0 };
}

/** A no-data value that the file does not declare, such as -9999, lies far from all the others. */
function withoutFill(sorted: Float64Array): Float64Array {
  const [least = 0, most = 0] = [sorted[0], sorted.at(-1)];
  const above = sorted.subarray(sorted.lastIndexOf(least) + 1);
  const below = sorted.subarray(0, sorted.indexOf(most));
  const inner = above.subarray(0, above.indexOf(most));
  const isFarFrom = (rest: Float64Array, fill: number): boolean => {
    const cut = Math.floor(rest.length * OUTLIERS);
    const [low = 0, high = 0] = [rest[cut], rest.at(-1 - cut)];
    return high > low && Math.max(low - fill, fill - high) > 4 * (high - low);
  };
  if (isFarFrom(above, least)) return above;
  if (isFarFrom(below, most)) return below;
  return isFarFrom(inner, least) && isFarFrom(inner, most) ? inner : sorted;
}

/** Where some pixels start, spread so that no stripe in the picture can line up with them. */
function survey({ width, height, bands }: Samples): number[] {
  const pixels = width * height;
  const length = Math.min(pixels, SURVEYED_PIXELS);
  const stride = pixels / length;
  return Array.from(
    { length },
    (_, place) => (Math.floor(place * stride) + Math.floor(((place * 0.618) % 1) * stride)) * bands,
  );
}

/** Real transparency is mostly all or nothing, or cuts out something nearly solid. Infrared is neither. */
function isMask(samples: Samples, band: number, opaque: number): boolean {
  const alphas = survey(samples).map((at) => samples.values[at + band]);
  const solid = alphas.filter((alpha) => alpha === opaque).length;
  const partial = alphas.filter((alpha) => alpha !== 0).length - solid;
  const clear = alphas.length - solid - partial;
  const dense = alphas.filter((alpha = 0) => alpha > opaque * 0.75).length;
  return solid > partial || (clear > alphas.length / 5 && dense > (solid + partial) / 3);
}

function varies(samples: Samples, band: number): boolean {
  return spanOf(rangeOf(samples, band)) > 0;
}

function scaleOf({ depth }: Samples): number | undefined {
  if (depth === "uchar") return 255;
  return depth === "ushort" ? 65_535 : undefined;
}

/** Sensors store 10 or 12 bits in 16-bit files. */
function whiteOf(highest: number): number {
  const bits = Math.ceil(Math.log2(highest + 1));
  return 2 ** (bits <= 12 ? Math.max(bits, 8) : 16) - 1;
}

function jointRange(ranges: readonly Range[]): Range {
  return {
    low: Math.min(...ranges.map(({ low }) => low)),
    high: Math.max(...ranges.map(({ high }) => high)),
  };
}

function spanOf({ low, high }: Range): number {
  return high - low;
}
