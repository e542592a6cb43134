import pLimit from "p-limit";
import type { AuditState } from "../audits/audit-state.ts";
import { openCountedImages, searchForCopies } from "../audits/images/counted-images.ts";
import {
  givenUpNotice,
  lostError,
  unreachableNotice,
  voidChanged,
} from "../audits/images/image-notices.ts";
import type { ImageInspector } from "../audits/images/inspector.ts";
import type { FileRecord } from "../audits/images/opened-files.ts";
import { compareMembers } from "../audits/near-copies/compare-members.ts";
import type { Notice, Notify } from "../errors.ts";
import { backOff, pause } from "../retry.ts";
import type { RunContext } from "./run-context.ts";

/** Each try may ask someone else's server for a whole batch. */
const LONGEST_RETRY_MS = 60_000;
const BATCH = 64;
const COMPARE_EVERY_MS = 1000;
/** Looking for new members may take about one part in this many of the time. */
const COMPARE_TIME_SHARE = 5;
const TRIES_BEFORE_GIVING_UP = 3;

/** Looks after a running audit's images: retries those out of reach, finds changed ones and copies. */
export class ImageWatch {
  readonly #context: RunContext;
  readonly #state: AuditState;
  readonly #inspector: ImageInspector;
  readonly #notify: Notify;
  readonly #wake: () => void;
  readonly #inTurn = pLimit(1);
  readonly #stopping = new AbortController();
  #retrying: Promise<void> | undefined;
  #firstSweep: Promise<void> = Promise.resolve();
  #comparing: Promise<void> = Promise.resolve();
  #sweptAt: number;
  #failure: { error: unknown } | undefined;
  #restsOnUnreachable = false;
  /** Rounds through all the images out of reach, since one last came back. */
  #fruitlessTries = 0;

  /** `wake` is called when the loop should look again. */
  constructor(context: RunContext, wake: () => void) {
    const { state, inspector, notify } = context;
    this.#context = context;
    this.#state = state;
    this.#inspector = inspector;
    this.#notify = notify;
    this.#wake = wake;
    this.#sweptAt = state.revision;
  }

  start(): void {
    this.follow();
    this.#firstSweep = this.#inBackground(this.#sweep(this.#inspector.records.files.all()));
    this.#comparing = this.#inBackground(this.#keepComparing());
  }

  /** After images were read: passes on to the audit what was found. */
  follow(): void {
    this.#state.follow(this.#inspector.takeAffected());
    if (this.#isOutdated()) this.#wake();
    if (this.#isWorthRetrying()) this.#retrying ??= this.#inBackground(this.#retry());
  }

  /** Whether the audit has to be built again from the store. Throws what went wrong meanwhile. */
  needsReload(): boolean {
    if (this.#failure) throw this.#failure.error;
    return this.#isOutdated();
  }

  /** Whether a group is covered only with images that are out of reach. */
  holdsUpEnd(): boolean {
    return this.#restsOnUnreachable && this.#inspector.records.unreachable.size > 0;
  }

  /**
   * For an undecided audit with nothing to ask. Gives up the images that it was told to finish
   * without, and throws if it waits for images in vain.
   */
  checkWorthWaiting(): void {
    const { inquiry, team, finishWithout } = this.#context;
    const inspector = this.#inspector;
    if (inspector.records.unreachable.size === 0 || this.#isOutdated()) return;
    // People can still move the verdict.
    if (inquiry.waitingFor(team.expected())) return;
    const isWaiting = this.#isWorthRetrying();
    // In an outage, images that were never tried are out of reach as well.
    const hasTriedAll =
      !isWaiting || (this.#fruitlessTries >= TRIES_BEFORE_GIVING_UP && !inspector.isInOutage);
    const givenUp =
      finishWithout &&
      finishWithout !== "none" &&
      hasTriedAll &&
      inspector.finishWithout(finishWithout);
    if (givenUp && givenUp.length > 0) {
      this.#notify(givenUpNotice(givenUp));
      this.follow();
    } else if (!isWaiting) {
      throw lostError(inspector);
    }
  }

  /** Makes sure that the verdicts rest on distinct files, which are still the ones judged. */
  async checkBeforeEnd(): Promise<void> {
    const { signal } = this.#stopping;
    const { revision } = this.#state;
    this.#state.reviewMerges();
    const areOpened = await openCountedImages(this.#state, this.#inspector, signal);
    this.#restsOnUnreachable = !(await this.#compare()) || !areOpened;
    // A merge may have left something to ask.
    if (!this.#state.inquiry.finished && this.#state.revision !== revision) this.#wake();
    await searchForCopies(this.#state, this.#inspector, signal);
    this.follow();
    await this.#firstSweep;
    if (this.#sweptAt !== revision) {
      // A file without a stamp has been read once in this run, which has to do.
      const files = this.#inspector.records.files.all();
      await this.#sweep(files.filter(({ stamp }) => stamp !== undefined));
      this.#sweptAt = revision;
    }
    await this.#inspector.save();
  }

  trouble(): Notice[] {
    const notice = unreachableNotice(this.#inspector);
    return notice ? [notice] : [];
  }

  stop(): void {
    this.#stopping.abort();
  }

  /** After `stop`: stores what was found, and drops the answers about changed files. */
  async finish(): Promise<void> {
    await Promise.all([this.#firstSweep, this.#retrying, this.#comparing]);
    await voidChanged(this.#inspector, this.#notify);
  }

  #isOutdated(): boolean {
    return this.#state.isOutdated || this.#inspector.changed.size > 0;
  }

  #compare(): Promise<boolean> {
    const { store } = this.#context;
    return this.#inTurn(() =>
      compareMembers(this.#state, store, this.#inspector, this.#stopping.signal),
    );
  }

  async #keepComparing(): Promise<void> {
    const { signal } = this.#stopping;
    const state = this.#state;
    for (let seen = state.revision, took = 0, { merges } = state.nearCopies; ; ) {
      await pause(Math.max(COMPARE_EVERY_MS, took * COMPARE_TIME_SHARE), signal);
      if (signal.aborted) return;
      if (seen === state.revision) continue;
      seen = state.revision;
      const began = performance.now();
      await this.#compare();
      took = performance.now() - began;
      this.follow();
      if (merges !== state.nearCopies.merges) this.#wake();
      merges = state.nearCopies.merges;
    }
  }

  async #sweep(opened: readonly FileRecord[]): Promise<void> {
    const inspector = this.#inspector;
    for (let start = 0; start < opened.length; start += BATCH) {
      if (this.#stopping.signal.aborted || inspector.isInOutage) break;
      const batch = opened.slice(start, start + BATCH).map(({ image }) => image);
      const listed = batch.filter((image) => inspector.records.isListed(image));
      await Promise.all(listed.map((image) => inspector.isUnchanged(image)));
      this.follow();
      await inspector.save();
    }
  }

  #isWorthRetrying(): boolean {
    for (const image of this.#inspector.records.unreachable.keys()) {
      if (this.#inspector.isWorthRetrying(image)) return true;
    }
    return false;
  }

  async #retry(): Promise<void> {
    const { signal } = this.#stopping;
    const { unreachable, givenUp } = this.#inspector.records;
    let queue: string[] = [];
    let isAnnounced = false;
    for (let failures = 1; this.#isWorthRetrying(); ) {
      if (failures > 0) await backOff(failures, { signal, longestMs: LONGEST_RETRY_MS });
      if (signal.aborted) return;
      if (queue.length === 0)
        queue = [...unreachable.keys()].filter((id) => this.#inspector.isWorthRetrying(id));
      const batch = queue.splice(-BATCH);
      await this.#inspector.inspect(batch);
      this.follow();
      await this.#inspector.save();
      const someCameBack = batch.some((image) => !unreachable.has(image));
      // A server that says which images are gone is well, and need not be spared.
      const someAreLost = batch.some((image) => !this.#inspector.isWorthRetrying(image));
      failures =
        someCameBack || (someAreLost && queue.length > 0) ? 0 : someAreLost ? 1 : failures + 1;
      if (someCameBack) this.#fruitlessTries = 0;
      else if (queue.length === 0) this.#fruitlessTries++;
      if (someCameBack) this.#restsOnUnreachable = false;
      else if (!isAnnounced) this.trouble().forEach(this.#notify);
      isAnnounced ||= !someCameBack;
      this.#inspector.allowAnotherTry();
      this.#wake();
    }
    this.#retrying = undefined;
    this.#fruitlessTries = 0;
    if (isAnnounced && unreachable.size === 0 && givenUp.size === 0)
      this.#notify({ code: "images-back", message: "All images are back in reach." });
  }

  #inBackground(work: Promise<void>): Promise<void> {
    return work.catch((error: unknown) => {
      this.#failure ??= { error };
      this.#wake();
    });
  }
}
