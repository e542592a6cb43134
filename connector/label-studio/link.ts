import pLimit from "p-limit";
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
  /** Keys that more than one task has. */
  doubled: z.array(z.string()).default([]),
  /** The project that holds the pictures, once any were stored in Label Studio. */
  pictures: z.object({ projectId: z.number(), projectCreatedAt: z.string() }).optional(),
});

export type LinkState = z.infer<typeof linkSchema>;

export type LinkStore = Pick<AuditStore, "id" | "queueState" | "setQueueState">;

export async function loadLinkState(store: LinkStore): Promise<LinkState | undefined> {
  return linkSchema.nullish().parse(await store.queueState()) ?? undefined;
}

/** What ties an audit to its project, kept across restarts. */
export class Link {
  #state: LinkState;
  readonly #store: LinkStore;
  /** With a pool of connections, an earlier write could otherwise land last. */
  readonly #inTurn = pLimit(1);

  constructor(store: LinkStore, state: LinkState) {
    this.#store = store;
    this.#state = state;
  }

  get auditId(): string {
    return this.#store.id;
  }

  get state(): Readonly<LinkState> {
    return this.#state;
  }

  update(changes: Partial<LinkState>): Promise<void> {
    this.#state = { ...this.#state, ...changes };
    return this.#inTurn(() => this.#store.setQueueState(this.#state));
  }
}
