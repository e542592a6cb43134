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

interface Rooms {
  readonly crop: Size;
  readonly scene: Size;
}

const [BLACK, WHITE] = [0, 255];
/** Between a crop and its scene, as a share of the room's width. */
const GAP = 0.015;
/** A crop that is not this many times larger adds nothing to the scene. */
const WORTH_A_CROP = 1.4;
/** Of the room, however long and thin the box is. */
const CROP_SHARE = { least: 0.36, most: 0.55 };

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
  // Large pictures are shown at about half of their size.
  const line = Math.max(1, Math.round(Math.max(Math.sqrt(longer) / 7, longer / 170)));
  const edge = Math.max(1, Math.floor(line / 3.5));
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
  const beside = roomsInRow(window, all, fit, gap);
  const turnedRooms = roomsInRow(turned(window), turned(all), turned(fit), gap);
  const above = { crop: turned(turnedRooms.crop), scene: turned(turnedRooms.scene) };
  const worth = (rooms: Rooms): number =>
    scaleInto(window, rooms.crop) * scaleInto(all, rooms.scene);
  const rooms = worth(above) > worth(beside) ? above : beside;
  const gain =
    (detail.subject.width * scaleInto(window, rooms.crop)) /
    (whole.subject.width * scaleInto(all, fit));
  if (gain < WORTH_A_CROP) return framed(whole, all, fit);

  const crop = await framed(detail, window, rooms.crop);
  const scene = await framed(whole, all, rooms.scene);
  const [width, height] =
    rooms === beside
      ? [crop.width + gap + scene.width, Math.max(crop.height, scene.height)]
      : [Math.max(crop.width, scene.width), crop.height + gap + scene.height];
  const sheet = blankRaster(width, height, BACKDROP.r);
  if (rooms === beside) {
    paste(crop, sheet, 0, (height - crop.height) >> 1);
    paste(scene, sheet, width - scene.width, (height - scene.height) >> 1);
  } else {
    paste(crop, sheet, (width - crop.width) >> 1, 0);
    paste(scene, sheet, (width - scene.width) >> 1, height - scene.height);
  }
  return sheet;
}

/** Side by side, and at one height if that leaves the crop a fair share. */
function roomsInRow(crop: Size, scene: Size, { width, height }: Size, gap: number): Rooms {
  const across = width - gap;
  const [slim, wide] = [crop.width / crop.height, scene.width / scene.height];
  const share = Math.min(CROP_SHARE.most, Math.max(CROP_SHARE.least, slim / (slim + wide)));
  const taken = Math.min(
    Math.floor(across * share),
    Math.ceil(height * slim) + 2 * frameFor({ width, height }).rim,
  );
  return { crop: { width: taken, height }, scene: { width: across - taken, height } };
}

function turned({ width, height }: Size): Size {
  return { width: height, height: width };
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
