import type { VNode } from "preact";
import type { Verdict } from "../../engine/verdicts.ts";
import { formatNumber } from "../../format.ts";
import type { AuditSummary } from "../../http/api/schemas/audit.ts";
import { VERDICT_MARKS, VERDICTS } from "../../report/plain-words.ts";

export function VerdictMark({ verdict }: { verdict: Verdict }): VNode {
  return (
    <span class={`mark ${verdict}`} aria-hidden="true">
      {VERDICT_MARKS[verdict]}
    </span>
  );
}

export function VerdictBadge({ verdict }: { verdict: Verdict }): VNode {
  return (
    <span class={`badge ${verdict}`}>
      <VerdictMark verdict={verdict} /> {verdict}
    </span>
  );
}

export function StatusBadge({ status }: Pick<AuditSummary, "status">): VNode {
  return <span class={`badge status ${status}`}>{status}</span>;
}

/** The groups by verdict, as one bar with its figures. */
export function VerdictTally({ counts }: { counts: Readonly<Record<Verdict, number>> }): VNode {
  const present = VERDICTS.filter((verdict) => counts[verdict] > 0);
  return (
    <div class="tally">
      <div class="tally-bar" aria-hidden="true">
        {present.map((verdict) => (
          <span key={verdict} class={verdict} style={{ flexGrow: counts[verdict] }} />
        ))}
      </div>
      <ul>
        {present.map((verdict) => (
          <li key={verdict}>
            <VerdictMark verdict={verdict} /> <b>{formatNumber(counts[verdict])}</b> {verdict}
          </li>
        ))}
      </ul>
    </div>
  );
}
