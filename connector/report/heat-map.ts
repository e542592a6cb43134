import { getOrCreate } from "../engine/collections.ts";
import type { GroupFinding } from "../engine/findings.ts";
import { type Attributes, type Pattern, valueIn } from "../engine/questions.ts";
import { describePattern } from "../engine/wording.ts";
import type { AuditResult } from "../quality/result.ts";
import { gapsOf } from "./plain-words.ts";

/** More would not fit across a printed page. */
const MOST_COLUMNS = 12;

export interface HeatCell {
  readonly group: GroupFinding;
  /** Uncovered, and inside no broader uncovered group. */
  readonly isGap: boolean;
  /** For shading: how far toward the threshold the proved count has come, from 0 to 1. */
  readonly fill: number;
}

/** One table. A value of null leaves its attribute open, and comes first. */
export interface HeatPanel {
  /** Empty when there is nothing to tell panels apart by. */
  readonly title: string;
  readonly rowAttribute: string;
  /** Null for a table of one attribute, whose only column is null. */
  readonly columnAttribute: string | null;
  readonly columns: readonly (string | null)[];
  /** A cell is null where the pattern is not audited. */
  readonly rows: readonly { value: string | null; cells: readonly (HeatCell | null)[] }[];
}

type Attribute = Attributes[number];

/**
 * Lays every audited group out in tables: the attribute with the most values down the side, the
 * next across the top, and a table for each combination of the others.
 */
export function heatMap(
  attributes: Attributes,
  result: Pick<AuditResult, "groups" | "threshold">,
): HeatPanel[] {
  const gaps = new Set(gapsOf(result));
  const cells = result.groups.map((group) => ({
    group,
    isGap: gaps.has(group),
    fill: Math.min(1, group.atLeast / result.threshold),
  }));
  return attributesSeenTogether(attributes, result.groups).flatMap((together) => {
    const names = new Set(together.map(({ name }) => name));
    const within = cells.filter(({ group }) =>
      Object.keys(group.pattern).every((name) => names.has(name)),
    );
    return panelsOf(together, within);
  });
}

/** The widest sets of attributes that some group names at once. */
function attributesSeenTogether(
  attributes: Attributes,
  groups: readonly GroupFinding[],
): Attributes[] {
  const widest: Attributes[] = [];
  const sets = groups.map(({ pattern }) =>
    attributes.filter(({ name }) => valueIn(pattern, name) !== null),
  );
  for (const set of sets.sort((a, b) => b.length - a.length)) {
    if (!widest.some((wider) => set.every((member) => wider.includes(member)))) widest.push(set);
  }
  // The group of all images names none, and still needs a table when it stands alone.
  return widest.map((set) => (set.length > 0 ? set : attributes.slice(0, 1)));
}

function panelsOf(attributes: Attributes, cells: readonly HeatCell[]): HeatPanel[] {
  const [down, across] = attributes.toSorted((a, b) => b.values.length - a.values.length);
  if (!down) return [];
  const others = attributes.filter((attribute) => attribute !== down && attribute !== across);
  const byOthers = new Map<string, HeatCell[]>();
  for (const cell of cells.toSorted((a, b) =>
    compareOn(others, a.group.pattern, b.group.pattern),
  )) {
    getOrCreate(byOthers, keyOn(others, cell.group.pattern), () => []).push(cell);
  }
  return [...byOthers.values()].flatMap((panel) => {
    const axes = across ? [down, across] : [down];
    const byPlace = new Map(panel.map((cell) => [keyOn(axes, cell.group.pattern), cell]));
    const cellAt = (row: string | null, column: string | null): HeatCell | null =>
      byPlace.get(JSON.stringify(across ? [row, column] : [row])) ?? null;
    return inEvenParts(across ? valuesUsed(across, panel) : [null]).map((columns) => ({
      title: titleOf(others, panel[0]?.group.pattern ?? {}),
      rowAttribute: down.name,
      columnAttribute: across?.name ?? null,
      columns,
      rows: valuesUsed(down, panel)
        .map((value) => ({ value, cells: columns.map((column) => cellAt(value, column)) }))
        .filter((row) => row.cells.some(Boolean)),
    }));
  });
}

function keyOn(attributes: Attributes, pattern: Pattern): string {
  return JSON.stringify(attributes.map(({ name }) => valueIn(pattern, name)));
}

function compareOn(attributes: Attributes, a: Pattern, b: Pattern): number {
  for (const { name, values } of attributes) {
    const place = (pattern: Pattern): number => values.indexOf(valueIn(pattern, name) ?? "");
    if (place(a) !== place(b)) return place(a) - place(b);
  }
  return 0;
}

function valuesUsed({ name, values }: Attribute, cells: readonly HeatCell[]): (string | null)[] {
  const used = new Set(cells.map(({ group }) => valueIn(group.pattern, name)));
  return [null, ...values].filter((value) => used.has(value));
}

function inEvenParts<Item>(items: readonly Item[]): Item[][] {
  const size = Math.ceil(items.length / Math.ceil(items.length / MOST_COLUMNS));
  return Array.from({ length: Math.ceil(items.length / size) }, (_, part) =>
    items.slice(part * size, (part + 1) * size),
  );
}

function titleOf(others: Attributes, pattern: Pattern): string {
  return others
    .map(({ name }) => {
      const value = valueIn(pattern, name);
      return value === null ? `any ${name}` : describePattern({ [name]: value });
    })
    .join(", and ");
}
