import { openDataset } from "../datasets/dataset.ts";
import { Inquiry } from "../quality/inquiry.ts";
import type { AuditStore } from "../store/audit-store.ts";
import type { Store } from "../store/store.ts";
import type { Audit } from "./audit.ts";
import { loadEngineSettings } from "./engine-settings.ts";
import { DEFAULT_PACING, type Pacing } from "./pacing.ts";
import { RunningAudit } from "./running-audit.ts";
import { checkSameDataset } from "./same-dataset.ts";
import { Stalls } from "./stalls.ts";
import { randomId } from "./supply.ts";
import { TaskBoard } from "./task-board.ts";
import { TaskImages } from "./task-images.ts";
import type { Notify, TaskQueue } from "./task-queue.ts";
import { Team } from "./team.ts";

/** The server through which audits are reached. */
export interface AuditHost {
  /** The running audits, by id. `startAudit` adds its audit, and removes it at the end. */
  readonly audits: Map<string, RunningAudit>;
  imageUrl(auditId: string, taskKey: string): string;
  /** Undefined if webhooks are turned off. */
  webhookUrl(auditId: string): string | undefined;
}

export type ConnectQueue = (context: {
  readonly audit: Audit;
  readonly store: AuditStore;
  readonly webhookUrl: string | undefined;
  readonly notify: Notify;
  /** Ends the queue's requests, now and for good. */
  readonly signal: AbortSignal;
}) => Promise<TaskQueue>;

export interface StartOptions {
  readonly store: Store;
  readonly host: AuditHost;
  readonly connectQueue: ConnectQueue;
  readonly notify: Notify;
  readonly pacing?: Partial<Pacing>;
}

/** Starts an audit, or resumes the stored one of its name. Any number can share a store and host. */
export async function startAudit(audit: Audit, options: StartOptions): Promise<RunningAudit> {
  const { host, notify } = options;
  const pacing = { ...DEFAULT_PACING, ...options.pacing };
  const dataset = await openDataset(audit);
  const settings = await loadEngineSettings(audit, dataset.images, (message) =>
    notify({ code: "input", message }),
  );
  const store = await options.store.audit(audit.name);
  if (host.audits.has(store.id)) throw new Error(`The audit ${audit.name} is already running.`);
  await checkSameDataset(audit.name, dataset, store);

  const facts = await store.facts();
  const inquiry = new Inquiry(settings, audit.quality, { facts, newId: randomId });
  const board = new TaskBoard(store.tasks, inquiry);
  await board.restore();

  const cutOff = new AbortController();
  const webhookUrl = host.webhookUrl(store.id);
  const { signal } = cutOff;
  const queue = await options.connectQueue({ audit, store, webhookUrl, notify, signal });
  const running = new RunningAudit(
    {
      ...{ audit, pacing, inquiry, store, queue, board, notify },
      team: new Team(await store.annotations.lastSeen(), pacing.idleMs),
      stalls: new Stalls(pacing.idleMs),
      images: new TaskImages(dataset, store),
      imageUrl: (taskKey) => host.imageUrl(store.id, taskKey),
    },
    cutOff,
  );
  host.audits.set(store.id, running);
  const leave = (): boolean => host.audits.delete(store.id);
  running.done.then(leave, leave);
  return running;
}
