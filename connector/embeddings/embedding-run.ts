import { createHash } from "node:crypto";
import { join } from "node:path";
import type { Dataset } from "../datasets/dataset.ts";
import { range } from "../engine/collections.ts";
import { createRandom, shuffled } from "../engine/random.ts";
import type { VectorTable } from "../engine/vector-table.ts";
import { messageOf, type Notice, type Notify, UserError } from "../errors.ts";
import { formatCount } from "../format.ts";
import type { EmbeddingProgress, EmbeddingsModel } from "../model/embeddings.ts";
import { backOff, retry } from "../retry.ts";
import { cacheFolder } from "./cache-folder.ts";
import type { ImageJob, Job, Reply } from "./embedder-messages.ts";
import { EmbedderPool } from "./embedder-pool.ts";
import { HubUnavailableError } from "./model/hub.ts";
import { type PrepareOptions, prepareModel } from "./model/prepare-model.ts";
import { findRuntime } from "./model/runtime.ts";

const STAMPS_AT_ONCE = 256;
const STAMP_BYTES = 16;
/** For each process: one image in the works, and the next ones being read. */
const IMAGES_IN_FLIGHT = 3;
const TRIES = 3;
/** Images come in random order, so a run of this many that cannot be read is an outage. */
const UNREAD_IN_A_ROW = 64;
const LONGEST_PAUSE_MS = 60_000;
const PACE_FROM_IMAGES = 50;

export interface EmbeddingOptions extends Pick<PrepareOptions, "access" | "precision"> {
  readonly source: EmbeddingsModel;
  readonly dataset: Pick<Dataset, "images" | "read" | "stamp">;
  /** The ids of examples, which come first. */
  readonly examples: readonly string[];
  /** Default: true. */
  readonly keepsVectors?: boolean;
  /** Names the dataset, within which a stamp is unique. */
  readonly place: string;
  /** Stands in where an image has no stamp, so that a restart does not download it again. */
  readonly auditId: string;
  readonly table: VectorTable;
  /** The images that have become urgent since the last call. */
  readonly takeUrgent: () => readonly string[];
  readonly notify: Notify;
}

/** Fills a table with vectors, kept or computed, while its audit runs. It changes nothing else. */
export class EmbeddingRun {
  /** Never fails: what went wrong is in `trouble`. */
  readonly done: Promise<void>;
  readonly #options: EmbeddingOptions;
  readonly #stopping = new AbortController();
  readonly #trouble = new Map<string, Notice>();

  readonly #failures = new Set<string>();
  readonly #inFlight = new Set<string>();
  readonly #urgent: string[];
  #pool: EmbedderPool | undefined;
  #stage: EmbeddingProgress["stage"] = "preparing";
  #downloadedBytes = 0;
  #lastProblem = "";
  #unreadInARow = 0;
  #waitsOutOutages = true;
  #computed = 0;
  #computingSince = 0;

  constructor(options: EmbeddingOptions) {
    this.#options = options;
    this.#urgent = [...options.examples];
    this.done = this.#work()
      .catch((error: unknown) => {
        this.#stage = "stopped";
        this.#tell("embedding-failed", error, "Without them, an audit may take more tasks.");
      })
      .finally(() => this.stop());
  }

  get trouble(): Notice[] {
    return [...this.#trouble.values()];
  }

  progress(): EmbeddingProgress {
    const { dataset, examples, table } = this.#options;
    const total = dataset.images.length;
    const done = table.size - examples.filter((id) => table.rowOf(id) !== undefined).length;
    const failed = Math.min(this.#failures.size, total - done);
    const hasPace = this.#stage === "computing" && this.#computed >= PACE_FROM_IMAGES;
    const seconds = (performance.now() - this.#computingSince) / 1000;
    return {
      ...{ stage: this.#stage, downloadedBytes: this.#downloadedBytes, done, failed, total },
      secondsLeft: hasPace ? Math.ceil(((total - done - failed) * seconds) / this.#computed) : null,
    };
  }

  stop(): void {
    this.#stopping.abort();
    this.#pool?.close();
  }

  get #isStopped(): boolean {
    return this.#stopping.signal.aborted;
  }

  async #work(): Promise<void> {
    const { source, access, precision, dataset, keepsVectors = true } = this.#options;
    const { signal } = this.#stopping;
    const runtimePath = findRuntime();
    const onDownload = (bytes: number): void => {
      this.#downloadedBytes = bytes;
    };
    const model = await retry(
      () => prepareModel(source, { access, precision, signal, onDownload }),
      {
        ...{ signal, longestMs: LONGEST_PAUSE_MS },
        mayPass: (error) => error instanceof HubUnavailableError,
        onFailure: (error) =>
          this.#tell(
            "model-delayed",
            error,
            "A running audit keeps trying, and labeling can go on.",
          ),
      },
    );
    this.#trouble.clear();
    if (this.#isStopped) return;
    const cacheFile = join(cacheFolder(), "vectors", `${model.fingerprint}.sqlite`);
    this.#pool = new EmbedderPool({
      model,
      runtimePath,
      cacheFile: keepsVectors ? cacheFile : undefined,
    });
    this.#stage = "computing";

    // Any first part is a fair sample, and says nothing of the order in which images are shown.
    const images = shuffled(dataset.images, createRandom(0, "embedding"));
    // Looking up is far quicker than computing, so it stays ahead once it has had a start.
    const firstMiss = await this.#recall(images, { untilMiss: true });
    await Promise.all([this.#recall(images.slice(firstMiss)), this.#compute(images)]);
    for (let tries = 1; tries < TRIES && this.#failures.size > 0; tries++) {
      await backOff(tries, { signal });
      // Files that are gone for good would look like an outage.
      this.#waitsOutOutages = false;
      await this.#compute([...this.#failures]);
    }
    this.#stage = "done";
    if (this.#failures.size === 0) return;
    this.#note({
      code: "images-not-embedded",
      message: `${formatCount(this.#failures.size, "image")} got no embedding, and will be audited all the same. The last: ${this.#lastProblem}`,
    });
  }

  /** Takes in the vectors that were kept, and resolves to the number of images looked up. */
  async #recall(images: readonly string[], { untilMiss = false } = {}): Promise<number> {
    let next = 0;
    while (next < images.length && !this.#isStopped) {
      const some = images.slice(next, next + STAMPS_AT_ONCE);
      next += some.length;
      const stamps = await Promise.all(some.map((image) => this.#stampOf(image)));
      const { vectors } = await this.#ask({ stamps });
      for (const [at, image] of some.entries()) {
        const vector = vectors[at];
        if (vector) this.#options.table.add(image, vector);
      }
      if (untilMiss && vectors.includes(undefined)) break;
    }
    return next;
  }

  async #compute(images: readonly string[]): Promise<void> {
    const { table, takeUrgent } = this.#options;
    const others = images.values();
    const work = async (): Promise<void> => {
      while (!this.#isStopped) {
        if (this.#urgent.length === 0) for (const image of takeUrgent()) this.#urgent.push(image);
        const image = this.#urgent.pop() ?? others.next().value;
        if (image === undefined) return;
        if (table.rowOf(image) !== undefined) this.#failures.delete(image);
        else if (!this.#inFlight.has(image)) await this.#embed(image);
      }
    };
    await Promise.all(range(IMAGES_IN_FLIGHT * (this.#pool?.size ?? 1)).map(work));
  }

  async #embed(image: string): Promise<void> {
    this.#inFlight.add(image);
    const problem = await this.#problemAdding(image);
    this.#inFlight.delete(image);
    if (problem === undefined) {
      this.#failures.delete(image);
      if (this.#computed++ === 0) this.#computingSince = performance.now();
      return;
    }
    this.#failures.add(image);
    this.#lastProblem = problem;
    const outage = this.#unreadInARow - UNREAD_IN_A_ROW;
    if (outage > 0 && this.#waitsOutOutages)
      await backOff(outage, { signal: this.#stopping.signal });
  }

  async #problemAdding(image: string): Promise<string | undefined> {
    const { dataset, table } = this.#options;
    // The stamp comes first, so that a change in between shows as one later.
    const stamp = await this.#stampOf(image);
    let file: ImageJob["file"];
    try {
      file = await dataset.read(image);
      this.#unreadInARow = 0;
    } catch (error) {
      this.#unreadInARow++;
      return messageOf(error);
    }
    const { vectors, imageProblem } = await this.#ask({ image, file, stamp });
    if (vectors[0]) table.add(image, vectors[0]);
    if (table.rowOf(image) !== undefined) return undefined;
    return imageProblem ?? `The model gave numbers that are not finite for ${image}.`;
  }

  async #stampOf(image: string): Promise<Uint8Array> {
    const { dataset, place, auditId } = this.#options;
    const stamp = (await dataset.stamp?.(image)) ?? auditId;
    const hash = createHash("sha256").update(JSON.stringify([place, image, stamp]));
    return hash.digest().subarray(0, STAMP_BYTES);
  }

  async #ask(job: Job): Promise<Reply> {
    const reply = (await this.#pool?.ask(job)) ?? { vectors: [] };
    if (reply.cacheProblem !== undefined) {
      this.#note({
        code: "embeddings-not-kept",
        message: `Embeddings cannot be kept (${reply.cacheProblem}), so a restart will compute them again.`,
        remedy: `Make room in ${join(cacheFolder(), "vectors")}, delete it if it is damaged, or set COVERAGE_CACHE to another folder.`,
      });
    }
    return reply;
  }

  #tell(code: string, error: unknown, consequence: string): void {
    this.#note({
      code,
      message: `Embeddings are not being computed. ${messageOf(error)} ${consequence}`,
      remedy: error instanceof UserError ? error.remedy : undefined,
    });
  }

  #note(notice: Notice): void {
    if (this.#isStopped || this.#trouble.has(notice.code)) return;
    this.#trouble.set(notice.code, notice);
    this.#options.notify(notice);
  }
}
