import { z } from "zod";
import type { AuditStore } from "../store/audit-store.ts";

const linkSchema = z.object({
  url: z.string(),
  projectId: z.number(),
  /** Tells our project from one with the same number in another Label Studio. */
  projectCreatedAt: z.string(),
  webhookSecret: z.string(),
  /** Polling looks at the tasks changed after this, by Label Studio's clock. */
  cursor: z.number(),
  highestTaskId: z.number(),
  /** By user id. The first name stays, so a changed email does not make one labeler two. */
  labelers: z.record(z.string(), z.string()),
});

export type LinkState = z.infer<typeof linkSchema>;

export async function loadLinkState(store: AuditStore): Promise<LinkState | undefined> {
  return linkSchema.optional().parse(await store.queueState());
}

/** What ties an audit to its project, kept across restarts. */
export class Link {
  #state: LinkState;
  readonly #store: AuditStore;

  constructor(store: AuditStore, state: LinkState) {
    this.#store = store;
    this.#state = state;
  }

  get state(): Readonly<LinkState> {
    return this.#state;
  }

  update(changes: Partial<LinkState>): Promise<void> {
    this.#state = { ...this.#state, ...changes };
    return this.#store.setQueueState(this.#state);
  }
}
