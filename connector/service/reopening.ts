import type { AuditState } from "../audits/audit-state.ts";
import { restsOnUnopened } from "../audits/images/counted-images.ts";
import { restsOnUncompared } from "../audits/near-copies/compare-members.ts";
import type { Control } from "../store/control-store.ts";

/** Whether an audit that came to an end must run again, given the decisions that `state` has. */
export function isReopened(state: AuditState, { published, decided, heeded }: Control): boolean {
  if (decided <= heeded) return false;
  // First, since that brings the merges of near copies up to date.
  const isUnsure = restsOnUncompared(state);
  // Its budget is spent, so a run could only declare it finished.
  if (published?.status === "paused") return state.inquiry.finished;
  if (published?.status !== "finished") return false;
  const { dataset } = state.audit;
  const writesBack = dataset !== undefined && "writeBack" in dataset && dataset.writeBack;
  return !state.inquiry.finished || writesBack || isUnsure || restsOnUnopened(state);
}
