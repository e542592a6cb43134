import { setImmediate } from "node:timers/promises";
import { drawDigits } from "./digits.ts";
import { type GridLayout, tileOrigin } from "./grid-layout.ts";
import { BACKDROP, blankRaster, paste, type Raster } from "./raster.ts";

const WHITE = 255;
const TILES_AT_A_TIME = 10;

/** Each thumbnail must fit the layout's picture box. Numbers stand beside pictures, never on them. */
export async function drawGrid(layout: GridLayout, thumbnails: readonly Raster[]): Promise<Raster> {
  const { margin, strip, picture } = layout.tile;
  const sheet = blankRaster(layout.width, layout.height, WHITE);
  const card = blankRaster(strip + picture, picture, BACKDROP.r);
  for (const [position, thumbnail] of thumbnails.entries()) {
    // Grids of several audits are often ready together, and would hold up every request.
    if (position % TILES_AT_A_TIME === 0) await setImmediate();
    const origin = tileOrigin(layout, position);
    const left = origin.left + margin;
    const top = origin.top + margin;
    paste(card, sheet, left, top);
    paste(
      thumbnail,
      sheet,
      left + strip + centred(thumbnail.width, picture),
      top + centred(thumbnail.height, picture),
    );

    const number = position + 1;
    const digitWidth = Math.floor((strip - margin) / Math.max(2, String(number).length));
    const digits = await drawDigits(number, digitWidth);
    const start = left + centred(digits.length * digitWidth, strip);
    for (const [place, digit] of digits.entries()) {
      paste(digit, sheet, start + place * digitWidth, top + margin);
    }
  }
  return sheet;
}

function centred(size: number, room: number): number {
  return Math.floor((room - size) / 2);
}
