import type { AuditView } from "../audits/audit-view.ts";
import { BOX_COLUMN, IMAGE_COLUMNS } from "../datasets/label-columns.ts";
import { valueIn } from "../engine/questions.ts";
import { locate } from "../imaging/box.ts";
import { answerRows } from "../quality/answer-rows.ts";
import type { Cell } from "./csv.ts";

const BOX_COLUMNS = ["class", "x", "y", "width", "height", "id", BOX_COLUMN];
const byName = new Intl.Collator("en", { numeric: true });

/** An image or box a row, for those of which the audit learned anything. An empty cell is "not known". */
export function labelTable(view: AuditView): Cell[][] {
  const names = view.audit.attributes.map(({ name }) => name);
  const isFree = (column: string): boolean => names.every((name) => name.toLowerCase() !== column);
  const learned = view.learnedLabels();
  const boxes = boxCells(view, learned);
  const boxColumns = boxes ? BOX_COLUMNS.map((name) => (isFree(name) ? name : `box_${name}`)) : [];
  const rows = [...learned]
    .sort(([a], [b]) => byName.compare(a, b))
    .map(([image, values]) => [
      ...(boxes?.get(image) ?? [image]),
      ...names.map((name) => valueIn(values, name)),
    ]);
  return [[IMAGE_COLUMNS.find(isFree) ?? "image", ...boxColumns, ...names], ...rows];
}

/** The image, and then the `BOX_COLUMNS`. Undefined unless the items are boxes. */
function boxCells(
  { dataset }: AuditView,
  learned: ReadonlyMap<string, unknown>,
): Map<string, Cell[]> | undefined {
  const { images, boxOrigins: origins } = dataset;
  if (!origins) return undefined;
  const cells = new Map<string, Cell[]>();
  for (const [at, id] of images.entries()) {
    if (!learned.has(id)) continue;
    const { image, box } = locate(id);
    const place = [box?.x, box?.y, box?.width, box?.height].map((share) =>
      Number(share?.toFixed(4)),
    );
    cells.set(id, [image, origins.classes[at] ?? "", ...place, origins.refs[at] ?? "", id]);
  }
  return cells;
}

export function answerTable(view: AuditView): Cell[][] {
  const rows = answerRows(view.facts()).map(({ task, worker, label }) => [task, worker, label]);
  return [["task", "worker", "label"], ...rows];
}
