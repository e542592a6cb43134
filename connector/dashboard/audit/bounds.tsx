import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { GroupFinding } from "../../engine/findings.ts";
import { formatNumber } from "../../format.ts";
import { describeBeside, describeBounds } from "../../report/counts.ts";
import { shortName } from "../../report/plain-words.ts";
import { unitHeading } from "../../report/units.ts";
import { VerdictBadge } from "../parts/badges.tsx";
import { Pager } from "../parts/paging.tsx";
import { Table } from "../parts/table.tsx";
import { awaitsReview, ReviewLink } from "./next-steps.tsx";
import { keyOf, type Scope } from "./scope.ts";

const PAGE_SIZE = 50;

/** From none to twice the threshold: solid as far as is proved, hatched as far as is possible. */
export function BoundsBar({ group, threshold }: { group: GroupFinding; threshold: number }): VNode {
  const widthOf = (count: number): string => `${Math.min(100, (50 * count) / threshold)}%`;
  const goesOn = group.atMost > 2 * threshold;
  return (
    <div class={`bounds ${group.verdict}`} aria-hidden="true">
      <span
        class={`possible ${goesOn ? "goes-on" : ""}`}
        style={{ width: widthOf(group.atMost) }}
      />
      <span class="proved" style={{ width: widthOf(group.atLeast) }} />
    </div>
  );
}

export function BoundsAxis({ threshold }: { threshold: number }): VNode {
  return (
    <div class="bounds-axis">
      <span>0</span> <b>threshold {formatNumber(threshold)}</b>{" "}
      <span>{formatNumber(2 * threshold)}+</span>
    </div>
  );
}

export function BoundsLegend(): VNode {
  return (
    <ul class="legend" aria-label="Legend">
      <li>
        <span class="proved" /> found
      </li>
      <li>
        <span class="possible" /> not ruled out
      </li>
    </ul>
  );
}

export function BoundsTable(props: Scope & { groups: readonly GroupFinding[] }): VNode {
  const { audit, result, groups, openGroup } = props;
  const [offset, setOffset] = useState(0);
  const axis = <BoundsAxis threshold={result.threshold} />;
  return (
    <>
      <Table class="groups" columns={["Group", "Verdict", unitHeading(result), axis]}>
        {groups.slice(offset, offset + PAGE_SIZE).map((group) => (
          <tr key={keyOf(group.pattern)}>
            <th scope="row">
              <button type="button" class="link" onClick={() => openGroup(group.pattern)}>
                {shortName(group.pattern, audit.settings.attributes)}
              </button>
            </th>
            <td>
              <VerdictBadge verdict={group.verdict} />
              {awaitsReview(group) && (
                <>
                  {" "}
                  <ReviewLink audit={audit}>review</ReviewLink>
                </>
              )}
            </td>
            <td>
              {describeBounds(group, result)}
              {describeBeside(group, result).map((text) => (
                <span key={text} class="hint">
                  {" "}
                  · {text}
                </span>
              ))}
            </td>
            <td>
              <BoundsBar group={group} threshold={result.threshold} />
            </td>
          </tr>
        ))}
      </Table>
      <Pager total={groups.length} size={PAGE_SIZE} offset={offset} onOffset={setOffset} />
    </>
  );
}
