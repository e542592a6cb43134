import { isDeepStrictEqual } from "node:util";
import { adjusted } from "../audits/adjustments.ts";
import type { AuditState } from "../audits/audit-state.ts";
import { Downloads } from "../audits/images/downloads.ts";
import { steadyNow } from "../clock.ts";
import type { AccessPolicy } from "../datasets/access.ts";
import { messageOf, type Notice, noticeOf, UserError } from "../errors.ts";
import { formatCount } from "../format.ts";
import type { RunningAudit } from "../loop/running-audit.ts";
import { type ServiceContext, startRun } from "../loop/start-run.ts";
import type { Audit } from "../model/audit.ts";
import type { AuditStatus, PublishedStatus } from "../model/status.ts";
import { outlastOutage } from "../queue/task-queue.ts";
import { StoreUnavailableError } from "../store/backend.ts";
import type { Control } from "../store/control-store.ts";
import type { Lease } from "../store/store.ts";

const PUBLISH_EVERY_MS = 1000;
/** Said once at the start, and true for the whole run. */
const LASTING_WARNINGS = ["input", "webhook-refused"];

export interface LeasedRunOptions {
  /** As its file or definition has it, before any adjustments. */
  readonly audit: Audit;
  readonly access: AccessPolicy | undefined;
  /** Saves loading the audit, if it is still wanted for just this many reasons. */
  readonly kept: { readonly state: AuditState; readonly wanted: number } | undefined;
  readonly onRunning: (state: AuditState) => void;
}

export interface Failure {
  readonly error: unknown;
  readonly notice: Notice;
  /** The count of reasons to run that it answers. */
  readonly served: number;
}

/** One process's turn at running an audit, from taking its lease to giving it back. */
export class LeasedRun {
  /** Never fails: what went wrong is in `failure`. */
  readonly done: Promise<void>;
  isOver = false;
  running: RunningAudit | undefined;
  labelingUrl: string | undefined;
  failure: Failure | undefined;
  /** Set if the audit came to an end, having dealt with `served` reasons to run it. */
  final: { state: AuditState; served: number } | undefined;
  readonly #lease: Lease;
  readonly #context: ServiceContext;
  readonly #options: LeasedRunOptions;
  readonly #stopping = new AbortController();
  /** They outlast each reload of the audit, but not a pause: the files may change meanwhile. */
  readonly #downloads = new Downloads();
  #wanted = 0;
  #decided = 0;
  #revision = 0;
  #kept: LeasedRunOptions["kept"];
  #warnings: Notice[] = [];
  /** What keeps the audit from starting. */
  #delay: Notice | undefined;
  #lastPublished: PublishedStatus | undefined;
  #publishedAt = 0;

  constructor(lease: Lease, context: ServiceContext, options: LeasedRunOptions) {
    this.#lease = lease;
    this.#context = context;
    this.#options = options;
    this.#kept = options.kept;
    lease.lost.addEventListener("abort", () => this.stop({ keepTasks: true }));
    this.done = this.#work()
      .catch((error: unknown) => this.#fail(error))
      .finally(async () => {
        await this.#downloads.close();
        await lease.release();
        this.isOver = true;
      });
  }

  get status(): AuditStatus {
    return this.labelingUrl === undefined || this.#delay ? "starting" : "running";
  }

  get isLive(): boolean {
    return this.running !== undefined && !this.running.isStopping;
  }

  /** Whether it may be time to tell the other processes how the audit stands. */
  get hasNews(): boolean {
    if (this.status !== this.#lastPublished?.status) return true;
    return this.#context.store.isShared && steadyNow() - this.#publishedAt >= PUBLISH_EVERY_MS;
  }

  currentStatus(): PublishedStatus {
    const progress = this.running?.progress();
    const trouble = progress?.trouble ?? (this.#delay ? [this.#delay] : []);
    const idle = this.#idle(this.status, trouble);
    return { ...idle, ...progress, trouble: idle.trouble };
  }

  /** Acts on what was asked of the audit since the last call, and tells the others how it stands. */
  async follow(control: Control): Promise<void> {
    if (control.paused) this.stop();
    if (this.#stopping.signal.aborted) return;
    if (this.running && control.wanted > this.#wanted) {
      this.#wanted = control.wanted;
      void this.running.catchUp();
    }
    if (this.running && control.decided > this.#decided) {
      this.#decided = control.decided;
      await this.running.takeDecisions();
    }
    if (!this.hasNews || this.#stopping.signal.aborted) return;
    const published = this.currentStatus();
    if (!isDeepStrictEqual(published, this.#lastPublished)) await this.#publish(published);
  }

  stop(options?: { keepTasks: boolean }): void {
    this.#stopping.abort();
    this.running?.stop(options);
  }

  async #work(): Promise<void> {
    const { signal } = this.#stopping;
    const run = (): Promise<void> => this.#runWhileWanted();
    await (this.#context.awaitsQueue ? outlastOutage(run, this.#notify, signal) : run());
    if (!this.final && this.#lastPublished) await this.#publish(this.#idle("paused", []));
  }

  async #runWhileWanted(): Promise<void> {
    while (!this.#stopping.signal.aborted) {
      // Read under the lease: the last holder may have just done what was wanted.
      const control = await this.#lease.store.control.read();
      if (!control || control.paused || control.wanted <= control.served) return;
      this.#wanted = control.wanted;
      await this.#runOnce(control);
    }
  }

  async #runOnce({ adjustments, wanted, published }: Control): Promise<void> {
    const { access, onRunning } = this.#options;
    const audit = adjusted(this.#options.audit, adjustments);
    const kept = this.#kept?.wanted === wanted ? this.#kept.state : undefined;
    this.#kept = undefined;
    const { signal } = this.#stopping;
    const options = {
      access,
      adjustments,
      kept,
      notify: this.#notify,
      signal,
      downloads: this.#downloads,
    };
    // Only loading the audit would say these again.
    this.#warnings = (kept && published?.trouble.filter(({ code }) => code === "input")) ?? [];
    const running = await startRun(audit, this.#lease.store, this.#context, options);
    const { state, queue, pictures } = running.context;
    this.running = running;
    this.labelingUrl = queue.labelingUrl;
    this.#delay = undefined;
    onRunning(state);
    this.#context.onStatus?.("running", audit.name);
    const ending = await running.done.finally(() => {
      this.running = undefined;
      this.#revision = state.workRevision;
      pictures.forget();
      state.dataset.close?.();
    });
    const { served } = running;
    if (ending === "finished") await this.#end("finished", await this.#writeBack(state), served);
    else if (ending === "budget-spent") await this.#end("paused", [budgetSpent(audit)], served);
    else return;
    this.final = { state, served };
  }

  /** The verdict stands even if this fails. */
  async #writeBack(state: AuditState): Promise<Notice[]> {
    if (!state.dataset.writeBack) return [];
    try {
      const written = await state.dataset.writeBack(state.learnedLabels());
      const item = state.dataset.boxOrigins ? "box" : "image";
      const message = `Labels were written back to the source for ${formatCount(written, item)}.`;
      if (written > 0) this.#notify({ code: "written-back", message });
      return [];
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      const notice = {
        code: "write-back-failed",
        message: `The labels could not be written back. ${error.message}`,
        remedy: `${error.remedy} Then run or resume the audit again.`,
      };
      this.#notify(notice);
      return [notice];
    }
  }

  async #fail(error: unknown): Promise<void> {
    // Whoever takes the lease next goes on from the store.
    if (error instanceof StoreUnavailableError || this.#stopping.signal.aborted) return;
    const notice =
      error instanceof UserError
        ? noticeOf(error)
        : {
            code: "unexpected-error",
            message: `An unexpected error stopped the audit: ${messageOf(error)}`,
            remedy: "Resume it; no answer is lost. Please report it, with the service's log.",
          };
    this.failure = { error, notice, served: this.#wanted };
    await Promise.allSettled([this.#end("failed", [notice], this.#wanted)]);
  }

  #end(status: AuditStatus, trouble: readonly Notice[], served: number): Promise<void> {
    // So that `follow` publishes nothing after this.
    this.#stopping.abort();
    this.#context.onStatus?.(status, this.#options.audit.name);
    return this.#publish(this.#idle(status, trouble), served);
  }

  #publish(published: PublishedStatus, served?: number): Promise<void> {
    this.#lastPublished = published;
    this.#publishedAt = steadyNow();
    return this.#lease.store.control.publish(published, served);
  }

  #idle(status: AuditStatus, trouble: readonly Notice[]): PublishedStatus {
    return {
      ...{ status, labelingUrl: this.labelingUrl, revision: this.#revision },
      ...{ openTasks: 0, atWork: [], trouble: [...trouble, ...this.#warnings] },
    };
  }

  readonly #notify = (notice: Notice): void => {
    if (LASTING_WARNINGS.includes(notice.code)) this.#warnings.push(notice);
    else if (!this.running && !this.labelingUrl) this.#delay = notice;
    this.#context.notify(notice, this.#options.audit.name);
  };
}

function budgetSpent({ budget = 0 }: Audit): Notice {
  return {
    code: "budget-spent",
    message: `The budget of ${formatCount(budget, "task")} is spent.`,
    remedy: "To go on from here, raise or remove the audit's `budget`.",
  };
}
