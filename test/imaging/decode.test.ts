import sharp from "sharp";
import { expect, it } from "vitest";
import { decodeImage } from "../../connector/imaging/decode.ts";
import { type Colour, colourAt, expectColour, solid } from "./pixels.ts";

const BOX = { width: 100, height: 100, enlarge: true };
const RED: Colour = [220, 30, 30];
const BLUE: Colour = [30, 30, 220];
const SKIN: Colour = [190, 140, 110];

async function centreOf(file: Promise<Buffer>) {
  const raster = await decodeImage(await file, BOX);
  expect(raster.data).toHaveLength(100 * 100 * 3);
  return colourAt(raster, 50, 50);
}

// How a camera would have stored the upright picture, for each EXIF orientation.
it.each([
  [1, 0, false],
  [2, 0, true],
  [3, 180, false],
  [4, 180, true],
  [5, 270, true],
  [6, 270, false],
  [7, 90, true],
  [8, 90, false],
])("turns EXIF orientation %i upright", async (orientation, angle, mirrored) => {
  const corner = { input: await solid(RED).png().toBuffer(), left: 0, top: 0 };
  const upright = await solid(BLUE, 80, 160).composite([corner]).png().toBuffer();
  const flipped = await sharp(upright).flop(mirrored).toBuffer();
  const file = await sharp(flipped).rotate(angle).withMetadata({ orientation }).jpeg().toBuffer();

  const raster = await decodeImage(file, BOX);
  expect(raster).toMatchObject({ width: 50, height: 100 });
  expectColour(colourAt(raster, 8, 8), RED);
  expectColour(colourAt(raster, 42, 8), BLUE);
});

it.each(["jpeg", "png", "webp", "avif", "gif", "tiff"] as const)("reads %s", async (format) => {
  expectColour(await centreOf(solid(SKIN).toFormat(format).toBuffer()), SKIN);
});

it.each([
  ["CMYK", () => solid(SKIN).toColourspace("cmyk").jpeg(), SKIN],
  ["CMYK with a profile", () => solid(SKIN).withIccProfile("cmyk").jpeg(), SKIN],
  ["Display P3", () => solid(RED).withIccProfile("p3").png(), RED],
  ["16-bit colour", () => solid(SKIN).toColourspace("rgb16").png(), SKIN],
  ["16-bit Display P3", () => solid(RED).toColourspace("rgb16").withIccProfile("p3").png(), RED],
  ["dark 16-bit colour", () => solid([40, 30, 20]).toColourspace("rgb16").png(), [40, 30, 20]],
  ["16-bit grey", () => solid([90, 90, 90]).toColourspace("grey16").png(), [90, 90, 90]],
  ["8-bit grey", () => solid([90, 90, 90]).toColourspace("b-w").jpeg(), [90, 90, 90]],
] as const)("keeps the colours of %s", async (_, image, colour) => {
  expectColour(await centreOf(image().toBuffer()), colour);
});

it("stretches 12-bit samples in a 16-bit file", async () => {
  const file = solid([12, 12, 12]).toColourspace("grey16").png().toBuffer();
  expectColour(await centreOf(file), [192, 192, 192]);
});

it.each(["srgb", "b-w", "rgb16"])("shows the backdrop through clear %s pixels", async (space) => {
  const file = solid([0, 0, 0]).ensureAlpha(0).toColourspace(space).png().toBuffer();
  expectColour(await centreOf(file), [208, 208, 208]);
});

it("keeps at least a line of a very thin image", async () => {
  const raster = await decodeImage(await solid(RED, 4000, 2).png().toBuffer(), BOX);
  expect(raster).toMatchObject({ width: 100, height: 1 });
});
