import { scaleInto, wholePixels, withContext, within } from "./framing.ts";
import {
  type Area,
  BACKDROP,
  blankRaster,
  cropped,
  type Fit,
  fillGrey,
  fromRaster,
  paste,
  type Raster,
  type Size,
  toFittedRaster,
} from "./raster.ts";

/** `crop`: framed, with a little context. `scene`: that beside the whole image. `bare`: only its pixels. */
export const BOX_VIEWS = ["crop", "scene", "bare"] as const;
export type BoxView = (typeof BOX_VIEWS)[number];

/** A box's place in a picture. */
export interface Sighting {
  readonly raster: Raster;
  readonly subject: Area;
}

const [BLACK, WHITE] = [0, 255];
/** Between a crop and its scene, as a share of the room's width. */
const GAP = 0.015;
/** A crop that is not this many times larger adds nothing to the scene. */
const WORTH_A_CROP = 1.4;
/** Of the room, however long and thin the box is. */
const LARGEST_CROP_SHARE = 0.55;

/** What a view shows of an image beside the whole, in whole pixels, and at what scale at most. */
export function viewOf(
  view: BoxView,
  subject: Area,
  image: Size,
  fit: Fit,
): { window: Area; scale: number } {
  if (view === "bare") {
    const window = wholePixels(subject, image);
    return { window, scale: Math.min(scaleInto(window, fit), fit.enlarge ? Infinity : 1) };
  }
  // Beside its scene, a square crop has less than half of the width.
  const room = view === "scene" ? { ...fit, width: fit.width * 0.4 } : fit;
  const window = withContext(subject, image, room);
  return { window, scale: scaleInto(window, frameFor(fit).inner) };
}

/** `detail` has the view's window as sharp as `fit` needs it, and `whole` has all of the image. */
export function drawBox(
  view: BoxView,
  detail: Sighting & { readonly window: Area },
  whole: Sighting,
  fit: Fit,
): Promise<Raster> {
  const window = wholePixels(detail.window, detail.raster);
  if (view === "bare") return scaled(cropped(detail.raster, window), fit);
  return view === "crop" ? framed(detail, window, fit) : inScene(detail, window, whole, fit);
}

async function scaled(raster: Raster, fit: Fit): Promise<Raster> {
  const scale = scaleInto(raster, fit);
  const isDone = scale === 1 || (scale > 1 && !fit.enlarge);
  return isDone ? raster : toFittedRaster(fromRaster(raster), fit);
}

/** The widths of a frame's black edges and its white line, and the room that they leave. */
function frameFor(room: Size): { edge: number; line: number; rim: number; inner: Fit } {
  const longer = Math.max(room.width, room.height);
  const edge = Math.ceil(longer / 700);
  const line = Math.max(1, Math.round(Math.sqrt(longer) / 6.5));
  const rim = line + 2 * edge;
  const left = (length: number): number => Math.max(1, length - 2 * rim);
  return {
    edge,
    line,
    rim,
    inner: { width: left(room.width), height: left(room.height), enlarge: true },
  };
}

async function inScene(detail: Sighting, window: Area, whole: Sighting, fit: Fit): Promise<Raster> {
  const all = { left: 0, top: 0, width: whole.raster.width, height: whole.raster.height };
  const gap = Math.ceil(fit.width * GAP);
  // Screens are wide, so the two stand side by side, at one height if they can.
  const across = fit.width - gap;
  const [slim, wide] = [window.width / window.height, all.width / all.height];
  const share = Math.min(LARGEST_CROP_SHARE, Math.max(1 / 3, slim / (slim + wide)));
  const cropRoom = { width: Math.floor(across * share), height: fit.height };
  const gain =
    (detail.subject.width * scaleInto(window, cropRoom)) /
    (whole.subject.width * scaleInto(all, fit));
  if (gain < WORTH_A_CROP) return framed(whole, all, fit);

  const crop = await framed(detail, window, cropRoom);
  const scene = await framed(whole, all, { width: across - crop.width, height: fit.height });
  const height = Math.max(crop.height, scene.height);
  const sheet = blankRaster(crop.width + gap + scene.width, height, BACKDROP.r);
  paste(crop, sheet, 0, Math.floor((height - crop.height) / 2));
  paste(scene, sheet, crop.width + gap, Math.floor((height - scene.height) / 2));
  return sheet;
}

/**
 * The frame is white between black, so it shows on anything and casts no colour. It lies outside
 * the box, and so hides nothing of the subject. Where the box touches an edge, there is room for it.
 */
async function framed({ raster, subject }: Sighting, window: Area, room: Size): Promise<Raster> {
  const { edge, line, rim, inner } = frameFor(room);
  const picture = await scaled(cropped(raster, window), inner);
  const sheet = blankRaster(picture.width + 2 * rim, picture.height + 2 * rim, BACKDROP.r);
  paste(picture, sheet, rim, rim);

  const { left, top, width, height } = wholePixels(within(subject, window, picture), picture);
  const outline = (inset: number, thickness: number, grey: number): void => {
    const [x, y] = [left + inset, top + inset];
    const [across, down] = [width + 2 * (rim - inset), height + 2 * (rim - inset)];
    for (const at of [y, y + down - thickness]) {
      fillGrey(sheet, { left: x, top: at, width: across, height: thickness }, grey);
    }
    for (const at of [x, x + across - thickness]) {
      fillGrey(sheet, { left: at, top: y, width: thickness, height: down }, grey);
    }
  };
  outline(0, rim, BLACK);
  outline(edge, line, WHITE);
  return sheet;
}
