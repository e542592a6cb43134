import { LRUCache } from "lru-cache";
import pLimit from "p-limit";
import type { Question } from "../engine/questions.ts";
import { drawGrid } from "./grid.ts";
import { gridLayout } from "./grid-layout.ts";
import { type Fit, type Raster, toJpeg } from "./raster.ts";
import { showImage } from "./show-image.ts";

export { UnreadableImageError } from "./show-image.ts";

const SINGLE_IMAGE: Fit = { width: 1600, height: 1200, enlarge: false };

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
  readonly #read: (imageId: string) => Promise<Buffer>;
  readonly #limit = pLimit(OPEN_FILES);
  readonly #thumbnails: ThumbnailCache;

  constructor(
    read: (imageId: string) => Promise<Buffer>,
    { cache }: { cache?: ThumbnailCache } = {},
  ) {
    this.#read = read;
    this.#thumbnails =
      cache ??
      new LRUCache<string, Raster>({
        maxSize: CACHE_BYTES,
        sizeCalculation: (thumbnail) => thumbnail.data.length,
      });
  }

  /** Errors from `read` pass through unchanged: a file out of reach is not a broken one. */
  async render(question: Question): Promise<RenderedImage> {
    const data =
      question.kind === "point"
        ? await toJpeg(await this.#load(question.images[0], SINGLE_IMAGE), SINGLE_IMAGE_QUALITY)
        : await toJpeg(await this.#grid(question.images), GRID_QUALITY);
    return { data, contentType: "image/jpeg" };
  }

  async #grid(images: readonly string[]): Promise<Raster> {
    const layout = gridLayout(images.length);
    const thumbnails = images.map((imageId) => this.#thumbnail(imageId, layout.tile.picture));
    return drawGrid(layout, await Promise.all(thumbnails));
  }

  async #thumbnail(imageId: string, size: number): Promise<Raster> {
    const key = `${size}:${imageId}`;
    const cached = this.#thumbnails.get(key);
    if (cached) return cached;
    const thumbnail = await this.#load(imageId, { width: size, height: size, enlarge: true });
    this.#thumbnails.set(key, thumbnail);
    return thumbnail;
  }

  #load(imageId: string, fit: Fit): Promise<Raster> {
    return this.#limit(async () => showImage(imageId, await this.#read(imageId), fit));
  }
}
