import type { Notice } from "../errors.ts";
import type { EmbeddingProgress } from "./embeddings.ts";

/** `paused`: on request, or because the budget is spent. `failed`: its trouble says why. */
export type AuditStatus = "starting" | "running" | "paused" | "finished" | "failed";

export interface AuditProgress {
  /** Changes whenever the view may have. */
  readonly revision: number;
  readonly openTasks: number;
  readonly atWork: readonly string[];
  /** Only while an audit that computes its embeddings runs. */
  readonly embedding?: EmbeddingProgress | undefined;
  /** What is wrong now, each with its remedy. */
  readonly trouble: readonly Notice[];
}

/** What the process that runs an audit tells the others. */
export interface PublishedStatus extends AuditProgress {
  readonly status: AuditStatus;
  readonly labelingUrl?: string;
}
