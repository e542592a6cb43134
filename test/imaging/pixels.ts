import sharp from "sharp";
import { expect } from "vitest";
import type { Raster } from "../../connector/imaging/raster.ts";

export type Colour = readonly [number, number, number];

export function solid([r, g, b]: Colour, width = 40, height = 40) {
  return sharp({ create: { width, height, channels: 3, background: { r, g, b } } });
}

export async function pixelsOf(file: Buffer): Promise<Raster> {
  const { data, info } = await sharp(file)
    .removeAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}

export function colourAt({ data, width }: Raster, x: number, y: number): Colour {
  const offset = (Math.floor(y) * width + Math.floor(x)) * 3;
  return [data.readUInt8(offset), data.readUInt8(offset + 1), data.readUInt8(offset + 2)];
}

export function distance(a: Colour, b: Colour) {
  return Math.max(Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1]), Math.abs(a[2] - b[2]));
}

export function expectColour(actual: Colour, expected: Colour, tolerance = 12) {
  expect(distance(actual, expected), `${actual} should be ${expected}`).toBeLessThan(tolerance);
}
