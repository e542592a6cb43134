import { EventEmitter, once } from "node:events";
import { adjusted, withChanges } from "../audits/adjustments.ts";
import type { AuditChanges, AuditHandle } from "../audits/audit-handle.ts";
import type { AuditState } from "../audits/audit-state.ts";
import { decideLabels, decideMembership, decideStanding } from "../audits/decisions.ts";
import { decisionNotes, type FinishWithout } from "../audits/images/loss.ts";
import { decideSplit } from "../audits/near-copies/split.ts";
import type { AccessPolicy } from "../datasets/access.ts";
import type { Labels, Pattern } from "../engine/questions.ts";
import { UserError } from "../errors.ts";
import type { ServiceContext } from "../loop/start-run.ts";
import type { Audit } from "../model/audit.ts";
import type { AuditProgress, AuditStatus } from "../model/status.ts";
import { quote } from "../phrases.ts";
import type { AuditStore } from "../store/audit-store.ts";
import type { Control } from "../store/control-store.ts";
import { AuditSupervisor } from "./audit-supervisor.ts";
import { awaitLease, deleteAudit } from "./delete-audit.ts";

/** A service's audit. Every request goes through the store, so it works on any replica. */
export class ManagedAudit implements AuditHandle {
  readonly id: string;
  readonly supervisor: AuditSupervisor;
  readonly #audit: Audit;
  readonly #store: AuditStore;
  readonly #context: ServiceContext;
  readonly #changes = new EventEmitter().setMaxListeners(0);

  /** `access` is left out for an audit that the operator gave. */
  constructor(audit: Audit, control: Control, context: ServiceContext, access?: AccessPolicy) {
    this.id = control.id;
    this.#audit = audit;
    this.#store = context.store.withId(control.id);
    this.#context = context;
    const onChange = (): void => void this.#changes.emit("change");
    this.supervisor = new AuditSupervisor(control, context, { audit, access, onChange });
  }

  get audit(): Audit {
    return adjusted(this.#audit, this.supervisor.control.adjustments);
  }

  get status(): AuditStatus {
    return this.supervisor.status;
  }

  get view(): AuditState | undefined {
    return this.supervisor.view();
  }

  get labelingUrl(): string | undefined {
    return this.supervisor.labelingUrl;
  }

  progress(): AuditProgress {
    return this.supervisor.progress();
  }

  async until(isReached: () => boolean): Promise<void> {
    for (; ; await once(this.#changes, "change")) {
      if (this.supervisor.isDeleted) throw this.#deleted();
      if (this.status === "failed") throw this.supervisor.failure();
      if (this.supervisor.isClosed || isReached()) return;
    }
  }

  async pause(): Promise<void> {
    if (this.status === "finished") return;
    await this.#store.control.setPaused(true);
    await this.#passOn();
    await this.supervisor.run?.done;
    await this.supervisor.sync();
  }

  async resume(): Promise<void> {
    await this.#store.atomically(async ({ control }) => {
      await control.want();
      await control.setPaused(false);
    });
    await this.#passOn();
  }

  async delete(): Promise<void> {
    await this.#store.control.setPaused(true);
    await this.#context.store.announce();
    await this.supervisor.sync();
    await deleteAudit(this.#audit.name, this.id, this.#context);
    await this.#passOn();
    this.supervisor.reader.forgetPictures();
  }

  async change(changes: AuditChanges): Promise<void> {
    await this.#store.atomically(async ({ control }) => {
      await control.want();
      const earlier = (await control.read())?.adjustments;
      if (!earlier) throw this.#deleted();
      await control.setAdjustments(withChanges(this.#audit, earlier, changes));
    });
    await this.#passOn();
  }

  async setStanding(labeler: string, standing: "excluded" | "reinstated"): Promise<void> {
    await decideStanding(this.#loaded(), this.#store, new Map([[labeler, standing]]));
    await this.#passOnDecision();
  }

  async overrule(image: string, values: Labels | null): Promise<void> {
    await decideLabels(this.#loaded(), this.#store, image, values);
    await this.#passOnDecision();
  }

  async rule(image: string, pattern: Pattern, isMember: boolean | null): Promise<void> {
    await decideMembership(this.#loaded(), this.#store, image, pattern, isMember);
    await this.#passOnDecision();
  }

  async split(image: string, isSplit: boolean): Promise<void> {
    await decideSplit(this.#loaded(), this.#store, image, isSplit);
    await this.#passOnDecision();
  }

  /** A run has its own records of the images, so it is stopped for this, wherever it is. */
  async finishWithout(which: FinishWithout): Promise<void> {
    const { records } = this.#loaded();
    const notes = decisionNotes(records, which);
    if (which === "lost" && notes.length === 0 && records.unreachable.size > 0) {
      throw new UserError(
        "no-lost-images",
        "None of the images that are out of reach is known to be lost.",
        "Wait for them, or finish without all that are out of reach.",
      );
    }
    if (notes.length === 0) return;
    const wasPaused = this.supervisor.control.paused;
    await this.pause();
    try {
      const lease = await awaitLease(this.#context.store, this.id, this.#audit.name);
      await lease.store.images.addNotes(notes).finally(() => lease.release());
    } finally {
      await this.#store.atomically(async ({ control }) => {
        await control.want();
        await control.setPaused(wasPaused);
      });
      await this.#passOn();
    }
  }

  /** The view takes a decision in as it is, so it is not loaded anew. */
  async #passOnDecision(): Promise<void> {
    await this.#context.store.announce();
    await this.supervisor.sync();
  }

  async #passOn(): Promise<void> {
    await this.#context.store.announce();
    await this.supervisor.refresh();
  }

  #loaded(): AuditState {
    if (this.view) return this.view;
    throw new UserError(
      "audit-not-ready",
      `The audit ${quote(this.#audit.name)} has not started yet.`,
      "Try again once it is running.",
    );
  }

  #deleted(): UserError {
    return new UserError(
      "unknown-audit",
      `The audit ${quote(this.#audit.name)} has been deleted.`,
      "Create or run it again to start afresh.",
    );
  }
}
