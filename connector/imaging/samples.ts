import sharp, { type FailOnOptions } from "sharp";
import { BeyondDecoderError } from "./decode-errors.ts";
import { MAX_SAMPLE_BYTES, SHARP_LIMITS } from "./limits.ts";
import { TAG, type TiffTags } from "./tiff-tags.ts";

const ARRAYS = {
  uchar: Uint8Array,
  char: Int8Array,
  ushort: Uint16Array,
  short: Int16Array,
  uint: Uint32Array,
  int: Int32Array,
  float: Float32Array,
  double: Float64Array,
};
type Depth = keyof typeof ARRAYS;

const [UNSIGNED, SIGNED, FLOAT] = [1, 2, 3];
const [GREY, RGB] = [1, 2];

/** The numbers that a file holds, upright, with the bands of each pixel side by side. */
export interface Samples {
  readonly values: ArrayLike<number>;
  readonly depth: Depth;
  readonly width: number;
  readonly height: number;
  readonly bands: number;
  /** Whether the file calls its first bands red, green and blue. */
  readonly isColour: boolean;
  readonly noData?: number | undefined;
}

/** Whether a TIFF file's tags tell of numbers that are not plain grey or colour. */
export function holdsMeasurements(tags: TiffTags): boolean {
  const bands = tags.number(TAG.samplesPerPixel) ?? 1;
  const photometric = tags.number(TAG.photometric) ?? GREY;
  if (photometric > RGB) return false;
  return (
    bands > (photometric === RGB ? 3 : 1) ||
    (tags.number(TAG.bitsPerSample) ?? 1) > 8 ||
    (tags.number(TAG.sampleFormat) ?? UNSIGNED) !== UNSIGNED
  );
}

/** At full size, since sharp's resizing takes any last band for alpha, and smears no-data values. */
export async function readSamples(
  file: Buffer,
  tags: TiffTags | undefined,
  failOn: FailOnOptions,
): Promise<Samples> {
  const disguise = tags && disguised(tags);
  const image = sharp(disguise?.file ?? file, {
    ...SHARP_LIMITS,
    autoOrient: true,
    failOn,
    ignoreIcc: true,
    unlimited: tags !== undefined,
  });
  const { space, depth, width, height, channels } = await image.metadata();
  if (!(depth in ARRAYS)) throw new BeyondDecoderError(`${depth} samples are not supported`);
  if (width * height * channels * ARRAYS[depth as Depth].BYTES_PER_ELEMENT > MAX_SAMPLE_BYTES) {
    throw new BeyondDecoderError(
      `its samples take more than the limit of ${MAX_SAMPLE_BYTES / 1e6} MB`,
    );
  }
  const { data, info } = await image
    .toColourspace(space)
    .raw({ depth })
    .toBuffer({ resolveWithObject: true });
  const trueDepth = disguise?.depth ?? (depth as Depth);
  const Values = ARRAYS[trueDepth];
  const count = data.length / Values.BYTES_PER_ELEMENT;
  const declared = Number.parseFloat(tags?.text(TAG.noData) ?? "");
  const noData = trueDepth === "float" ? Math.fround(declared) : declared;
  return {
    values: new Values(data.buffer as ArrayBuffer, data.byteOffset, count),
    depth: trueDepth,
    width: count / info.height / info.channels,
    height: info.height,
    bands: info.channels,
    isColour: tags ? tags.number(TAG.photometric) === RGB : info.channels >= 3,
    noData: Number.isNaN(noData) ? undefined : noData,
  };
}

/**
 * sharp clips negative 16-bit samples, refuses 64-bit ones, and keeps only one band of a grey
 * picture. Under other tags it hands over the same bytes untouched.
 */
function disguised(tags: TiffTags): { file: Buffer; depth: Depth | undefined } {
  const changes = new Map<number, number>();
  const [bits, format] = [tags.number(TAG.bitsPerSample), tags.number(TAG.sampleFormat)];
  const bands = tags.number(TAG.samplesPerPixel) ?? 1;
  const isPlain = (tag: number): boolean => (tags.number(tag) ?? 1) === 1;
  let depth: Depth | undefined;
  if (bands >= 3 && tags.number(TAG.photometric) === GREY) changes.set(TAG.photometric, RGB);
  if (bits === 16 && format === SIGNED) depth = "short";
  if (bits === 64) {
    const isInOrder =
      tags.isLittleEndian &&
      isPlain(TAG.predictor) &&
      isPlain(TAG.orientation) &&
      (bands === 1 || (bands >= 3 && isPlain(TAG.planar)));
    if (format !== FLOAT || !isInOrder) {
      throw new BeyondDecoderError("64-bit samples in this layout are not supported");
    }
    depth = "double";
    changes.set(TAG.bitsPerSample, 32);
    for (const tag of [TAG.width, TAG.tileWidth]) changes.set(tag, 2 * (tags.number(tag) ?? 0));
  }
  if (depth) changes.set(TAG.sampleFormat, UNSIGNED);
  return { file: tags.rewritten(changes), depth };
}
