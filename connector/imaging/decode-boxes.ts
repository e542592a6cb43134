import pLimit from "p-limit";
import type { Box } from "./box.ts";
import { type BoxView, drawBox } from "./box-views.ts";
import { type Decoded, decodeImage, sizeForParts } from "./decode.ts";
import { areaOf, fitForBoxes, scaleInto, unionOf, withContext, within } from "./framing.ts";
import { stretched } from "./own-range.ts";
import type { Area, Fit, Raster, Size } from "./raster.ts";

/** Past this many pixels, decodes take turns. */
const LARGE = 8e6;
/** No more are held for one file: about 100 MB. */
const MOST_PIXELS = 34e6;
const OVERVIEW: Fit = { width: 1600, height: 1600, enlarge: false };

const largeDecodes = pLimit(2);

/** A box that is cut from a very large image. */
interface Cut {
  readonly position: number;
  readonly box: Box;
  readonly window: Area;
  readonly scale: number;
}

/**
 * A picture for each box, from one decode at the scale that the smallest needs. All of the image
 * is decoded, so that damage, blankness and contrast are the same for every box of a file.
 */
export async function decodeBoxes(
  file: Buffer,
  boxes: readonly Box[],
  fit: Fit,
  view: BoxView,
): Promise<Decoded[]> {
  const needed = fitForBoxes(boxes, fit);
  const atOnce = async (scaled: Fit): Promise<Decoded[]> =>
    drawFrom(await decodeImage(file, scaled), boxes, fit, view);
  const size = pixelsOf(needed) > LARGE ? await sizeForParts(file) : undefined;
  const pixels = size ? pixelsOf(size) * Math.min(1, scaleInto(size, needed)) ** 2 : 0;
  if (!size || pixels <= LARGE) return atOnce(needed);
  return largeDecodes(() =>
    pixels <= MOST_PIXELS ? atOnce(needed) : inParts(file, size, boxes, fit, view),
  );
}

async function drawFrom(
  raster: Decoded,
  boxes: readonly Box[],
  fit: Fit,
  view: BoxView,
): Promise<Decoded[]> {
  if (raster.isBlank) return boxes.map(() => raster);
  return Promise.all(
    boxes.map((box) => {
      const whole = { raster, subject: areaOf(box, raster) };
      return drawBox(view, whole, whole, fit);
    }),
  );
}

/** Small boxes in a very large image: the whole at a small size, and then the parts that hold them. */
async function inParts(
  file: Buffer,
  size: Size,
  boxes: readonly Box[],
  fit: Fit,
  view: BoxView,
): Promise<Decoded[]> {
  const overview = await decodeImage(file, OVERVIEW);
  if (overview.isBlank) return drawFrom(overview, boxes, fit, view);
  const cuts = boxes.map((box, position) => {
    const subject = areaOf(box, size);
    const scale = Math.min(1, scaleInto(subject, fit));
    return { position, box, scale, window: withContext(subject, size, fit) };
  });
  const pictures: Raster[] = [];
  for (const band of bandsOf(cuts)) {
    const scaled = partFor(band);
    const part = await decodeImage(file, scaled);
    const raster = await stretched(part, overview.stretch);
    for (const { position, box } of band) {
      const detail = { raster, subject: within(areaOf(box, size), scaled.part, raster) };
      const whole = { raster: overview, subject: areaOf(box, overview) };
      pictures[position] = await drawBox(view, detail, whole, fit);
    }
  }
  return pictures;
}

/** From the top down, as many together as may be held. */
function bandsOf(cuts: readonly Cut[]): Cut[][] {
  const bands: Cut[][] = [];
  for (const cut of cuts.toSorted((one, other) => one.window.top - other.window.top)) {
    const last = bands.at(-1);
    if (last && pixelsOf(partFor([...last, cut])) <= MOST_PIXELS) last.push(cut);
    else bands.push([cut]);
  }
  return bands;
}

function partFor(cuts: readonly Cut[]): Fit & { part: Area } {
  const part = unionOf(cuts.map(({ window }) => window));
  const scale = Math.max(...cuts.map((cut) => cut.scale));
  const [width, height] = [Math.ceil(part.width * scale), Math.ceil(part.height * scale)];
  return { part, width, height, enlarge: false };
}

function pixelsOf({ width, height }: Size): number {
  return width * height;
}
