import { createHash } from "node:crypto";
import { LRUCache } from "lru-cache";
import type { Dataset } from "../datasets/dataset.ts";
import type { Question } from "../engine/questions.ts";
import { QuestionRenderer, type RenderedImage } from "../imaging/renderer.ts";
import type { AuditStore } from "../store/audit-store.ts";

/** About 200 grids: the open tasks of a large team, and the ones before them. */
const CACHE_BYTES = 64 * 1024 * 1024;

export function digestOf(content: Buffer | string): string {
  return createHash("sha256").update(content).digest("base64url");
}

/** The picture of each task. None is kept on disk: any can be drawn again from its question. */
export class TaskImages {
  readonly #store: AuditStore;
  readonly #renderer: QuestionRenderer;
  readonly #unsavedDigests = new Map<string, string>();
  readonly #rendered = new LRUCache<string, RenderedImage>({
    maxSize: CACHE_BYTES,
    sizeCalculation: (image) => image.data.length,
  });

  constructor(dataset: Dataset, store: AuditStore) {
    this.#store = store;
    this.#renderer = new QuestionRenderer(async (image) => {
      const file = await dataset.read(image);
      this.#unsavedDigests.set(image, digestOf(file));
      return file;
    });
  }

  /** Draws a task's picture ahead of time, and notes which files it shows. */
  async prepare(key: string, question: Question): Promise<RenderedImage> {
    const rendered = await this.#renderer.render(question);
    this.#rendered.set(key, rendered);
    const digests = new Map<string, string>();
    for (const image of question.images) {
      const digest = this.#unsavedDigests.get(image);
      if (digest) digests.set(image, digest);
      this.#unsavedDigests.delete(image);
    }
    await this.#store.addShownImages(digests);
    return rendered;
  }

  async get(key: string): Promise<RenderedImage | undefined> {
    const rendered = this.#rendered.get(key);
    if (rendered) return rendered;
    const task = await this.#store.tasks.find(key);
    return task && this.prepare(key, task.assignment.asked.question);
  }
}
