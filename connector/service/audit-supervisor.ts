import { isDeepStrictEqual } from "node:util";
import { adjusted } from "../audits/adjustments.ts";
import type { AuditState } from "../audits/audit-state.ts";
import { compareWithoutRun, restsOnUncompared } from "../audits/near-copies/compare-members.ts";
import { steadyNow } from "../clock.ts";
import { coalesce } from "../coalesce.ts";
import { type Notice, noticeOf, UserError } from "../errors.ts";
import type { RunningAudit } from "../loop/running-audit.ts";
import type { ServiceContext } from "../loop/start-run.ts";
import type { AuditProgress, AuditStatus } from "../model/status.ts";
import type { AuditStore } from "../store/audit-store.ts";
import { StoreUnavailableError } from "../store/backend.ts";
import type { Control } from "../store/control-store.ts";
import { AuditReader } from "./audit-reader.ts";
import { type Failure, LeasedRun, type LeasedRunOptions } from "./leased-run.ts";
import { isReopened } from "./reopening.ts";

const LEASE_EVERY_MS = 500;
/** The view of an audit that runs elsewhere is kept fresh for this long after someone looked. */
const WATCHED_FOR_MS = 30_000;

export interface SupervisorOptions extends Omit<LeasedRunOptions, "onRunning" | "kept"> {
  readonly onChange: () => void;
}

/**
 * Keeps this process in step with an audit's stored control row: runs the audit when it is wanted
 * and nobody else does, and otherwise follows it.
 */
export class AuditSupervisor {
  readonly reader: AuditReader;
  /** Takes a new row only once the view shows it, so that "finished" never comes with old bounds. */
  control: Control;
  run: LeasedRun | undefined;
  isDeleted = false;
  isClosed = false;
  /** Looks at the store again. Never fails. */
  readonly sync = coalesce(() => this.#sync().catch((error: unknown) => this.#report(error)));
  readonly #context: ServiceContext;
  readonly #options: SupervisorOptions;
  readonly #store: AuditStore;
  /** The end of the last run here, for as long as the view shows it. */
  #final: LeasedRun["final"];
  #failure: Failure | undefined;
  #trouble: Notice | undefined;
  #leaseTriedAt = 0;
  #viewedAt = 0;
  #hasSynced = false;
  #isViewDue = false;

  constructor(control: Control, context: ServiceContext, options: SupervisorOptions) {
    const { store, cache } = context;
    this.control = control;
    this.#context = context;
    this.#options = options;
    this.#store = store.withId(control.id);
    this.reader = new AuditReader(options.audit, this.#store, cache, options.access);
  }

  get status(): AuditStatus {
    const { paused, published } = this.control;
    if (!this.#hasSynced) return "starting";
    if (paused) return "paused";
    if (this.run) return this.run.status;
    if (!isWanted(this.control)) return published?.status ?? "paused";
    const runsElsewhere = this.#context.store.isShared && published?.status === "running";
    return runsElsewhere && this.reader.state ? "running" : "starting";
  }

  get labelingUrl(): string | undefined {
    return this.run?.labelingUrl ?? this.control.published?.labelingUrl;
  }

  /** Set while this process takes the audit's webhooks itself. */
  get running(): RunningAudit | undefined {
    return this.run?.isLive ? this.run.running : undefined;
  }

  view(): AuditState | undefined {
    this.#viewedAt = steadyNow();
    return this.reader.state;
  }

  progress(): AuditProgress {
    const told = this.run?.currentStatus() ?? this.control.published;
    const current = told?.status === this.status ? told : undefined;
    // The failure of a run may be one of them.
    const misfits = (this.reader.state?.misfits ?? []).filter(
      ({ code }) => !current?.trouble.some((other) => other.code === code),
    );
    return {
      revision: this.reader.state?.revision ?? 0,
      openTasks: current?.openTasks ?? 0,
      atWork: current?.atWork ?? [],
      embedding: current?.embedding,
      trouble: [...(this.#trouble ? [this.#trouble] : []), ...(current?.trouble ?? []), ...misfits],
    };
  }

  /** Why the audit failed, here or in another process. */
  failure(): unknown {
    if (this.#failure) return this.#failure.error;
    const [notice] = this.control.published?.trouble ?? [];
    return new UserError(notice?.code ?? "failed", notice?.message ?? "", notice?.remedy ?? "");
  }

  /** Given the row as the service has just read it, looks closer if there may be something to do. */
  consider(control: Control | undefined): void {
    const isAtRest = control && (control.paused || !isWanted(control)) && !this.run;
    const isSame = isDeepStrictEqual(control, this.control);
    const isQuiet = this.run?.isLive && !this.run.hasNews;
    if (!isSame || this.#trouble || !(isAtRest || isQuiet)) void this.sync();
  }

  /** While the store is down, there is no row to consider. */
  noteOutage(error: StoreUnavailableError): void {
    this.#report(error);
  }

  /** After a change made here: resolves once the view shows it. */
  async refresh(): Promise<void> {
    this.#isViewDue = true;
    this.#leaseTriedAt = 0;
    await this.sync();
  }

  async close({ keepTasks }: { keepTasks: boolean }): Promise<void> {
    this.isClosed = true;
    this.run?.stop({ keepTasks });
    await this.sync();
    await this.run?.done;
    this.reader.forgetPictures();
    this.#options.onChange();
  }

  async #sync(): Promise<void> {
    if (this.isClosed) return;
    const ended = this.run?.isOver ? this.run : undefined;
    const isViewDue = this.#isViewDue;
    this.#isViewDue = false;
    const stored = await this.#store.control.read();
    if (!stored) {
      this.isDeleted = true;
      void this.close({ keepTasks: true });
      return;
    }
    const wasTroubled = this.#trouble;
    if (ended) this.#takeOverFrom(ended);
    const control = this.#withOwnFailure(stored);
    if (!ended) await this.#runIfFree(control);
    const run = ended ? undefined : this.run;
    await run?.follow(control);
    if (isViewDue) await run?.running?.catchUp();
    const needsView = run
      ? isViewDue && !run.isLive
      : isViewDue || ended || this.#isViewStale(control);
    if (needsView) await this.#loadView(control);
    await this.reader.state?.readDecisions(this.#store);
    if (this.#final?.state !== this.reader.state) this.#final = undefined;
    this.run = run;
    this.control = run ? control : await this.#reopenIfNeeded(control);
    this.#hasSynced = true;
    if (this.#trouble === wasTroubled) this.#trouble = undefined;
    this.#options.onChange();
  }

  /** Resolves to the row as it then is. A run that ended here goes on from what is in memory. */
  async #reopenIfNeeded(control: Control): Promise<Control> {
    const { state } = this.reader;
    if (!state || control.paused || isWanted(control)) return control;
    // A ruling can make other images count too, and comparing those needs no labeler.
    if (control.decided > control.heeded && restsOnUncompared(state))
      await compareWithoutRun(state, this.#store);
    if (!isReopened(state, control)) return control;
    const isOurs = await this.#store.control.wantFor(control.decided);
    const reopened = (await this.#store.control.read()) ?? control;
    const kept = isOurs && this.#final ? { state, wanted: this.#final.served + 1 } : undefined;
    this.#leaseTriedAt = 0;
    await this.#runIfFree(reopened, kept);
    return reopened;
  }

  async #runIfFree(control: Control, kept?: LeasedRunOptions["kept"]): Promise<void> {
    if (this.run || control.paused || !isWanted(control)) return;
    if (steadyNow() - this.#leaseTriedAt < LEASE_EVERY_MS) return;
    this.#leaseTriedAt = steadyNow();
    const lease = await this.#context.store.lease(control.id);
    if (!lease) return;
    if (this.isClosed) return lease.release();
    this.#failure = undefined;
    this.run = new LeasedRun(lease, this.#context, {
      ...this.#options,
      kept,
      onRunning: (state) => {
        this.reader.adopt(state);
        void this.sync();
      },
    });
    void this.run.done.then(this.sync);
  }

  #takeOverFrom({ failure, final }: LeasedRun): void {
    if (final) this.reader.adopt(final.state, versionOf(final.served, final.state.workRevision));
    this.#final = final;
    this.#failure = failure;
    this.#leaseTriedAt = 0;
    if (failure) this.#context.onError(failure.error, this.control.name);
  }

  /** A full disk cannot record the failure that it caused, and must not bring endless restarts. */
  #withOwnFailure(control: Control): Control {
    if (!this.#failure || this.#context.store.isShared) return control;
    const { served, notice } = this.#failure;
    if (control.served >= served) return control;
    const progress = { revision: 0, openTasks: 0, atWork: [], trouble: [notice] };
    return { ...control, served, published: { ...progress, status: "failed" } };
  }

  #isViewStale(control: Control): boolean {
    if (!isWanted(control) || control.paused || !this.reader.state) return true;
    if (control.published?.status !== this.control.published?.status) return true;
    return steadyNow() - this.#viewedAt < WATCHED_FOR_MS && this.reader.isRested;
  }

  async #loadView({ adjustments, wanted, published }: Control): Promise<void> {
    const audit = adjusted(this.#options.audit, adjustments);
    await this.reader
      .load(audit, versionOf(wanted, published?.revision))
      .catch((error: unknown) => {
        if (error instanceof StoreUnavailableError) throw error;
        this.#report(error);
      });
  }

  #report(error: unknown): void {
    const earlier = this.#trouble;
    this.#trouble =
      error instanceof UserError
        ? noticeOf(error)
        : { code: "unexpected-error", message: "The audit cannot be read. See the service's log." };
    // The service itself says so, once for all audits.
    if (error instanceof StoreUnavailableError || earlier?.code === this.#trouble.code) return;
    this.#context.onError(error, this.control.name);
  }
}

function isWanted({ wanted, served }: Control): boolean {
  return wanted > served;
}

function versionOf(wanted: number, revision: number | undefined): string {
  return `${wanted} ${revision}`;
}
