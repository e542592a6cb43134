import type { ComponentChildren, VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { GroupFinding } from "../../engine/findings.ts";
import { formatNumber } from "../../format.ts";
import { describeGroup, isExact, shortBounds } from "../../report/counts.ts";
import { type HeatCell, type HeatPanel, heatMap } from "../../report/heat-map.ts";
import { VERDICT_MARKS } from "../../report/plain-words.ts";
import { itemsOf, unitHeading } from "../../report/units.ts";
import { Card } from "../parts/card.tsx";
import { Pager } from "../parts/paging.tsx";
import { keyOf, type Scope } from "./scope.ts";
import { Sums } from "./sums.tsx";

const PANELS_AT_ONCE = 12;
/** Beyond this many columns in all, cells are drawn small. */
const ROOMY_COLUMNS = 8;

const STEPS: Readonly<Record<string, readonly [down: number, across: number]>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

export function HeatMap({ audit, result, openGroup }: Scope): VNode {
  const [offset, setOffset] = useState(0);
  const panels = useMemo(() => heatMap(audit.settings.attributes, result), [audit, result]);
  const widest = panels.reduce((most, { columns }) => Math.max(most, columns.length), 1);
  const isDense = widest * panels.length > ROOMY_COLUMNS;
  return (
    <Card
      title={`${unitHeading(result)} in each group`}
      lead={`Counting stops once a verdict is known. Choose a cell to see its ${itemsOf(result)}.`}
      class={isDense ? "chart dense" : "chart"}
      aside={<Legend threshold={formatNumber(result.threshold)} />}
    >
      <div class="heat-panels" style={{ "--columns": widest }}>
        {panels.slice(offset, offset + PANELS_AT_ONCE).map((panel, index) => (
          <Panel
            key={offset + index}
            result={result}
            panel={panel}
            isDense={isDense}
            openGroup={openGroup}
          />
        ))}
      </div>
      <Pager total={panels.length} size={PANELS_AT_ONCE} offset={offset} onOffset={setOffset} />
      <Sums result={result} />
    </Card>
  );
}

function Legend({ threshold }: { threshold: string }): VNode {
  const keys = [
    ["covered", VERDICT_MARKS.covered, `${threshold} or more`],
    ["uncovered gap", VERDICT_MARKS.uncovered, "gap"],
    ["uncovered", VERDICT_MARKS.uncovered, "inside a gap"],
    ["undecided", VERDICT_MARKS.undecided, "undecided"],
  ];
  return (
    <ul class="legend" aria-label="Legend">
      {keys.map(([kind, mark, meaning]) => (
        <li key={kind}>
          <span class={`cell ${kind}`}>{mark}</span> {meaning}
        </li>
      ))}
    </ul>
  );
}

interface PanelProps extends Pick<Scope, "result" | "openGroup"> {
  readonly panel: HeatPanel;
  readonly isDense: boolean;
}

/** One tab stop. The arrow keys move within it. */
function Panel({ panel, isDense, result, openGroup }: PanelProps): VNode {
  const { title, rowAttribute, columnAttribute, columns, rows } = panel;
  const [focused, setFocused] = useState<string>();
  const first = rows[0]?.cells.find(Boolean);
  const tabStop = focused ?? (first && keyOf(first.group.pattern));

  const cellOf = ({ group, isGap, fill }: HeatCell): VNode => (
    <button
      type="button"
      class={`cell ${group.verdict} ${isGap ? "gap" : ""}`}
      style={{ "--fill": fill }}
      tabIndex={keyOf(group.pattern) === tabStop ? 0 : -1}
      aria-label={describeGroup(group, result)}
      title={describeGroup(group, result)}
      onFocus={() => setFocused(keyOf(group.pattern))}
      onKeyDown={moveFocus}
      onClick={() => openGroup(group.pattern)}
    >
      <i>{VERDICT_MARKS[group.verdict]}</i>
      {isWorthReading(group, result, isDense) && shortBounds(group, result)}
    </button>
  );

  return (
    <div class="scrolls">
      <table class="heat" style={{ "--rows": rows.length }}>
        {title && <caption>{title}</caption>}
        <thead>
          <tr>
            <th scope="col" class="axes">
              {columnAttribute !== null && <span>{columnAttribute} →</span>}
              <span>{rowAttribute} ↓</span>
            </th>
            {columns.map((value) => (
              <th key={value} scope="col" class={value === null ? "margin" : ""}>
                {headingOf(value)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ value, cells }) => (
            <tr key={value} class={value === null ? "margin" : ""}>
              <th scope="row">
                <div>{headingOf(value)}</div>
              </th>
              {cells.map((cell, column) => (
                <td key={column} class={columns[column] === null ? "margin" : ""}>
                  {cell ? cellOf(cell) : <span title="Not audited">–</span>}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** How far a covered group was counted says little, and among many cells it hides the gaps. */
function isWorthReading(group: GroupFinding, result: Scope["result"], isDense: boolean): boolean {
  if (group.verdict === "undecided") return group.atLeast > 0 || group.settledBy !== undefined;
  return group.verdict === "uncovered" || isExact(group, result) || !isDense;
}

function headingOf(value: string | null): ComponentChildren {
  return value === null ? "any" : value.split(/(?<=[_/])/).map((part) => [part, <wbr />]);
}

function moveFocus(event: KeyboardEvent): void {
  const step = STEPS[event.key];
  const from = (event.target as HTMLElement).closest("td");
  const table = from?.closest("table");
  if (!step || !from || !table || event.altKey || event.metaKey) return;
  event.preventDefault();
  const row = from.closest("tr")?.rowIndex ?? 0;
  for (let distance = 1; ; distance++) {
    const to = table.rows[row + distance * step[0]]?.cells[from.cellIndex + distance * step[1]];
    const button = to?.querySelector("button");
    button?.focus();
    if (button || !to) return;
  }
}
