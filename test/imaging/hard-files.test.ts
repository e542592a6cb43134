import sharp from "sharp";
import { describe, expect, it } from "vitest";
import { UnseenImageError } from "../../connector/imaging/image-errors.ts";
import { pictureOf } from "../../connector/imaging/picture.ts";
import { colourAt, expectColour, solid } from "./pixels.ts";
import { field, spotted } from "./spots.ts";
import { tiff } from "./tiff.ts";

const show = async (file) =>
  pictureOf(async () => file, "x", { width: 64, height: 64, enlarge: true });

/** How much lighter the middle is than its surroundings. */
async function contrastOf(file) {
  const raster = await show(await file);
  if (raster instanceof Error) throw raster;
  return colourAt(raster, 32, 32)[1] - colourAt(raster, 32, 8)[1];
}

const raw = (Samples, channels, valueAt) =>
  sharp(
    Samples.from({ length: 64 * 64 * channels }, (_, at) => {
      const pixel = Math.floor(at / channels);
      return valueAt(pixel % 64, pixel >> 6, at % channels);
    }),
    { raw: { width: 64, height: 64, channels } },
  );

const scaled = (f, from, by) => (x, y) => from + by * f(x, y);
const edged = (f, fill) => (x, y) => (x < 12 ? fill : f(x, y));
const hot = (f, value) => (x, y) => (x % 20 === 3 && y % 20 === 3 ? value + x + y : f(x, y));
const infrared = (f, by) => (x, y, band) => (band === 3 ? 1 + (x % 5) : by * f(x, y));

describe.each([true, false])("a spot (light: %s)", (isLight) => {
  it.each([
    ["floats from 0 to 1", (f) => tiff(Float32Array, f)],
    ["kelvins", (f) => tiff(Float32Array, scaled(f, 280, 30))],
    ["tiny floats", (f) => tiff(Float32Array, scaled(f, 0, 1e-9))],
    ["float colour", (f) => tiff(Float32Array, f, { bands: 3, rgb: true })],
    ["doubles", (f) => tiff(Float64Array, scaled(f, -5, 2), { deflate: true })],
    ["doubles in three bands", (f) => tiff(Float64Array, f, { bands: 3 })],
    ["negative 16-bit samples", (f) => tiff(Int16Array, scaled(f, -1000, 900))],
    ["16-bit samples around zero", (f) => tiff(Int16Array, scaled(f, -500, 900), { bands: 4 })],
    ["signed bytes", (f) => tiff(Int8Array, scaled(f, -100, 90))],
    ["32-bit counts", (f) => tiff(Uint32Array, scaled(f, 3e6, 900))],
    ["floats with NaN", (f) => tiff(Float32Array, edged(f, Number.NaN))],
    ["floats with infinity", (f) => tiff(Float32Array, edged(f, Number.POSITIVE_INFINITY))],
    ["declared no-data", (f) => tiff(Float32Array, edged(f, -3.2), { noData: "-3.2" })],
    ["undeclared no-data", (f) => tiff(Float32Array, edged(f, -9999))],
    ["no-data and hot pixels", (f) => tiff(Float32Array, hot(edged(f, -9999), 1e6))],
    ["a black border", (f) => tiff(Uint16Array, edged(scaled(f, 30_000, 500), 0))],
    ["hot pixels", (f) => tiff(Uint16Array, hot(scaled(f, 7500, 800), 60_000))],
    ["six bands", (f) => tiff(Uint8Array, scaled(f, 0, 255), { bands: 6 })],
    [
      "bands far apart",
      (f) => tiff(Uint16Array, (x, y, band) => band * 9000 + 300 * f(x, y), { bands: 6 }),
    ],
    [
      "the last band alone",
      (f) => tiff(Float32Array, (x, y, band) => (band === 5 ? f(x, y) : 0), { bands: 6 }),
    ],
    ["colour with infrared", (f) => tiff(Uint8Array, infrared(f, 255), { bands: 4, rgb: true })],
    [
      "infrared that is called alpha",
      (f) => tiff(Uint16Array, infrared(f, 4000), { bands: 4, rgb: true, extra: 2 }),
    ],
    ["a PNG with infrared", (f) => raw(Uint8Array, 4, infrared(f, 255)).png().toBuffer()],
    [
      "a PNG whose alpha is all zero",
      (f) =>
        raw(Uint8Array, 4, (x, y, band) => (band === 3 ? 0 : 255 * f(x, y)))
          .png()
          .toBuffer(),
    ],
    [
      "a narrow 16-bit PNG",
      (f) =>
        raw(Uint16Array, 1, scaled(f, 7500, 800))
          .toColourspace("grey16")
          .png()
          .toBuffer(),
    ],
    [
      "a narrow 8-bit PNG",
      (f) =>
        raw(Uint8Array, 1, scaled(f, 3, 8))
          .png()
          .toBuffer(),
    ],
  ])("shows in %s", async (_kind, make) => {
    expect((await contrastOf(make(field(1, isLight)))) * (isLight ? 1 : -1)).toBeGreaterThan(80);
  });
});

it("shows a compressed strip of more than 50 MB", async () => {
  const file = tiff(Uint8Array, (_x, y) => (y > 3000 ? 250 : 0), { side: 7500, deflate: true });
  expect(await contrastOf(file)).toBeGreaterThan(200);
});

it("keeps a drawing whose shape is in its alpha band", async () => {
  const alphaAt = (x, y, band) => (band === 3 && field(1, true)(x, y) > 0.7 ? 200 : 0);
  expect(await contrastOf(raw(Uint8Array, 4, alphaAt).png().toBuffer())).toBeLessThan(-100);
});

describe("a picture without any variation", () => {
  it.each([
    ["one float", () => tiff(Float32Array, () => 290)],
    ["only NaN", () => tiff(Float32Array, () => Number.NaN)],
    [
      "only no-data and one value",
      () => tiff(Int16Array, (x) => (x < 9 ? -1 : 5), { noData: "-1" }),
    ],
    ["one 16-bit value", () => tiff(Uint16Array, () => 7500)],
    ["nothing opaque", () => solid([0, 0, 0]).ensureAlpha(0).png().toBuffer()],
  ])("is not shown if it has %s", async (_kind, make) => {
    expect(await show(await make())).toBeInstanceOf(UnseenImageError);
  });

  it.each(["png", "jpeg", "tiff", "gif"] as const)("is shown as a plain %s", async (format) => {
    const file = await solid([9, 9, 9]).ensureAlpha().toFormat(format).toBuffer();
    expectColour(colourAt(await show(file), 5, 5), [9, 9, 9]);
  });
});

describe("a file that lacks its end", () => {
  const picture = () => spotted(1, true, 256);
  const files = {
    JPEG: () => picture().jpeg({ quality: 90 }).toBuffer(),
    "progressive JPEG": () => picture().jpeg({ quality: 90, progressive: true }).toBuffer(),
    PNG: () => picture().png().toBuffer(),
    GIF: () => picture().gif({ effort: 1 }).toBuffer(),
    WebP: () => picture().webp({ quality: 95 }).toBuffer(),
    TIFF: async () => tiff(Float32Array, field(1, true)),
  };

  it.each(Object.entries(files))("is shown if it is nearly all of a %s", async (_format, make) => {
    const file = await make();
    for (const cut of [2, 150])
      expect(await contrastOf(file.subarray(0, -cut))).toBeGreaterThan(80);
  });

  it.each(
    Object.entries({
      ...files,
      AVIF: () => picture().avif({ effort: 0, quality: 90 }).toBuffer(),
      "TIFF with its directory last": () => picture().tiff({ compression: "lzw" }).toBuffer(),
    }),
  )("is neither shown nor corrupt if it is a small part of a %s", async (_format, make) => {
    const file = await make();
    expect(await show(file.subarray(0, file.length / 10))).toBeInstanceOf(UnseenImageError);
  });

  it("is not shown because someone has put an end marker on it", async () => {
    const half = (await files.JPEG()).subarray(0, 4000);
    const file = Buffer.concat([half, Buffer.from([0xff, 0xd9])]);
    expect(await show(file)).toBeInstanceOf(UnseenImageError);
  });
});
