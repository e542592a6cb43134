import type { Pattern } from "../../engine/questions.ts";
import type { AuditDetail } from "../../http/api/schemas/audit.ts";
import type { AuditResult } from "../../quality/result.ts";

export interface AuditProps {
  readonly audit: AuditDetail;
  /** Fetches the audit at once, after a change. */
  readonly refresh: () => void;
}

/** What every part of a loaded audit's page is given. */
export interface Scope extends AuditProps {
  readonly result: AuditResult;
  readonly openGroup: (pattern: Pattern) => void;
}

export function keyOf(pattern: Pattern): string {
  return JSON.stringify(pattern);
}
