import type { AuditView } from "../audits/audit-view.ts";
import { IMAGE_COLUMNS } from "../datasets/label-columns.ts";
import { valueIn } from "../engine/questions.ts";
import { answerRows } from "../quality/answer-rows.ts";
import type { Cell } from "./csv.ts";

const byName = new Intl.Collator("en", { numeric: true });

/** An image a row, for those of which the audit learned anything. An empty cell is "not known". */
export function labelTable(view: AuditView): Cell[][] {
  const names = view.audit.attributes.map(({ name }) => name);
  const isFree = (column: string): boolean => names.every((name) => name.toLowerCase() !== column);
  const rows = [...view.learnedLabels()]
    .sort(([a], [b]) => byName.compare(a, b))
    .map(([image, values]) => [image, ...names.map((name) => valueIn(values, name))]);
  return [[IMAGE_COLUMNS.find(isFree) ?? "image", ...names], ...rows];
}

export function answerTable(view: AuditView): Cell[][] {
  const rows = answerRows(view.facts()).map(({ task, worker, label }) => [task, worker, label]);
  return [["task", "worker", "label"], ...rows];
}
