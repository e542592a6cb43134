import { stringify } from "csv-stringify/sync";
import { valueIn } from "../engine/questions.ts";
import { describePattern } from "../engine/wording.ts";
import { isChecked } from "./counts.ts";
import type { Report } from "./report.ts";

export type Cell = string | number | boolean | null;

/**
 * For spreadsheets: a byte-order mark says that it is UTF-8, and an apostrophe keeps text from
 * being run as a formula. `raw` leaves both out, for programs.
 */
export function toCsv(rows: readonly (readonly Cell[])[], raw = false): string {
  return stringify([...rows], {
    bom: !raw,
    escape_formulas: !raw,
    record_delimiter: raw ? "unix" : "windows",
    // Where a spreadsheet also splits at semicolons or tabs, no formula may start a new cell.
    quoted_match: /[;\t\r\n]/,
    cast: { boolean: String },
  });
}

/** A row for each group. The columns are named as in the JSON report. */
export function csvReport(report: Report): string {
  const names = report.settings.attributes.map(({ name }) => name);
  const mups = new Set(report.mups.map((pattern) => JSON.stringify(pattern)));
  // Last, so that no released column moves.
  const ifChecked = (...cells: Cell[]): Cell[] => (isChecked(report) ? cells : []);
  const omissions = report.dataset.omissions?.map(({ text }) => text).join(" ");
  const ifOther = (cell: Cell): Cell[] => (report.unit === "image" ? [] : [cell]);
  const header = [
    ...["group", "verdict", "atLeast", "atMost", "mup", "threshold", "confidence"],
    ...["withinReachOfMisses", "misses.rate", "misses.assumed", "simulated"],
    ...names.map((name) => `pattern.${name}`),
    ...ifChecked("disputed", "settledBy", "judgedBy"),
    ...(omissions ? ["dataset.omissions"] : []),
    ...ifOther("unit"),
    ...(report.subjects === undefined ? [] : ["images"]),
  ];
  const rows = report.groups.map(({ pattern, misses, ...group }) => [
    describePattern(pattern),
    group.verdict,
    group.atLeast,
    group.atMost,
    mups.has(JSON.stringify(pattern)),
    report.threshold,
    report.confidence,
    group.withinReachOfMisses ?? null,
    misses ? Number(misses.rate.toFixed(4)) : null,
    misses?.assumed ?? null,
    report.simulated,
    ...names.map((name) => valueIn(pattern, name)),
    ...ifChecked(group.disputed, group.settledBy ?? null, report.judgedBy),
    ...(omissions ? [omissions] : []),
    ...ifOther(report.unit),
    ...(group.images === undefined ? [] : [group.images]),
  ]);
  return toCsv([header, ...rows]);
}
