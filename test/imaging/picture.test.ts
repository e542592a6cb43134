import { readFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import { describe, expect, it } from "vitest";
import { CorruptImageError, UnreachableImageError } from "../../connector/imaging/image-errors.ts";
import { pictureOf } from "../../connector/imaging/picture.ts";
import { type Colour, colourAt, expectColour, solid } from "./pixels.ts";

const RED: Colour = [220, 30, 30];
const BLUE: Colour = [30, 30, 220];
const show = (file: Buffer) =>
  pictureOf(async () => file, "x", { width: 100, height: 100, enlarge: true });

/** Blue, 80 by 160, with a red top left corner. It is stored on its side, as phones do. */
const HEIC = readFileSync(new URL("turned.heic", import.meta.url));

function bitmap(
  bits: number,
  rows: number[],
  { width = 2, height = 2, compression = 0, palette = [] } = {},
) {
  const header = Buffer.alloc(54);
  const offset = header.length + palette.length;
  header.write("BM");
  const fields = {
    2: offset + rows.length,
    10: offset,
    14: 40,
    18: width,
    22: height,
    26: 1 + (bits << 16),
    30: compression,
    46: palette.length / 4,
  };
  for (const [at, value] of Object.entries(fields)) header.writeInt32LE(value, Number(at));
  return Buffer.concat([header, Buffer.from([...palette, ...rows])]);
}

const [R, B] = [RED.toReversed(), BLUE.toReversed()];
const palette = [...B, 0, ...R, 0];
const RUN_LENGTH = bitmap(8, [2, 0, 0, 0, 1, 1, 1, 0, 0, 1], { palette, compression: 1 });

describe("a picture with a red top left corner", () => {
  it.each([
    ["HEIC", HEIC],
    ["BMP", bitmap(24, [...B, ...B, 0, 0, ...R, ...B, 0, 0])],
    ["BMP from the top down", bitmap(24, [...R, ...B, 0, 0, ...B, ...B, 0, 0], { height: -2 })],
    ["BMP with unused alpha", bitmap(32, [...B, 0, ...B, 0, ...R, 0, ...B, 0])],
    ["BMP with a palette", bitmap(8, [0, 0, 0, 0, 1, 0, 0, 0], { palette })],
    ["run-length BMP", RUN_LENGTH],
  ])("shows upright from %s", async (_format, file) => {
    const raster = await show(file);
    expectColour(colourAt(raster, 3, 3), RED, 40);
    expectColour(colourAt(raster, raster.width - 3, 3), BLUE, 40);
    expectColour(colourAt(raster, 3, raster.height - 3), BLUE, 40);
  });
});

async function pngClaiming(width: number, height: number) {
  const file = await solid(RED).png().toBuffer();
  file.writeUInt32BE(width, 16);
  file.writeUInt32BE(height, 20);
  file.writeUInt32BE(crc32(file.subarray(12, 29)), 29);
  return file;
}

function heicClaiming(side: number) {
  const file = Buffer.from(HEIC);
  const at = file.indexOf("ispe") + 8;
  for (const offset of [at, at + 4]) file.writeUInt32BE(side, offset);
  return file;
}

it.each([
  ["half a HEIC", HEIC.subarray(0, -80)],
  ["half a BMP", bitmap(24, [...B, ...B, 0, 0])],
  ["half a run-length BMP", RUN_LENGTH.subarray(0, -6)],
])("neither shows %s nor takes it for corrupt", async (_kind, file) => {
  expect(await show(file)).toBeInstanceOf(UnreachableImageError);
});

it.each([
  ["an empty file", Buffer.alloc(0)],
  ["a header alone", HEIC.subarray(0, 40)],
  ["a web page", Buffer.from("<html>Not found</html>")],
])("takes %s for corrupt", async (_kind, file) => {
  expect(await show(file)).toBeInstanceOf(CorruptImageError);
});

it.each([
  ["a PNG over the limit", () => pngClaiming(20_000, 20_000), /limit of 250 million pixels/],
  [
    "a BMP over the limit",
    () => bitmap(24, [], { width: 11_000, height: -11_000 }),
    /limit of 110 million/,
  ],
  ["a HEIC over the limit", () => heicClaiming(11_000), /limit of 110 million/],
  ["a BMP that wraps a JPEG", () => bitmap(0, [], { compression: 4 }), /not supported/],
  ["JPEG XL", () => Buffer.from("\xff\n....", "latin1"), /JPEG XL files are not supported/],
  [
    "SVG, which may refer to other files",
    () => Buffer.from("<svg/>"),
    /SVG files are not supported/,
  ],
])("does not take %s for corrupt", async (_kind, make, message) => {
  const error = await show(await make());
  expect(error).toBeInstanceOf(UnreachableImageError);
  expect(error.message).toMatch(message);
});
