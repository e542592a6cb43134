import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import sharp from "sharp";
import { blankRaster, paste, type Raster } from "../../../connector/imaging/raster.ts";
import { type Colour, colourAt, distance, pixelsOf } from "../../imaging/pixels.ts";

/**
 * A generated image whose labels can be read off a screenshot: a coloured square with a spot in its
 * upper half, and its serial number in black and white bars in the lower.
 */
export interface Swatch {
  serial: number;
  /** A null colour is drawn in one that no audit lists: an image with no value. */
  labels: { colour: "red" | "green" | "blue" | null; spot: "black" | "white" };
}

export interface SeenSwatch extends Swatch {
  /** In the screenshot's pixels. */
  box: { x: number; y: number; width: number; height: number };
}

export const SWATCH_ATTRIBUTES = { colour: ["red", "green", "blue"], spot: ["black", "white"] };

const COLOURS = new Map<Swatch["labels"]["colour"], Colour>([
  ["red", [230, 20, 20]],
  ["green", [20, 200, 20]],
  ["blue", [20, 20, 240]],
  [null, [230, 20, 230]],
]);
const SIZE = 100;
const BITS = 8;

export function drawSwatch({ serial, labels }: Swatch) {
  const canvas = blankRaster(SIZE, SIZE, 0);
  canvas.data.fill(Buffer.from(COLOURS.get(labels.colour) ?? []));
  paste(blankRaster(30, 30, labels.spot === "white" ? 255 : 0), canvas, 35, 15);
  for (let bit = 0; bit < BITS; bit++) {
    paste(blankRaster(10, 25, (serial >> bit) & 1 ? 255 : 0), canvas, 10 + 10 * bit, 60);
  }
  return sharp(canvas.data, { raw: { width: SIZE, height: SIZE, channels: 3 } })
    .png()
    .toBuffer();
}

export function swatchFileName(serial: number) {
  return `${serial}.png`;
}

export async function writeSwatches(folder: string, swatches: readonly Swatch[]) {
  await mkdir(folder, { recursive: true });
  for (const swatch of swatches) {
    await writeFile(join(folder, swatchFileName(swatch.serial)), await drawSwatch(swatch));
  }
}

/** Every swatch in a screenshot, in reading order. It knows nothing of the grid's layout. */
export async function findSwatches(screenshot: Buffer) {
  const raster = await pixelsOf(screenshot);
  const found: SeenSwatch[] = [];
  for (let y = 0; y < raster.height; y += 4) {
    for (let x = 0; x < raster.width; x += 4) {
      if (!isColoured(raster, x, y) || found.some(({ box }) => isNear(box, x, y))) continue;
      const box = boxAround(raster, x, y);
      if (box.width > 20 && box.height > 20) found.push({ ...readSwatch(raster, box), box });
    }
  }
  return found.sort(({ box: a }, { box: b }) =>
    Math.abs(a.y - b.y) > a.height / 2 ? a.y - b.y : a.x - b.x,
  );
}

function isColoured(raster: Raster, x: number, y: number) {
  if (x < 0 || y < 0 || x >= raster.width || y >= raster.height) return false;
  const colour = colourAt(raster, x, y);
  return Math.max(...colour) - Math.min(...colour) > 100;
}

function isNear(box: SeenSwatch["box"], x: number, y: number) {
  const within = (value: number, start: number, size: number) =>
    value >= start - 2 && value < start + size + 2;
  return within(x, box.x, box.width) && within(y, box.y, box.height);
}

/** From a pixel in a swatch's top rows, follows its unbroken top and left edges. */
function boxAround(raster: Raster, x: number, y: number) {
  const reach = (fromX: number, fromY: number, stepX: number, stepY: number) => {
    let steps = 0;
    while (isColoured(raster, fromX + stepX * (steps + 1), fromY + stepY * (steps + 1))) steps++;
    return steps;
  };
  const left = x - reach(x, y + 2, -1, 0);
  const top = y - reach(left + 2, y, 0, -1);
  const width = reach(left, y + 2, 1, 0) + 1;
  return { x: left, y: top, width, height: reach(left + 2, top, 0, 1) + 1 };
}

function readSwatch(raster: Raster, box: SeenSwatch["box"]): Swatch {
  const at = (x: number, y: number) =>
    colourAt(raster, box.x + (box.width * x) / SIZE, box.y + (box.height * y) / SIZE);
  const isWhite = (x: number, y: number) => Math.min(...at(x, y)) > 128;
  const match = [...COLOURS].find(([, colour]) => distance(colour, at(17, 30)) < 40);
  if (!match) throw new Error(`No swatch has the colour ${at(17, 30)}.`);
  let serial = 0;
  for (let bit = 0; bit < BITS; bit++) if (isWhite(15 + 10 * bit, 72)) serial += 2 ** bit;
  return { serial, labels: { colour: match[0], spot: isWhite(50, 30) ? "white" : "black" } };
}
