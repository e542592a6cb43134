import type { AuditState } from "../audits/audit-state.ts";
import { LazyDataset } from "../audits/images/lazy-dataset.ts";
import type { PictureCache } from "../audits/images/picture-cache.ts";
import { TaskPictures } from "../audits/images/task-pictures.ts";
import { loadForReading } from "../audits/load-audit.ts";
import { compareForReading } from "../audits/near-copies/compare-members.ts";
import type { AccessPolicy } from "../datasets/access.ts";
import type { ImageError } from "../imaging/image-errors.ts";
import type { RenderedImage } from "../imaging/renderer.ts";
import type { Audit } from "../model/audit.ts";
import type { AuditStore } from "../store/audit-store.ts";

/** Following an audit that runs elsewhere may take about one part in this many of the time. */
const LOAD_TIME_SHARE = 10;

/** An audit's view, and its pictures while this process is not running it. */
export class AuditReader {
  state: AuditState | undefined;
  readonly #store: AuditStore;
  readonly #cache: PictureCache;
  readonly #dataset: LazyDataset;
  readonly #access: AccessPolicy | undefined;
  #pictures: TaskPictures | undefined;
  #loadedAs: string | undefined;
  #restUntil = 0;

  constructor(audit: Audit, store: AuditStore, cache: PictureCache, access?: AccessPolicy) {
    this.#store = store;
    this.#cache = cache;
    this.#access = access;
    this.#dataset = new LazyDataset(audit, access);
  }

  get isRested(): boolean {
    return performance.now() >= this.#restUntil;
  }

  /** `version` names what is stored, so that the same is not loaded twice. */
  async load(audit: Audit, version: string): Promise<void> {
    if (version === this.#loadedAs) return;
    const started = performance.now();
    const earlier = this.state;
    const state = await loadForReading(audit, this.#store, this.#dataset, this.#access);
    // Only an earlier release leaves members behind that no run is going to compare.
    if (state?.nearCopies.log.length === 0) await compareForReading(state, this.#store);
    // A run that has started meanwhile knows better.
    if (this.state !== earlier) return;
    this.state = state;
    this.#loadedAs = version;
    this.#restUntil = started + (performance.now() - started) * LOAD_TIME_SHARE;
  }

  /** Shows the state of a run in this process. With `version`, that run has ended. */
  adopt(state: AuditState, version?: string): void {
    this.state = state;
    this.#loadedAs = version;
    this.forgetPictures();
  }

  async picture(taskKey: string): Promise<RenderedImage | ImageError | undefined> {
    this.#pictures ??= new TaskPictures(this.#dataset.read, this.#store.tasks, this.#cache, {
      isRunner: false,
    });
    return this.#pictures.get(taskKey);
  }

  forgetPictures(): void {
    this.#pictures?.forget();
    this.#pictures = undefined;
    this.#dataset.close();
  }
}
