import type { VNode } from "preact";
import { formatHours, formatNumber } from "../../format.ts";
import type { AuditSummary } from "../../http/api/schemas/audit.ts";
import { describeSize, itemOf } from "../../report/units.ts";
import { useResource } from "../api/use-resource.ts";
import { StatusBadge, VerdictTally } from "../parts/badges.tsx";
import { Loaded } from "../parts/states.tsx";
import { Table } from "../parts/table.tsx";
import { TimeAgo } from "../parts/time-ago.tsx";
import { auditLink, CREATE_LINK, useTitle } from "../route.ts";
import { Welcome } from "./welcome.tsx";

const POLL_MS = 2000;
const COLUMNS = ["Audit", "Status", "Groups", "Size", "Labeling time", "Tasks done", "Last answer"];

export function AuditList(): VNode {
  const audits = useResource<{ items: AuditSummary[] }>("audits", POLL_MS);
  useTitle("Audits");
  return (
    <Loaded resource={audits}>
      {({ items }) => (items.length === 0 ? <Welcome /> : <Audits audits={items} />)}
    </Loaded>
  );
}

function Audits({ audits }: { audits: readonly AuditSummary[] }): VNode {
  return (
    <>
      <div class="page-head">
        <h1>Audits</h1>
        <a class="button primary" href={CREATE_LINK}>
          Create an audit
        </a>
      </div>
      <div class="card">
        <Table class="audits" columns={COLUMNS}>
          {audits
            .toSorted((a, b) => a.name.localeCompare(b.name))
            .map((audit) => (
              <Row key={audit.id} audit={audit} />
            ))}
        </Table>
      </div>
    </>
  );
}

function Row({ audit }: { audit: AuditSummary }): VNode {
  const { id, name, source, status, trouble, totals, hours, lastAnswerAt } = audit;
  return (
    <tr>
      <th scope="row">
        <a href={auditLink(id)}>{name}</a>
        <div class="hint">{source}</div>
        {trouble[0] && <div class="trouble">Needs attention: {trouble[0].message}</div>}
      </th>
      <td>
        <StatusBadge status={status} />
      </td>
      <td>{totals ? <VerdictTally counts={totals} /> : "–"}</td>
      <td>{totals ? describeSize(totals) : "–"}</td>
      <td>
        {hours ? formatHours(hours.spent) : "–"}
        {hours && (
          <div class="hint">
            every {itemOf(totals ?? {})}: {formatHours(hours.labelingEverything)}
          </div>
        )}
      </td>
      <td>{totals ? formatNumber(totals.tasks) : "–"}</td>
      <td>{lastAnswerAt ? <TimeAgo time={lastAnswerAt} /> : "none yet"}</td>
    </tr>
  );
}
