import type { AuditState } from "../audits/audit-state.ts";
import type { ImageInspector } from "../audits/images/inspector.ts";
import type { FinishWithout } from "../audits/images/loss.ts";
import type { TaskPictures } from "../audits/images/task-pictures.ts";
import type { Notify } from "../errors.ts";
import type { Adjustments, Audit } from "../model/audit.ts";
import type { Inquiry } from "../quality/inquiry.ts";
import type { TaskQueue } from "../queue/task-queue.ts";
import type { AuditStore } from "../store/audit-store.ts";
import type { Pacing } from "./pacing.ts";
import type { Stalls } from "./stalls.ts";
import type { TaskBoard } from "./task-board.ts";
import type { Team } from "./team.ts";

/** The server through which audits are reached. */
export interface AuditHost {
  readonly publicUrl: string;
  imageUrl(auditId: string, taskKey: string): string;
  /** Where the editor's plugin finds sharp tiles and examples for a task. */
  closeUpsUrl(auditId: string, taskKey: string): string;
  /** Undefined if webhooks are turned off. */
  webhookUrl(auditId: string): string | undefined;
}

/** What the two halves of the loop share: the intake takes answers in, the scheduler sends tasks out. */
export interface RunContext {
  readonly audit: Audit;
  readonly adjustments: Adjustments;
  readonly pacing: Pacing;
  readonly state: AuditState;
  readonly inquiry: Inquiry;
  readonly store: AuditStore;
  readonly queue: TaskQueue;
  readonly board: TaskBoard;
  readonly team: Team;
  readonly stalls: Stalls;
  readonly inspector: ImageInspector;
  readonly finishWithout?: FinishWithout | undefined;
  readonly pictures: TaskPictures;
  readonly host: AuditHost;
  readonly notify: Notify;
}
