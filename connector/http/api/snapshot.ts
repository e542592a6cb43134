import type { AuditHandle } from "../../audits/audit-handle.ts";
import type { AuditView } from "../../audits/audit-view.ts";
import { UserError } from "../../errors.ts";

/** Each open dashboard polls, and most polls find the audit as it was. */
export function perRevision<Value>(
  derive: (view: AuditView) => Value,
): (audit: AuditHandle) => Value {
  const latest = new WeakMap<AuditView, { revision: number; value: Value }>();
  return (audit) => {
    const view = viewOf(audit);
    const { revision } = audit.progress();
    let entry = latest.get(view);
    if (entry?.revision !== revision) {
      entry = { revision, value: derive(view) };
      latest.set(view, entry);
    }
    return entry.value;
  };
}

export function viewOf({ view, status }: AuditHandle): AuditView {
  if (view) return view;
  throw new UserError(
    "audit-not-ready",
    "The audit has not listed its images yet.",
    status === "starting" ? "Try again in a moment." : "Mend its trouble, if any, and resume it.",
  );
}
