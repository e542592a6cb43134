import pLimit from "p-limit";
import type { Box } from "./box.ts";
import { type BoxView, drawBox, type Sighting, viewOf } from "./box-views.ts";
import { type Decoded, decodeImage, sizeForParts } from "./decode.ts";
import { areaOf, fitForBoxes, scaleInto, unionOf, within } from "./framing.ts";
import { hasContrast, stretched } from "./own-range.ts";
import type { Area, Fit, Part, Raster, Size } from "./raster.ts";
import { formatOf } from "./signatures.ts";

/** Past this many pixels, decodes take turns. */
const LARGE = 8e6;
/** No more are held for one file: about 100 MB. */
const MOST_PIXELS = 34e6;
const OVERVIEW: Fit = { width: 1600, height: 1600, enlarge: false };
const JPEG_END = 0xffd9;

const largeDecodes = pLimit(2);

interface Order {
  readonly file: Buffer;
  readonly boxes: readonly Box[];
  readonly fit: Fit;
  readonly view: BoxView;
}

/** A box in its image's own pixels, and the scale at which it is shown. */
interface Cut {
  readonly position: number;
  readonly subject: Area;
  readonly window: Area;
  readonly scale: number;
}

/**
 * A picture for each box, from one decode at the scale that the smallest needs. Whether a file is
 * cut short, blank or faint is judged on all of it, and so is the same for each of its boxes.
 */
export async function decodeBoxes(order: Order): Promise<Decoded[]> {
  const { file, boxes, fit, view } = order;
  const needed = fitForBoxes(boxes, fit);
  // Most grids are of these, and only their boxes need decoding. Anything odd takes the long way.
  const isPlain = view !== "scene" && isWholeJpeg(file);
  const size = isPlain || pixelsOf(needed) > LARGE ? await sizeForParts(file) : undefined;
  const quick = isPlain && size && (await fromParts(order, size).catch(() => undefined));
  if (quick) return quick;

  const pixels = size ? pixelsOf(size) * Math.min(1, scaleInto(size, needed)) ** 2 : 0;
  if (!size || pixels <= MOST_PIXELS) return inTurn(pixels, () => fromWhole(order, needed));
  const overview = await decodeImage(file, OVERVIEW);
  const sharper = !overview.isBlank && (await fromParts(order, size, overview));
  return sharper || boxes.map(() => overview);
}

async function fromWhole({ file, boxes, fit, view }: Order, needed: Fit): Promise<Decoded[]> {
  const raster = await decodeImage(file, needed);
  if (raster.isBlank) return boxes.map(() => raster);
  return Promise.all(
    boxes.map((box) => {
      const subject = areaOf(box, raster);
      const { window } = viewOf(view, subject, raster, fit);
      return drawBox(view, { raster, subject, window }, { raster, subject }, fit);
    }),
  );
}

/** Without an overview, it is undefined if a part is so faint that the whole may need stretching. */
async function fromParts(
  { file, boxes, fit, view }: Order,
  size: Size,
  overview?: Decoded,
): Promise<Raster[] | undefined> {
  const cuts = boxes.map((box, position) => {
    const subject = areaOf(box, size);
    return { position, subject, ...viewOf(view, subject, size, fit) };
  });
  const pictures: Raster[] = [];
  for (const band of bandsOf(cuts, size)) {
    const scaled = fitFor(band, size);
    const isClear = await inTurn(pixelsOf(scaled), async () => {
      const raster = await stretched(await decodeImage(file, scaled), overview?.stretch);
      if (!overview && !hasContrast(raster.data)) return false;
      const placed = (area: Area): Area => within(area, scaled.part, raster);
      for (const { position, subject, window } of band) {
        const detail = { raster, subject: placed(subject), window: placed(window) };
        const whole: Sighting = overview
          ? { raster: overview, subject: within(subject, { left: 0, top: 0, ...size }, overview) }
          : detail;
        pictures[position] = await drawBox(view, detail, whole, fit);
      }
      return true;
    });
    if (!isClear) return undefined;
  }
  return pictures;
}

/** From the top down, as many together as may be held. Only a very large image has several. */
function bandsOf(cuts: readonly Cut[], size: Size): Cut[][] {
  const bands: Cut[][] = [];
  for (const cut of cuts.toSorted((one, other) => one.window.top - other.window.top)) {
    const last = bands.at(-1);
    if (last && pixelsOf(fitFor([...last, cut], size)) <= MOST_PIXELS) last.push(cut);
    else bands.push([cut]);
  }
  return bands;
}

/** A box on its own comes out at its final size. */
function fitFor(cuts: readonly Cut[], whole: Size): Fit & { part: Part } {
  const part = { ...unionOf(cuts.map(({ window }) => window)), whole };
  const scale = Math.min(cuts.length > 1 ? 1 : Infinity, Math.max(...cuts.map((cut) => cut.scale)));
  const side = (length: number): number => Math.max(1, Math.round(length * scale));
  return { part, width: side(part.width), height: side(part.height), enlarge: true };
}

function isWholeJpeg(file: Buffer): boolean {
  return formatOf(file) === "JPEG" && file.readUInt16BE(file.length - 2) === JPEG_END;
}

function inTurn<Result>(pixels: number, work: () => Promise<Result>): Promise<Result> {
  return pixels > LARGE ? largeDecodes(work) : work();
}

function pixelsOf({ width, height }: Size): number {
  return width * height;
}
