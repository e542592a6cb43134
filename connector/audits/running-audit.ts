import { setTimeout as sleep } from "node:timers/promises";
import type { RenderedImage } from "../imaging/renderer.ts";
import type { AuditResult } from "../quality/result.ts";
import type { AuditParts } from "./audit-parts.ts";
import { coalesce } from "./coalesce.ts";
import { Ledger } from "./ledger.ts";
import { outageDelay } from "./pacing.ts";
import { Supply } from "./supply.ts";
import { QueueUnavailableError, type TaskQueue, type TaskReport } from "./task-queue.ts";

/** Label Studio gives a webhook one second, and the labeler waits for as long as we take. */
const REPLY_WITHIN_MS = 800;
/** While webhooks arrive, polling is only a safety net. */
const SLOW_POLL_FACTOR = 5;
/** One poll can beat a webhook to an answer; this many in a row mean that none are arriving. */
const MISSED_WEBHOOKS = 2;
const STOP_WITHIN_MS = 10_000;

export interface Outcome {
  /** `paused`: the budget is spent. `stopped`: on request. Running it again goes on from there. */
  readonly status: "finished" | "paused" | "stopped";
  readonly result: AuditResult;
}

export interface Progress {
  /** Changes whenever `result()` may have. */
  readonly revision: number;
  readonly openTasks: number;
  readonly atWork: readonly string[];
  /** Why these people cannot finish the audit, with the remedy. */
  readonly waitingFor: string | undefined;
  readonly outage: QueueUnavailableError | undefined;
}

/** The loop of one audit: take in answers, keep useful tasks open, and end with the verdict. */
export class RunningAudit {
  readonly id: string;
  readonly queue: TaskQueue;
  /** Settles once the audit has ended and its tasks are withdrawn. */
  readonly done: Promise<Outcome>;
  readonly #parts: AuditParts;
  readonly #ledger: Ledger;
  readonly #supply: Supply;
  readonly #cutOff: AbortController;
  readonly #poll = coalesce(() => this.#pollOnce());
  #alarm = new AbortController();
  #phase: "catching-up" | "running" | "stopping" = "catching-up";
  #outage: QueueUnavailableError | undefined;
  #missedWebhooks = 0;
  #warnedOfWebhooks = false;

  /** Aborting `cutOff` must end the queue's requests. */
  constructor(parts: AuditParts, cutOff: AbortController) {
    this.id = parts.store.id;
    this.queue = parts.queue;
    this.#parts = parts;
    this.#cutOff = cutOff;
    this.#ledger = new Ledger(parts);
    this.#supply = new Supply(parts);
    this.done = this.#run();
  }

  /**
   * Takes what the queue pushed. Resolves once it is stored, and, time permitting, once the labeler
   * has a next task: the editor asks for one as soon as it has our reply.
   */
  async receive(read: () => Promise<readonly TaskReport[] | "poll">): Promise<void> {
    const deadline = sleep(REPLY_WITHIN_MS, undefined, { ref: false });
    this.#missedWebhooks = 0;
    this.#supply.hearsAtOnce = true;
    const reports = await read();
    if (reports !== "poll") await this.#ledger.accept(reports);
    if (this.#phase !== "running") return;

    const refilled = this.#followUp(reports === "poll");
    const ready =
      reports !== "poll" &&
      reports.every(({ annotations }) =>
        annotations.every(({ labeler }) => this.#supply.isReadyFor(labeler)),
      );
    if (!ready) await Promise.race([refilled, deadline]);
  }

  image(taskKey: string): Promise<RenderedImage | undefined> {
    return this.#parts.images.get(taskKey);
  }

  progress(): Progress {
    const { board, team, inquiry } = this.#parts;
    return {
      revision: this.#ledger.revision,
      openTasks: board.inState("open").length,
      atWork: team.atWork(),
      waitingFor: inquiry.waitingFor(team.expected()),
      outage: this.#outage,
    };
  }

  result(): AuditResult {
    return this.#parts.inquiry.result();
  }

  /** Open tasks are withdrawn, since their pictures go when the connector does. */
  stop(): Promise<Outcome> {
    this.#beginStop();
    return this.done;
  }

  async #run(): Promise<Outcome> {
    try {
      await this.#supply.checkRestored();
      const status = await this.#loop();
      return { status, result: this.result() };
    } finally {
      this.#beginStop();
      // Whatever fails here is stored as still to be withdrawn, and the next run does it.
      await Promise.allSettled([this.#supply.refill()]);
      this.#cutOff.abort();
      await Promise.allSettled([this.#poll(), this.#ledger.accept([])]);
    }
  }

  async #loop(): Promise<Outcome["status"]> {
    for (let failures = 0; !this.#isStopping(); ) {
      this.#alarm = new AbortController();
      let pause: number;
      try {
        const ended = await this.#round();
        if (ended) return ended;
        this.#setOutage(undefined);
        failures = 0;
        const factor = this.#supply.hearsAtOnce ? SLOW_POLL_FACTOR : 1;
        pause = this.#ending() ? 0 : this.#parts.pacing.pollMs * factor;
      } catch (error) {
        if (!(error instanceof QueueUnavailableError)) throw error;
        // One cut connection is not worth a message.
        if (failures > 0 && !this.#isStopping()) this.#setOutage(error);
        pause = outageDelay(failures++);
      }
      await Promise.allSettled([sleep(pause, undefined, { signal: this.#alarm.signal })]);
    }
    return "stopped";
  }

  /** An audit ends only on a poll that brought nothing new, so that no edit is left unread. */
  async #round(): Promise<Outcome["status"] | undefined> {
    const { revision } = this.#ledger;
    await this.#poll();
    if (this.#phase === "catching-up") this.#phase = "running";
    await this.#supply.refill();
    return revision === this.#ledger.revision ? this.#ending() : undefined;
  }

  #ending(): "finished" | "paused" | undefined {
    const { inquiry, audit } = this.#parts;
    if (inquiry.finished) return "finished";
    return audit.budget !== undefined && inquiry.tasks >= audit.budget ? "paused" : undefined;
  }

  async #followUp(poll: boolean): Promise<void> {
    try {
      if (poll) await this.#poll();
      await this.#supply.refill();
      if (this.#ending()) this.#alarm.abort();
    } catch {
      // The loop meets the same failure, and knows whether to wait or to give up.
      this.#alarm.abort();
    }
  }

  async #pollOnce(): Promise<void> {
    const { board, queue } = this.#parts;
    if (this.#isStopping()) return;
    let added = 0;
    const gone = await queue.poll(board.inState("open"), async (reports) => {
      added += await this.#ledger.accept(reports);
    });
    for (const key of gone) {
      const task = board.get(key);
      if (task) await board.close(task);
    }
    if (added > 0 && this.#phase === "running") this.#noteMissedWebhook();
  }

  #noteMissedWebhook(): void {
    this.#supply.hearsAtOnce = false;
    if (++this.#missedWebhooks < MISSED_WEBHOOKS) return;
    if (!this.queue.webhook || this.#warnedOfWebhooks) return;
    this.#warnedOfWebhooks = true;
    this.#parts.notify({
      code: "webhook-silent",
      message:
        "Label Studio's webhooks are not arriving, so answers are fetched every second instead. The audit works, but labelers may have to wait for a next task.",
      remedy:
        "Make --webhook-url an address at which Label Studio's server can reach this connector, and check --host.",
    });
  }

  #setOutage(error: QueueUnavailableError | undefined): void {
    const { notify } = this.#parts;
    if (error && !this.#outage) notify(error.asNotice());
    if (!error && this.#outage) notify({ code: "queue-back", message: "Connected again." });
    this.#outage = error;
  }

  #isStopping(): boolean {
    return this.#phase === "stopping";
  }

  #beginStop(): void {
    if (this.#isStopping()) return;
    this.#phase = "stopping";
    this.#supply.stop();
    this.#alarm.abort();
    setTimeout(() => this.#cutOff.abort(), STOP_WITHIN_MS).unref();
  }
}
