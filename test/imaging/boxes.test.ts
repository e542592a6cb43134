import sharp from "sharp";
import { describe, expect, it } from "vitest";
import { type Box, boxId, byFile } from "../../connector/imaging/box.ts";
import { UnseenImageError } from "../../connector/imaging/image-errors.ts";
import { framedAlike, pictureOf, picturesOf } from "../../connector/imaging/picture.ts";
import { blankRaster, fromRaster, paste, type Raster } from "../../connector/imaging/raster.ts";
import { QuestionRenderer } from "../../connector/imaging/renderer.ts";

const SKIN = [141, 85, 36];
const GRASS = [40, 160, 60];
const TILE = { width: 160, height: 160, enlarge: true };
const BOX = { x: 0.6, y: 0.1, width: 0.2, height: 0.4 };

function filled(width: number, height: number, colour: number[]): Raster {
  return { data: Buffer.alloc(width * height * 3, Buffer.from(colour)), width, height };
}

function scene(boxes: Box[], { width = 400, height = 300, ground = GRASS } = {}) {
  const raster = filled(width, height, ground);
  for (const box of boxes) {
    const subject = filled(Math.round(box.width * width), Math.round(box.height * height), SKIN);
    paste(subject, raster, Math.round(box.x * width), Math.round(box.y * height));
  }
  return fromRaster(raster);
}

async function show(file: Buffer, box: Box, view: "crop" | "scene" | "bare", fit = TILE) {
  const picture = await pictureOf(async () => file, boxId("a.jpg", box), fit, view);
  if (picture instanceof Error) throw picture;
  return picture;
}

function isAt({ data }: Raster, pixel: number, colour: number[], tolerance = 12) {
  return colour.every(
    (level, band) => Math.abs((data[pixel * 3 + band] ?? 0) - level) <= tolerance,
  );
}

function shareOf(raster: Raster, colour: number[], tolerance?: number) {
  const pixels = raster.width * raster.height;
  let count = 0;
  for (let pixel = 0; pixel < pixels; pixel++) if (isAt(raster, pixel, colour, tolerance)) count++;
  return count / pixels;
}

/** The black and white that a line crosses, and the subject: "BWB" is one side of a frame. */
function crossing(raster: Raster, way: "across" | "down") {
  const { width, height } = raster;
  const pixels = Array.from({ length: way === "across" ? width : height }, (_, at) =>
    way === "across" ? (height >> 1) * width + at : at * width + (width >> 1),
  );
  const colours = { B: [0, 0, 0], W: [255, 255, 255], s: SKIN };
  const nameOf = (pixel: number) =>
    Object.entries(colours).find(([, colour]) => isAt(raster, pixel, colour, 0))?.[0] ?? "";
  return pixels
    .map(nameOf)
    .join("")
    .replace(/(.)\1+/g, "$1");
}

describe("a box's tile", () => {
  it("shows the subject in its own colour, in a frame, with a little around it", async () => {
    const tile = await show(await scene([BOX]).png().toBuffer(), BOX, "crop");
    expect(tile.height).toBe(160);
    expect([crossing(tile, "across"), crossing(tile, "down")]).toEqual(["BWBsBWB", "BWBsBWB"]);
    expect(shareOf(tile, SKIN, 0)).toBeGreaterThan(0.4);
    expect(shareOf(tile, GRASS)).toBeGreaterThan(0.15);
  });

  it.each([
    ["in a corner", { x: 0, y: 0, width: 0.2, height: 0.4 }],
    ["in the far corner", { x: 0.8, y: 0.6, width: 0.2, height: 0.4 }],
    ["that is the whole image", { x: 0, y: 0, width: 1, height: 1 }],
    ["of 12 pixels", { x: 0.5, y: 0.5, width: 0.03, height: 0.04 }],
  ])("closes the frame around a box %s", async (_, box) => {
    const tile = await show(await scene([box]).png().toBuffer(), box, "crop");
    expect([crossing(tile, "across"), crossing(tile, "down")]).toEqual(["BWBsBWB", "BWBsBWB"]);
    expect(Math.max(tile.width, tile.height)).toBe(160);
  });

  it("is drawn for a box without area, and at the smallest size", async () => {
    const file = await scene([BOX]).png().toBuffer();
    const point = { x: 1, y: 1, width: 0, height: 0 };
    for (const view of ["crop", "scene", "bare"] as const) {
      for (const box of [point, BOX, { ...point, x: 0, width: 1 }]) {
        const tile = await show(file, box, view, { width: 16, height: 16, enlarge: false });
        expect(Math.max(tile.width, tile.height)).toBeLessThanOrEqual(16);
      }
    }
  });

  it("does not brighten a subject that stands in the dark", async () => {
    const raster = filled(400, 300, [240, 240, 240]);
    paste(blankRaster(200, 300, 20), raster, 200, 0);
    paste(blankRaster(40, 60, 28), raster, 260, 60);
    const bare = await show(await fromRaster(raster).png().toBuffer(), BOX, "bare");
    expect(shareOf(bare, [24, 24, 24], 8)).toBe(1);
  });
});

describe("the bare crop", () => {
  it.each(["jpeg", "png", "webp", "gif", "tiff", "avif"] as const)("of a %s", async (format) => {
    const file = await scene([BOX]).toFormat(format, { effort: 1 }).toBuffer();
    const bare = await show(file, BOX, "bare", { ...TILE, enlarge: false });
    expect([bare.width, bare.height]).toEqual([80, 120]);
    expect(shareOf(bare, SKIN)).toBeGreaterThan(0.85);
  });

  it.each([2, 3, 4, 5, 6, 7, 8])("is cut from the upright image, at orientation %i", async (n) => {
    const file = await stored(scene([BOX]), n);
    expect(shareOf(await show(file, BOX, "bare"), SKIN)).toBeGreaterThan(0.85);
  });
});

/** A JPEG that looks like `upright` once its orientation tag is obeyed. */
async function stored(upright: ReturnType<typeof scene>, orientation: number) {
  const inverse = { 6: 8, 8: 6 }[orientation] ?? orientation;
  const tagged = await upright.withMetadata({ orientation: inverse }).jpeg().toBuffer();
  const turned = await sharp(tagged, { autoOrient: true }).jpeg().toBuffer();
  return sharp(turned).withMetadata({ orientation }).jpeg().toBuffer();
}

it.each([1, 6, 7])("a large box is cut in its place from a JPEG at orientation %i", async (n) => {
  const file = await stored(scene([BOX], { width: 2000, height: 1500 }), n);
  const tile = await show(file, BOX, "crop");
  expect([tile.height, shareOf(tile, SKIN) > 0.4]).toEqual([160, true]);
  expect(shareOf(await show(file, BOX, "bare"), SKIN)).toBeGreaterThan(0.9);
});

describe("a box in its scene", () => {
  const fit = { width: 800, height: 480, enlarge: false };

  it("is enlarged beside the whole image, and framed in both", async () => {
    const small = { x: 0.45, y: 0.45, width: 0.05, height: 0.1 };
    const picture = await show(await scene([small]).png().toBuffer(), small, "scene", fit);
    expect(crossing(picture, "across")).toBe("BWBsBWBWBsBWB");
    expect(shareOf(picture, SKIN) * picture.width * picture.height).toBeGreaterThan(600 * 25);
  });

  it("stands above a wide image, where the room is square", async () => {
    const small = { x: 0.475, y: 0.45, width: 0.05, height: 0.1 };
    const file = await scene([small], { width: 600 }).png().toBuffer();
    const picture = await show(file, small, "scene", { ...fit, height: 800 });
    expect([crossing(picture, "down"), picture.height]).toEqual(["BWBsBWBWBsBWB", 800]);
  });

  it("is shown once if it fills most of the image", async () => {
    const large = { x: 0.2, y: 0.1, width: 0.6, height: 0.8 };
    const picture = await show(await scene([large]).png().toBuffer(), large, "scene", fit);
    expect(crossing(picture, "across")).toBe("BWBsBWB");
  });
});

describe("the boxes of one file", () => {
  it("are read once for a grid", async () => {
    const file = await scene([BOX]).jpeg().toBuffer();
    const images = [0, 0.1, 0.2].flatMap((x) => ["a", "b"].map((id) => boxId(id, { ...BOX, x })));
    const reads: string[] = [];
    const renderer = new QuestionRenderer(async (id) => {
      reads.push(id);
      return file;
    });
    const grid = await renderer.render({ kind: "pick", images, target: [], reverse: false });
    expect(grid).toHaveProperty("contentType", "image/jpeg");
    expect([reads.length, ...byFile(reads).keys()]).toEqual([2, "a", "b"]);
  });

  it("are joined by an example that is framed like them", async () => {
    const file = await scene([{ x: 0, y: 0, width: 1, height: 1 }])
      .png()
      .toBuffer();
    const reads: string[] = [];
    const { read, items } = framedAlike(
      async (id) => {
        reads.push(id);
        return file;
      },
      [boxId("a", BOX), "example"],
    );
    const tile = await pictureOf(read, items[1], TILE);
    expect([crossing(tile as Raster, "across"), reads]).toEqual(["BWBsBWB", ["example"]]);
  });

  it("are all unseen if it is cut short, even those in the part that is there", async () => {
    const noise = { type: "gaussian", mean: 128, sigma: 40 } as const;
    const create = { width: 400, height: 300, channels: 3, background: "grey", noise } as const;
    const file = await sharp({ create }).jpeg().toBuffer();
    const top = boxId("a.jpg", { x: 0, y: 0, width: 0.1, height: 0.1 });
    const problem = await pictureOf(async () => file.subarray(0, file.length / 2), top, TILE);
    expect(problem).toBeInstanceOf(UnseenImageError);
    expect(problem).toHaveProperty("message", expect.stringContaining("image a.jpg cannot"));
  });

  it.each(["whole", "padded"])(
    "keep their detail in a very large, turned JPEG, %s",
    { timeout: 120_000 },
    async (end) => {
      const boxes = [0.01, 0.98, 0.5].map((at) => ({ x: at, y: at, width: 0.01, height: 0.01 }));
      // Stored on its side: what is at (x, y) upright is at (y, 1 - x) in the file.
      const onSide = boxes.map((box) => ({ ...box, x: box.y, y: 1 - box.x - box.width }));
      const file = await scene(onSide, { width: 6000, height: 6400 })
        .withMetadata({ orientation: 6 })
        .jpeg({ optimiseCoding: false, chromaSubsampling: "4:4:4" })
        .toBuffer();
      const [first = "", ...others] = boxes.map((box) => boxId("a.jpg", box));
      const fit = { ...TILE, enlarge: false };
      const crops = await picturesOf(
        async () => Buffer.concat([file, Buffer.alloc(end === "padded" ? 4 : 0)]),
        [first, ...others],
        fit,
        "bare",
      );
      if (crops instanceof Error) throw crops;
      expect(crops.map(({ width, height }) => [width, height])).toEqual(boxes.map(() => [64, 60]));
      for (const crop of crops) expect(shareOf(crop, SKIN)).toBeGreaterThan(0.8);
    },
  );
});
