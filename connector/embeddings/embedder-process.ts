// The child process in which images are decoded and embedded.
import { createHash } from "node:crypto";
import pLimit from "p-limit";
import { messageOf, noticeOf, UserError } from "../errors.ts";
import { fileOf } from "../imaging/box.ts";
import { ImageError } from "../imaging/image-errors.ts";
import { pictureOf } from "../imaging/picture.ts";
import { retry } from "../retry.ts";
import type { ImageJob, Job, Reply, Setup } from "./embedder-messages.ts";
import { type Embed, loadModel } from "./model/load-model.ts";
import { fitFor, scaledPixels } from "./model/preprocessing.ts";
import { pack, unpack, VectorCache } from "./vector-cache.ts";

const DIGEST_BYTES = 16;

class Embedder {
  cacheProblem: string | undefined;
  readonly #setup: Setup;
  #cache: VectorCache | undefined;
  /** Loaded for the first image that is not in the cache. */
  #embed: Embed | undefined;

  constructor(setup: Setup) {
    this.#setup = setup;
  }

  async openCache(): Promise<void> {
    const { cacheFile } = this.#setup;
    if (cacheFile === undefined) return;
    // SQLite does not wait when several processes create one database at once.
    const mayPass = (error: unknown): error is Error => /locked/.test(messageOf(error));
    try {
      this.#cache = await retry(async () => new VectorCache(cacheFile), { mayPass, tries: 5 });
    } catch (error) {
      this.cacheProblem = messageOf(error);
    }
  }

  async answer(job: Job): Promise<Reply> {
    if ("stamps" in job) {
      const found = job.stamps.map((stamp) => this.#withCache((cache) => cache.byStamp(stamp)));
      return { vectors: found.map((packed) => packed && unpack(packed)) };
    }
    try {
      return { vectors: [await this.#vectorOf(job)] };
    } catch (error) {
      const isOfModel = error instanceof UserError && !(error instanceof ImageError);
      return isOfModel
        ? { vectors: [], failure: noticeOf(error) }
        : { vectors: [], imageProblem: messageOf(error) };
    }
  }

  async #vectorOf({ image, file, stamp }: ImageJob): Promise<Float32Array> {
    const { model } = this.#setup;
    const picture = await pictureOf(async () => file, image, fitFor(model.preprocessing), "bare");
    if (picture instanceof ImageError) throw picture;
    const pixels = await scaledPixels(picture, model.preprocessing, fileOf(image) !== image);
    const digest = createHash("sha256").update(pixels).digest().subarray(0, DIGEST_BYTES);
    const packed = this.#withCache((cache) => cache.byPixels(digest)) ?? (await this.#run(pixels));
    this.#withCache((cache) => cache.keep(digest, stamp, packed));
    return unpack(packed);
  }

  async #run(pixels: Buffer): Promise<Buffer> {
    const { model, runtimePath, threads } = this.#setup;
    this.#embed ??= await loadModel(model, runtimePath, threads);
    return pack(await this.#embed(pixels));
  }

  #withCache<T>(use: (cache: VectorCache) => T): T | undefined {
    try {
      return this.#cache && use(this.#cache);
    } catch (error) {
      this.cacheProblem = messageOf(error);
      return undefined;
    }
  }
}

const inTurn = pLimit(1);
let embedder: Embedder | undefined;

process.on("message", (message: Setup | Job) =>
  inTurn(async () => {
    if ("model" in message) {
      embedder = new Embedder(message);
      await embedder.openCache();
    } else {
      const reply = await embedder?.answer(message);
      process.send?.({ ...reply, cacheProblem: embedder?.cacheProblem });
    }
  }),
);
// Ctrl+C reaches the whole process group, and the parent decides what it means.
process.on("SIGINT", () => {});
process.on("disconnect", () => process.exit());
