import { setTimeout as sleep } from "node:timers/promises";
import { UserError } from "../errors.ts";
import type { ServiceContext } from "../loop/start-run.ts";
import { quote } from "../phrases.ts";
import { QueueUnavailableError } from "../queue/task-queue.ts";
import type { Lease, Store } from "../store/store.ts";

const RUNNER_STOPS_WITHIN_MS = 20_000;
const LOOK_AGAIN_MS = 100;

/** Deletes an audit that has been told to pause, once whoever ran it has let go. */
export async function deleteAudit(
  name: string,
  id: string,
  { store, cleanUp, notify }: ServiceContext,
): Promise<void> {
  const lease = await awaitLease(store, id, name);
  try {
    if (!(await lease.store.control.read())) return;
    await cleanUp?.(lease.store).catch((error: unknown) => {
      // Only the stored audit knows its project, so it stays while there is hope of reaching that.
      if (error instanceof QueueUnavailableError || !(error instanceof UserError)) throw error;
      const message = `The audit's project is left in Label Studio. ${error.message}`;
      notify({ code: "project-left", message, remedy: "Delete it there." }, name);
    });
    await store.delete(id);
  } finally {
    await lease.release();
  }
}

export async function awaitLease(store: Store, id: string, name: string): Promise<Lease> {
  for (let waited = 0; waited < RUNNER_STOPS_WITHIN_MS; waited += LOOK_AGAIN_MS) {
    const lease = await store.lease(id);
    if (lease) return lease;
    await sleep(LOOK_AGAIN_MS);
  }
  throw new UserError(
    "audit-not-ready",
    `The audit ${quote(name)} is still being stopped.`,
    "Try again in a minute.",
  );
}
