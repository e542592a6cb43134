import sharp from "sharp";
import { type Raster, toRaster } from "./raster.ts";

/** Pen strokes for 0 to 9 in a 10 by 16 box. Text would need a font, and servers often have none. */
const STROKES = [
  "M5 2C2.6 2 1.8 4.6 1.8 8S2.6 14 5 14S8.2 11.4 8.2 8S7.4 2 5 2Z",
  "M2.6 4.4L5.8 2V14",
  "M2 4.8C2.2 1 8 1 8 5C8 8 3.4 10.4 2 14H8.2",
  "M2 3.8C3.2 1 7.8 1.6 7.8 4.8C7.8 6.8 6.2 7.6 4.6 7.6C6.6 7.6 8.2 8.6 8.2 10.8C8.2 14.6 3 15 1.8 12",
  "M6.8 14V2L1.4 10.8H8.8",
  "M7.8 2H2.8L2.2 7.6C4.4 5.6 8.2 6.4 8.2 10.2C8.2 14.6 3 15 1.8 12.2",
  "M7.6 2.8C4.4 0.6 1.8 3.4 1.8 9C1.8 15.6 8.2 15.2 8.2 10.2C8.2 5.6 2.8 5.6 1.9 9.4",
  "M1.8 2H8.2L3.8 14",
  "M5 7.6C1.2 7.2 1.4 2 5 2S8.8 7.2 5 7.6C0.6 8 0.8 14 5 14S9.4 8 5 7.6Z",
  "M2.4 13.2C5.6 15.4 8.2 12.6 8.2 7C8.2 0.4 1.8 0.8 1.8 5.8C1.8 10.4 7.2 10.4 8.1 6.6",
];

const drawn = new Map<string, Promise<Raster>>();

/** The digits of a number from left to right, each `width` pixels wide, dark on the backdrop. */
export function drawDigits(number: number, width: number): Promise<Raster[]> {
  return Promise.all([...String(number)].map((digit) => drawDigit(Number(digit), width)));
}

function drawDigit(digit: number, width: number): Promise<Raster> {
  const key = `${digit}:${width}`;
  let raster = drawn.get(key);
  if (!raster) {
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 10 16"
      width="${width}" height="${Math.round(width * 1.6)}">
      <path d="${STROKES[digit]}" fill="none" stroke="#222" stroke-width="1.7"
        stroke-linecap="round" stroke-linejoin="round"/></svg>`;
    raster = toRaster(sharp(Buffer.from(svg)));
    drawn.set(key, raster);
  }
  return raster;
}
