import pLimit from "p-limit";
import { UserError } from "../../errors.ts";
import type { Box } from "../../imaging/box.ts";
import type { BoxOptions } from "../../model/boxes.ts";
import { quote } from "../../phrases.ts";
import type { Dataset } from "../dataset.ts";
import { type Header, headerAt, headerOf } from "./headers.ts";
import type { Scene, Size } from "./scene.ts";

/** How many images are opened unasked: on this machine, and elsewhere. */
const SAMPLE = { near: 400, far: 32 };
const IMAGES_AT_ONCE = 8;
/** How far two shapes may differ and still be one, resized. */
const SHAPE_TOLERANCE = 0.03;

/** How a scene's coordinates lie on its upright image. */
export interface Frame {
  /** What they are divided by. */
  readonly unit: Size;
  /** The EXIF orientation that is yet to be applied to them. */
  readonly orientation: number;
  /** The upright image's size, where it is known. */
  readonly pixels: Size | undefined;
  readonly isMisfit: boolean;
}

/**
 * Today's tools draw on the upright image, but scripts that ignore EXIF do not, and only a declared
 * size shows which it was. A sample of the images is opened, and the rest only if that is needed.
 */
export class Frames {
  readonly #headers = new Map<string, Header | undefined>();
  /** The declared sizes that no header has confirmed. */
  readonly #unchecked = new Map<string, Size>();
  readonly #options: BoxOptions;
  /** For the images whose shape does not tell. */
  #isStored: boolean;

  private constructor(options: BoxOptions) {
    this.#options = options;
    this.#isStored = options.frame === "stored";
  }

  static async of(
    scenes: ReadonlyMap<string, readonly Scene[]>,
    source: Dataset,
    options: BoxOptions,
    isLocal: boolean,
  ): Promise<Frames> {
    const frames = new Frames(options);
    const open = async (images: readonly string[]): Promise<void> => {
      const unopened = images.filter((image) => !frames.#headers.has(image));
      await pLimit(IMAGES_AT_ONCE).map(unopened, async (image) => {
        frames.#headers.set(image, await headerAt(source, image));
      });
    };
    const images = [...scenes.keys()];
    const step = Math.ceil(images.length / (isLocal ? SAMPLE.near : SAMPLE.far));
    const needsSize = ({ size, unit }: Scene): boolean =>
      !size && (unit === "pixels" || Boolean(options.minSize));
    const tells = ({ size }: Scene): boolean => !size || !options.frame;
    await open(
      images.filter((image, at) =>
        scenes.get(image)?.some((scene) => needsSize(scene) || (at % step === 0 && tells(scene))),
      ),
    );
    const votes = (): (boolean | undefined)[] =>
      [...frames.#headers].flatMap(([image, header]) =>
        (scenes.get(image) ?? []).map(({ size }) => isBeforeRotation(size, header)),
      );
    if (options.frame ? frames.#isStored : votes().includes(true)) await open(images);
    if (!options.frame) frames.#isStored = votes().includes(true) && !votes().includes(false);
    for (const [image, [scene]] of options.frame ? [] : scenes) {
      if (scene?.size && !frames.#headers.get(image)) frames.#unchecked.set(image, scene.size);
    }
    return frames;
  }

  /** Undefined if that depends on an image that could not be read. */
  frameOf(image: string, scene: Scene): Frame | undefined {
    const header = this.#headers.get(image);
    const { size } = scene;
    const isStored = this.#options.frame
      ? this.#isStored
      : (isBeforeRotation(size, header) ?? this.#isStored);
    if (isStored && !header) return undefined;
    const orientation = isStored ? (header?.orientation ?? 1) : 1;
    const real = header && (orientation > 4 ? transposed(header.upright) : header.upright);
    const isMisfit = Boolean(size && real && !haveOneShape(size, real));
    // Boxes that overflow the declared size, and fit the real one, were drawn on the latter.
    const isMisdeclared = isMisfit && size && real && !fitsIn(scene, size) && fitsIn(scene, real);
    const unit = scene.unit === "shares" ? WHOLE : isMisdeclared ? real : (size ?? real);
    return unit && { unit, orientation, pixels: header?.upright ?? size, isMisfit };
  }

  /** Refuses an image outside the sample whose boxes turn out to lie elsewhere. */
  async check(image: string, file: Buffer): Promise<void> {
    const size = this.#unchecked.get(image);
    if (!size) return;
    if (isBeforeRotation(size, await headerOf(file))) {
      throw new UserError(
        "boxes-before-rotation",
        `The boxes of ${quote(image)} seem to have been drawn before its EXIF rotation, so its crops would show something else.`,
        "Set dataset.boxes.frame to stored, or to upright if only the size in the labels is wrong.",
      );
    }
    this.#unchecked.delete(image);
  }
}

const WHOLE: Size = { width: 1, height: 1 };

/** Where a box on the stored pixels is once the image stands upright. */
export function turned(box: Box, orientation: number): Box {
  const { x, y, width, height } =
    orientation > 4 ? { x: box.y, y: box.x, width: box.height, height: box.width } : box;
  return {
    x: [2, 3, 6, 7].includes(orientation) ? 1 - x - width : x,
    y: [3, 4, 7, 8].includes(orientation) ? 1 - y - height : y,
    width,
    height,
  };
}

/** Undefined unless the image is turned on its side, and the declared size fits only one way. */
function isBeforeRotation(size: Size | undefined, header: Header | undefined): boolean | undefined {
  if (!size || !header || header.orientation < 5) return undefined;
  const isStored = haveOneShape(size, transposed(header.upright));
  return isStored === haveOneShape(size, header.upright) ? undefined : isStored;
}

function haveOneShape(a: Size, b: Size): boolean {
  return Math.abs(Math.log((a.width * b.height) / (a.height * b.width))) < SHAPE_TOLERANCE;
}

function transposed({ width, height }: Size): Size {
  return { width: height, height: width };
}

function fitsIn({ boxes }: Scene, size: Size): boolean {
  return boxes.every(
    ({ x, y, width, height }) => x + width <= size.width + 1 && y + height <= size.height + 1,
  );
}
