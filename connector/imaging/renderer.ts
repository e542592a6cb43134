import { LRUCache } from "lru-cache";
import pLimit from "p-limit";
import type { Question } from "../engine/questions.ts";
import { byFile, isBox } from "./box.ts";
import { drawGrid } from "./grid.ts";
import { gridLayout } from "./grid-layout.ts";
import { ImageError } from "./image-errors.ts";
import { framedAlike, jpegOf, picturesOf, type ReadImage } from "./picture.ts";
import { type Fit, type Raster, toJpeg } from "./raster.ts";

export const SINGLE_IMAGE: Fit = { width: 1600, height: 1200, enlarge: false };
/** A box and its scene are laid out for the room that they get beside the answers. */
const SINGLE_BOX: Fit = { ...SINGLE_IMAGE, width: SINGLE_IMAGE.height };

const GRID_QUALITY = 85;

/** The browser enlarges a small image, and its artefacts with it. */
const SINGLE_IMAGE_QUALITY = 95;

/** About 1,700 thumbnails of a 50-tile grid. */
const CACHE_BYTES = 128 * 1024 * 1024;

/** Keeps sharp's threads busy while files are read, without holding a whole grid's originals. */
const OPEN_FILES = 8;

export interface ThumbnailCache {
  get(key: string): Raster | undefined;
  set(key: string, thumbnail: Raster): unknown;
}

export interface RenderedImage {
  readonly data: Buffer;
  readonly contentType: string;
}

/** Draws what a labeler sees for a question: a numbered grid, or one image. */
export class QuestionRenderer {
  readonly #read: ReadImage;
  readonly #limit = pLimit(OPEN_FILES);
  readonly #thumbnails: ThumbnailCache;

  constructor(read: ReadImage, { cache }: { cache?: ThumbnailCache } = {}) {
    this.#read = read;
    this.#thumbnails =
      cache ??
      new LRUCache<string, Raster>({
        maxSize: CACHE_BYTES,
        sizeCalculation: (thumbnail) => thumbnail.data.length,
      });
  }

  /** Gives the first problem instead, if an image has one. By then, none is still being read. */
  async render({ kind, images }: Question): Promise<RenderedImage | ImageError> {
    const data = await (kind === "point" ? this.#single(images[0]) : this.#grid(images));
    return data instanceof ImageError ? data : { data, contentType: "image/jpeg" };
  }

  #single(image: string): Promise<Buffer | ImageError> {
    const fit = isBox(image) ? SINGLE_BOX : SINGLE_IMAGE;
    return this.#limit(jpegOf, this.#read, image, fit, SINGLE_IMAGE_QUALITY, "scene");
  }

  async #grid(asked: readonly string[]): Promise<Buffer | ImageError> {
    const { read, items: images } = framedAlike(this.#read, asked);
    const layout = gridLayout(images.length);
    const size = layout.tile.picture;
    let problem: ImageError | undefined;
    const keyOf = (image: string): string => `${size}:${image}`;
    const loaded = new Map(images.map((image) => [image, this.#thumbnails.get(keyOf(image))]));
    const missing = [...loaded.keys()].filter((image) => !loaded.get(image));
    await this.#limit.map(byFile(missing).values(), async (items) => {
      // In an outage, each further tile would only wait for its time limit.
      if (problem) return;
      const drawn = await picturesOf(read, items, {
        width: size,
        height: size,
        enlarge: true,
      });
      if (drawn instanceof ImageError) {
        problem ??= drawn;
        return;
      }
      for (const [at, image] of items.entries()) {
        const tile = drawn[at] as Raster;
        loaded.set(image, tile);
        this.#thumbnails.set(keyOf(image), tile);
      }
    });
    const tiles = images.flatMap((image) => loaded.get(image) ?? []);
    return problem ?? toJpeg(await drawGrid(layout, tiles), GRID_QUALITY);
  }
}
