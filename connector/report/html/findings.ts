import type { GroupFinding } from "../../engine/findings.ts";
import type { Verdict } from "../../engine/verdicts.ts";
import { formatCount, formatNumber } from "../../format.ts";
import {
  describeBounds,
  describeGroup,
  describeShortfall,
  hasDisputes,
  isChecked,
  shortBounds,
} from "../counts.ts";
import { type HeatCell, type HeatPanel, heatMap } from "../heat-map.ts";
import {
  describeCollectTotal,
  describeGaps,
  gapsOf,
  shortName,
  VERDICT_MARKS,
} from "../plain-words.ts";
import type { Report } from "../report.ts";
import { attributesIn, kindsToCollect, MOST_KINDS_FIRST } from "../report-words.ts";
import { explainSums, SUMS_TITLE } from "../sums.ts";
import {
  besideCells,
  besideHeadings,
  countUnits,
  itemOf,
  oneOf,
  unitHeading,
  unitsOf,
} from "../units.ts";
import { type Content, html, list, type Markup, section, table } from "./markup.ts";

/** Beyond this, the heat map holds every group, and the table only the gaps. */
const MOST_GROUPS_LISTED = 20;

/** Of a bar 100 wide. */
const THRESHOLD_AT = 80;

export function badge(verdict: Verdict): Markup {
  return html`<span class="badge ${verdict}"><span aria-hidden="true">${VERDICT_MARKS[verdict]}</span> ${verdict}</span>`;
}

export function findingSections(report: Report): Content {
  const hasIntersections = report.groups.some(({ pattern }) => Object.keys(pattern).length > 1);
  const hasMap =
    hasIntersections &&
    (report.settings.groups === null || report.groups.length > MOST_GROUPS_LISTED);
  const gaps = gapsOf(report);
  const waiting = report.groups.filter(({ settledBy }) => settledBy);
  const listsAll = !hasMap || report.groups.length <= MOST_GROUPS_LISTED;
  const sums = explainSums(report);
  const sumsNote =
    sums.length > 0 && html`<div class="sums"><h3>${SUMS_TITLE}</h3>${list(sums)}</div>`;
  const meaning = html`<p class="lead">A group is covered if it has at least ${countUnits(report.threshold, report)}, and uncovered if it falls short. ${gaps.length > 0 && describeGaps(report)}</p>`;
  return [
    listsAll && section("Groups", meaning, groupTable(report, report.groups), sumsNote),
    hasMap && heatMapSection(report, !listsAll && [meaning, sumsNote]),
    !listsAll &&
      gaps.length > 0 &&
      section(formatCount(gaps.length, "gap"), groupTable(report, gaps)),
    !listsAll &&
      waiting.length > 0 &&
      section(formatCount(waiting.length, "undecided group"), groupTable(report, waiting)),
    report.collect.length > MOST_KINDS_FIRST &&
      section(
        "What to collect",
        html`<p class="lead" id="collect">In all, ${describeCollectTotal(report)}.</p>`,
        collectList(kindsToCollect(report)),
      ),
  ];
}

function groupTable(report: Report, groups: readonly GroupFinding[]): Content {
  const { threshold } = report;
  const attributes = attributesIn(report);
  const ifDisputes = (cell: string): string[] => (hasDisputes(groups) ? [cell] : []);
  const isAnyShort = groups.some(({ verdict }) => verdict === "uncovered");
  const ifShort = (cell: Content): Content[] => (isAnyShort ? [cell] : []);
  const rows = groups.map((group) => [
    shortName(group.pattern, attributes),
    badge(group.verdict),
    bar(group, threshold),
    describeBounds(group, report),
    ...besideCells(group),
    ...ifDisputes(formatNumber(group.disputed)),
    ...ifShort(group.verdict === "uncovered" && describeShortfall(group, threshold)),
  ]);
  const against = `Against ${formatNumber(threshold)}`;
  const header = [
    "Group",
    "Verdict",
    against,
    unitHeading(report),
    ...besideHeadings(report),
    ...ifDisputes("Disputed"),
    ...ifShort("Short by"),
  ];
  return [
    table([header, ...rows], "groups"),
    html`<p class="key">A bar is solid as far as ${unitsOf(report)} were found and pale as far as there may be more. The line marks ${formatNumber(threshold)}.${
      hasDisputes(groups) &&
      ` ${oneOf(itemOf(report))} is disputed if labelers differ on it, or on too many like it. It is not counted as found.`
    }</p>`,
  ];
}

function bar({ verdict, atLeast, atMost }: GroupFinding, threshold: number): Markup {
  const width = (count: number): string =>
    Math.min(100, (THRESHOLD_AT * count) / threshold).toFixed(1);
  return html`<svg class="bar ${verdict}" viewBox="0 0 100 14" preserveAspectRatio="none" aria-hidden="true"><rect class="track" y="3" width="100" height="8"/><rect class="maybe" y="3" width="${width(atMost)}" height="8"/><rect y="3" width="${width(atLeast)}" height="8"/><path d="M${THRESHOLD_AT} 0v14"/></svg>`;
}

function heatMapSection(report: Report, introduction: Content): Markup {
  const keys = [
    html`<span class="swatch covered">${VERDICT_MARKS.covered}</span> covered`,
    html`<span class="swatch uncovered gap">${VERDICT_MARKS.uncovered}</span> a gap`,
    html`<span class="swatch uncovered">${VERDICT_MARKS.uncovered}</span> uncovered, within a broader gap`,
    report.groups.some(({ verdict }) => verdict === "undecided") &&
      html`<span class="swatch undecided">${VERDICT_MARKS.undecided}</span> undecided`,
  ];
  return section(
    "Combinations",
    introduction,
    html`<p class="lead">The ${unitsOf(report)} in each group: ${isChecked(report) ? "from the number found to the most that there can be" : "an exact count, a range"}, or ≥ the number found.</p>`,
    list(keys.filter(Boolean), "legend"),
    heatMap(attributesIn(report), report).map((panel) => heatTable(panel, report)),
  );
}

function heatTable(panel: HeatPanel, report: Report): Markup {
  const { title, rowAttribute, columnAttribute, columns, rows } = panel;
  const label = (value: string | null, attribute: string | null): Content =>
    value === null
      ? html`<i>${attribute === null ? unitsOf(report) : `any ${attribute}`}</i>`
      : breakable(value);
  const headings = columns.map(
    (value) => html`<th scope="col">${label(value, columnAttribute)}</th>`,
  );
  const lines = rows.map(
    ({ value, cells }) =>
      html`<tr><th scope="row">${label(value, rowAttribute)}</th>${cells.map((cell) => heatCell(cell, report))}</tr>\n`,
  );
  const axes = columnAttribute === null ? rowAttribute : `${rowAttribute} by ${columnAttribute}`;
  return html`<div class="panel" style="max-width:${9 + 7.5 * columns.length}em"><table class="heat"><caption>${title && html`<b>${title}</b> `}<span>${axes}</span></caption><thead><tr><td></td>${headings}</tr></thead><tbody>${lines}</tbody></table></div>`;
}

/** Lets a label such as Latino_Hispanic wrap between its words. */
function breakable(label: string): Content {
  return label.split(/(?<=[_/])/).map((part, index) => [index > 0 && html`<wbr>`, part]);
}

function heatCell(cell: HeatCell | null, report: Report): Markup {
  if (!cell) return html`<td class="blank" title="not audited">–</td>`;
  const { group, isGap } = cell;
  return html`<td class="${group.verdict}${isGap && " gap"}" title="${describeGroup(group, report)}"><span role="img" aria-label="${group.verdict}">${VERDICT_MARKS[group.verdict]}</span> ${shortBounds(group, report)}</td>`;
}

export function collectList(kinds: ReturnType<typeof kindsToCollect>): Markup {
  const lines = kinds.map(
    ({ amount, kind, serves }) => html`<b>${amount}</b> <span>${kind} <i>${serves}</i></span>`,
  );
  return list(lines, "collect");
}
