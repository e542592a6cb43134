import type { Inquiry } from "../quality/inquiry.ts";
import type { AuditStore } from "../store/audit-store.ts";
import type { Audit } from "./audit.ts";
import type { Pacing } from "./pacing.ts";
import type { Stalls } from "./stalls.ts";
import type { TaskBoard } from "./task-board.ts";
import type { TaskImages } from "./task-images.ts";
import type { Notify, TaskQueue } from "./task-queue.ts";
import type { Team } from "./team.ts";

/** What the two halves of the loop share: the ledger takes answers in, the supply sends tasks out. */
export interface AuditParts {
  readonly audit: Audit;
  readonly pacing: Pacing;
  readonly inquiry: Inquiry;
  readonly store: AuditStore;
  readonly queue: TaskQueue;
  readonly board: TaskBoard;
  readonly team: Team;
  readonly stalls: Stalls;
  readonly images: TaskImages;
  readonly imageUrl: (taskKey: string) => string;
  readonly notify: Notify;
}
