import type { Labels, Pattern } from "../engine/questions.ts";
import type { Audit, AuditNotes } from "../model/audit.ts";
import type { AuditProgress, AuditStatus } from "../model/status.ts";
import type { AuditView } from "./audit-view.ts";
import type { FinishWithout } from "./images/loss.ts";

type NoteChanges = { readonly [Key in keyof AuditNotes]?: string | null };

/** Null removes a setting. */
export interface AuditChanges extends NoteChanges {
  readonly threshold?: number;
  readonly confidence?: number | null;
  readonly budget?: number | null;
}

/**
 * One of a service's audits, whichever replica runs it. A change is stored before its promise
 * resolves, and reopens a finished audit if need be. Bad input is refused with a `UserError`.
 */
export interface AuditHandle {
  readonly id: string;
  readonly audit: Audit;
  readonly status: AuditStatus;
  /** Once loaded; also when paused or finished. */
  readonly view: AuditView | undefined;
  readonly labelingUrl: string | undefined;
  progress(): AuditProgress;
  /**
   * Resolves once `isReached`, which is asked at each change of status, or once the service closes.
   * Rejects with the reason if the audit fails or is deleted first.
   */
  until(isReached: () => boolean): Promise<void>;
  pause(): Promise<void>;
  /** Also tries a failed audit again, and has a finished one look for new images. */
  resume(): Promise<void>;
  delete(): Promise<void>;
  change(changes: AuditChanges): Promise<void>;
  setStanding(labeler: string, standing: "excluded" | "reinstated"): Promise<void>;
  /** Null takes the overrule back. */
  overrule(image: string, values: Labels | null): Promise<void>;
  /** Leaves out those images that cannot be shown by now, and goes on with the rest. */
  finishWithout(which: FinishWithout): Promise<void>;
  /** Has a near copy count, or all those of a cluster's first image. False takes that back. */
  split(image: string, isSplit: boolean): Promise<void>;
  /** The last word on whether an image is in a group. Null takes it back. */
  rule(image: string, pattern: Pattern, isMember: boolean | null): Promise<void>;
}
