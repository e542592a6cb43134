import { setTimeout as sleep } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import sharp from "sharp";
import { describe, expect, it, vi } from "vitest";
import { gridLayout, tileOrigin } from "../../connector/imaging/grid-layout.ts";
import { CorruptImageError, UnreachableImageError } from "../../connector/imaging/image-errors.ts";
import { QuestionRenderer } from "../../connector/imaging/renderer.ts";
import { type Colour, colourAt, expectColour, pixelsOf, solid } from "./pixels.ts";

const BACKDROP: Colour = [208, 208, 208];

/** Image "n" has a colour that no other of the first 125 shares. */
function colourOf(id: string): Colour {
  const level = (place: number) => 20 + 50 * (Math.floor(Number(id) / 5 ** place) % 5);
  return [level(0), level(1), level(2)];
}
const readColoured = (id: string) => solid(colourOf(id)).png().toBuffer();
const ids = (count: number) => Array.from({ length: count }, (_, index) => `${(index * 7) % 125}`);
const grid = (images: string[]) => ({ kind: "pick", images, target: [], reverse: false }) as const;

/** The top left corner of a tile's picture box. */
function pictureOrigin(count: number, position: number) {
  const layout = gridLayout(count);
  const { left, top } = tileOrigin(layout, position);
  return { x: left + layout.tile.margin + layout.tile.strip, y: top + layout.tile.margin };
}

describe("a grid", () => {
  it.each([1, 7, 50, 100])("has %i images in order, with nothing drawn on them", async (count) => {
    const images = ids(count);
    const { data, contentType } = await new QuestionRenderer(readColoured).render(grid(images));
    expect(contentType).toBe(`image/${(await sharp(data).metadata()).format}`);
    const raster = await pixelsOf(data);
    const { width, height, tile } = gridLayout(count);
    expect(raster).toMatchObject({ width, height });
    for (const [position, id] of images.entries()) {
      const { x, y } = pictureOrigin(count, position);
      for (const offset of [12, tile.picture / 2, tile.picture - 12]) {
        expectColour(colourAt(raster, x + offset, y + offset), colourOf(id), 20);
      }
    }
  });

  it("shows both ends of a wide image", async () => {
    const end = await solid([220, 0, 0]).png().toBuffer();
    const ends = [0, 360].map((left) => ({ input: end, left, top: 0 }));
    const wide = await solid([0, 0, 220], 400, 40).composite(ends).png().toBuffer();
    const raster = await pixelsOf(
      (await new QuestionRenderer(async () => wide).render(grid(["a"]))).data,
    );
    const { x, y } = pictureOrigin(1, 0);
    const size = gridLayout(1).tile.picture;
    expectColour(colourAt(raster, x + 20, y + size / 2), [220, 0, 0]);
    expectColour(colourAt(raster, x + size - 20, y + size / 2), [220, 0, 0]);
    expectColour(colourAt(raster, x + size / 2, y + size / 4), BACKDROP);
  });

  it("draws a different number beside each tile", async () => {
    const white = await solid([255, 255, 255]).png().toBuffer();
    const { data } = await new QuestionRenderer(async () => white).render(grid(ids(100)));
    const raster = await pixelsOf(data);
    const { strip } = gridLayout(100).tile;
    const inks = ids(100).map((_, position) => {
      const { x, y } = pictureOrigin(100, position);
      return Array.from({ length: strip * strip }, (_, index) => {
        return colourAt(raster, x - strip + (index % strip), y + index / strip)[0] < 120;
      });
    });
    for (const [position, ink] of inks.entries()) {
      expect(ink.filter(Boolean).length).toBeGreaterThan(15);
      for (const other of inks.slice(0, position)) {
        expect(ink.filter((dark, index) => dark !== other[index]).length).toBeGreaterThan(6);
      }
    }
  });
});

describe("a single image", () => {
  it.each([
    [300, 200, 300, 200],
    [4000, 2000, 1600, 800],
  ])("of %ix%i is sent at %ix%i, without its metadata", async (w, h, width, height) => {
    const exif = { IFD0: { ImageDescription: "senior" } };
    const file = await solid([10, 120, 60], w, h).withExif(exif).jpeg().toBuffer();
    const renderer = new QuestionRenderer(async () => file);
    const { data } = await renderer.render({ kind: "point", images: ["a"] });
    const raster = await pixelsOf(data);
    expect(raster).toMatchObject({ width, height });
    expectColour(colourAt(raster, 1, 1), [10, 120, 60]);
    expect(data.includes("senior")).toBe(false);
  });
});

describe("the thumbnail cache", () => {
  it("spares reading an image again for a reshuffled grid", async () => {
    const read = vi.fn(readColoured);
    const renderer = new QuestionRenderer(read);
    await renderer.render(grid(ids(50)));
    const reshuffled = grid(ids(50).reverse());
    const { data } = await renderer.render(reshuffled);
    expect(read).toHaveBeenCalledTimes(50);
    expect(data.equals((await new QuestionRenderer(readColoured).render(reshuffled)).data)).toBe(
      true,
    );
  });

  it("may be one with a size of its own", async () => {
    const read = vi.fn(readColoured);
    const renderer = new QuestionRenderer(read, { cache: new LRUCache({ max: 10 }) });
    await renderer.render(grid(ids(50)));
    await renderer.render(grid(ids(50)));
    expect(read).toHaveBeenCalledTimes(90);
  });
});

describe("a failure", () => {
  const noise = { type: "gaussian", mean: 128, sigma: 40 } as const;
  const photo = sharp({
    create: { width: 200, height: 200, channels: 3, background: "#888", noise },
  });

  it.each([
    ["an empty file", async () => Buffer.alloc(0)],
    ["a text file", async () => Buffer.from("not an image")],
    ["a JPEG's header", async () => (await photo.jpeg().toBuffer()).subarray(0, 20)],
  ])("names the image that is %s", async (_, broken) => {
    const renderer = new QuestionRenderer((id) => (id === "bad.jpg" ? broken() : readColoured(id)));
    const error = await renderer.render(grid(["1", "bad.jpg"]));
    expect(error).toBeInstanceOf(CorruptImageError);
    expect(error).toMatchObject({
      image: "bad.jpg",
      message: expect.stringContaining("bad.jpg"),
    });
  });

  it("ends the grid early, and leaves no file being read", async () => {
    let [begun, ended] = [0, 0];
    const renderer = new QuestionRenderer(async (image) => {
      await sleep(++begun);
      ended++;
      throw new UnreachableImageError(image, "offline");
    });
    expect(await renderer.render(grid(ids(50)))).toBeInstanceOf(UnreachableImageError);
    expect([begun, ended]).toEqual([8, 8]);
  });

  it("to read is passed on as it is, and not remembered", async () => {
    const outage = new Error("offline");
    const renderer = new QuestionRenderer(vi.fn(readColoured).mockRejectedValueOnce(outage));
    await expect(renderer.render(grid(["1"]))).rejects.toBe(outage);
    await expect(renderer.render(grid(["1"]))).resolves.toHaveProperty("data");
  });
});
