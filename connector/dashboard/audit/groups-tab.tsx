import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { GroupFinding } from "../../engine/findings.ts";
import { formatNumber } from "../../format.ts";
import { isChecked } from "../../report/counts.ts";
import { gapsOf } from "../../report/plain-words.ts";
import { Card } from "../parts/card.tsx";
import { Segments, SelectField, TextField } from "../parts/fields.tsx";
import { Empty } from "../parts/states.tsx";
import { BoundsLegend, BoundsTable } from "./bounds.tsx";
import type { Scope } from "./scope.ts";

const FILTERS = ["All", "Gaps", "Uncovered", "Undecided", "Covered", "Disputed"] as const;
type Filter = (typeof FILTERS)[number];

const ORDERS = [
  ["broadest", "Broadest first"],
  ["fewest", "Fewest first"],
] as const;

export function GroupsTab(scope: Scope): VNode {
  const { result } = scope;
  const [filter, setFilter] = useState<Filter>("All");
  const [search, setSearch] = useState("");
  const [order, setOrder] = useState<(typeof ORDERS)[number][0]>("broadest");

  const gaps = useMemo(() => gapsOf(result), [result]);

  function groupsIn(kind: Filter): readonly GroupFinding[] {
    if (kind === "All") return result.groups;
    if (kind === "Gaps") return gaps;
    if (kind === "Disputed") return result.groups.filter(({ disputed }) => disputed > 0);
    return result.groups.filter(({ verdict }) => verdict === kind.toLowerCase());
  }
  const filters = FILTERS.filter((kind) => kind !== "Disputed" || isChecked(result));
  const groups = groupsIn(filter).filter((group) => isFound(group, search));
  if (order === "fewest") groups.sort((a, b) => a.atLeast - b.atLeast || a.atMost - b.atMost);

  return (
    <Card title="Groups against the threshold" aside={<BoundsLegend />}>
      <div class="filters">
        <Segments
          label="Show"
          choices={filters.map((kind) => [kind, `${kind} ${formatNumber(groupsIn(kind).length)}`])}
          value={filter}
          onValue={setFilter}
        />
        <TextField label="Find" type="search" value={search} onValue={setSearch} />
        <SelectField label="Order" choices={ORDERS} value={order} onValue={setOrder} />
      </div>
      {groups.length === 0 ? (
        <Empty title="No group matches">Choose another filter, or clear the search.</Empty>
      ) : (
        <BoundsTable key={filter + search + order} {...scope} groups={groups} />
      )}
    </Card>
  );
}

/** By the beginnings of words, so that "male" does not find "female". */
function isFound({ pattern }: GroupFinding, search: string): boolean {
  const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const words = wordsOf(Object.entries(pattern).flat().join(" "));
  return wordsOf(search).every((sought) => words.some((word) => word.startsWith(sought)));
}
