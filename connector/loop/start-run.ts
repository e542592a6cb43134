import type { AuditState } from "../audits/audit-state.ts";
import type { Downloads } from "../audits/images/downloads.ts";
import { ImageInspector } from "../audits/images/inspector.ts";
import type { FinishWithout } from "../audits/images/loss.ts";
import type { PictureCache } from "../audits/images/picture-cache.ts";
import { TaskPictures } from "../audits/images/task-pictures.ts";
import { loadForRunning } from "../audits/load-audit.ts";
import type { AccessPolicy } from "../datasets/access.ts";
import { digestOf } from "../digest.ts";
import type { Notice, Notify } from "../errors.ts";
import type { Adjustments, Audit } from "../model/audit.ts";
import type { AuditStatus } from "../model/status.ts";
import type { ConnectQueue } from "../queue/task-queue.ts";
import type { AuditStore } from "../store/audit-store.ts";
import type { Store } from "../store/store.ts";
import type { Pacing } from "./pacing.ts";
import { respelledNames } from "./respelled.ts";
import type { AuditHost } from "./run-context.ts";
import { RunningAudit } from "./running-audit.ts";
import { Stalls } from "./stalls.ts";
import { startEmbedding } from "./start-embedding.ts";
import { TaskBoard } from "./task-board.ts";
import { Team } from "./team.ts";

/** What the audits of one process have in common. */
export interface ServiceContext {
  readonly store: Store;
  readonly host: AuditHost;
  readonly connectQueue: ConnectQueue;
  /** Removes what the queue holds of an audit that is being deleted. Safe to repeat. */
  readonly cleanUp?: ((store: AuditStore) => Promise<unknown>) | undefined;
  readonly cache: PictureCache;
  readonly pacing: Pacing;
  readonly notify: (notice: Notice, auditName?: string) => void;
  /** This process has begun to run an audit, or has brought it to an end. */
  readonly onStatus?: ((status: AuditStatus, auditName: string) => void) | undefined;
  /** What stopped an audit, or failed a request. */
  readonly onError: (error: unknown, auditName?: string) => void;
  /** Go on although much of a dataset is gone, has changed or cannot be decoded. */
  readonly acceptDataset?: boolean | undefined;
  /** Let the answers stand that were given before a value was reworded or added. */
  readonly acceptDefinitions?: boolean | undefined;
  /** Rather than wait or fail, leave out these images if a verdict depends on them. */
  readonly finishWithout?: FinishWithout | undefined;
  /** Wait for a queue that has never answered, instead of taking its address to be wrong. */
  readonly awaitsQueue?: boolean | undefined;
}

export interface RunOptions {
  /** Left out for an audit that the operator gave. */
  readonly access: AccessPolicy | undefined;
  /** Those that the audit was given. Others end the run. */
  readonly adjustments: Adjustments;
  /** What the last run ended with, if nothing but decisions has happened since. */
  readonly kept: AuditState | undefined;
  readonly downloads?: Downloads;
  readonly notify: Notify;
  /** Gives up on the start. Once that has succeeded, the run is ended by its `stop`. */
  readonly signal: AbortSignal;
}

/** Starts an audit, or resumes it, in a store for which the caller holds the lease. */
export async function startRun(
  audit: Audit,
  store: AuditStore,
  context: ServiceContext,
  options: RunOptions,
): Promise<RunningAudit> {
  const { host, connectQueue, cache, pacing } = context;
  const { acceptDataset, acceptDefinitions, finishWithout } = context;
  const { adjustments, kept, notify, signal } = options;
  const { state, inspector } = kept
    ? {
        state: kept,
        inspector: new ImageInspector(kept.dataset, kept.records, store, { acceptDataset }),
      }
    : await loadForRunning(audit, store, {
        ...options,
        acceptDataset,
        acceptDefinitions,
        finishWithout,
      });
  const { inquiry } = state;
  if (!kept) for (const notice of respelledNames(audit, state.facts().questions)) notify(notice);
  const board = new TaskBoard(store.tasks, inquiry, state.referees);
  await board.restore();
  const team = new Team(await store.annotations.lastSeen(), pacing.idleMs, state.referees);

  const cutOff = new AbortController();
  const giveUp = (): void => cutOff.abort();
  signal.throwIfAborted();
  signal.addEventListener("abort", giveUp);
  const queue = await connectQueue({
    ...{ audit, store, notify, signal: cutOff.signal },
    publicUrl: host.publicUrl,
    webhookUrl: host.webhookUrl(store.id),
  }).finally(() => signal.removeEventListener("abort", giveUp));
  await store.control.setWebhookSecretDigest(queue.webhook ? digestOf(queue.webhook.secret) : null);
  state.hasTypedNames = (await store.embedded.secret()) !== undefined;
  // The new state is about to be shown in place of one that has taken in the latest decisions.
  await state.readDecisions(store);
  signal.throwIfAborted();

  return new RunningAudit(
    {
      ...{
        audit,
        adjustments,
        pacing,
        state,
        inquiry,
        inspector,
        store,
        queue,
        board,
        team,
        notify,
      },
      stalls: new Stalls(pacing.idleMs),
      pictures: new TaskPictures(inspector.read, store.tasks, cache, {
        isRunner: true,
      }),
      host,
      finishWithout,
    },
    cutOff,
    startEmbedding(state, options.access, notify),
  );
}
