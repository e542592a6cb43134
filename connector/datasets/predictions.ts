import type { Attributes, Prediction } from "../engine/settings.ts";
import { UserError } from "../errors.ts";
import { formatCount } from "../format.ts";
import { locate } from "../imaging/box.ts";
import { quoteAll } from "../phrases.ts";
import { type ItemMatcher, matcherOf } from "./item-matcher.ts";
import { IMAGE_COLUMNS, LabelColumns } from "./label-columns.ts";
import { PredictionTable } from "./prediction-table.ts";
import { ScoreColumns } from "./score-columns.ts";
import { Table, type Warn } from "./table.ts";
import { Tally } from "./tally.ts";
import { withoutSecrets } from "./urls.ts";

/** A model's guesses by image id. Every row that cannot be used is reported through `warn`. */
export async function loadPredictions(
  path: string,
  attributes: Attributes,
  images: readonly string[],
  warn: Warn,
): Promise<ReadonlyMap<string, Prediction>> {
  const names = attributes.map(({ name }) => name);
  const table = await Table.open(path, "predictions file", [...IMAGE_COLUMNS, ...names]);
  const columns = new LabelColumns(table, attributes);
  if (columns.names.length === 0) {
    throw table.missingColumn(
      "for an attribute",
      `Name each column of predicted values after its attribute: ${quoteAll(names)}.`,
    );
  }
  const scoreColumns = new ScoreColumns(table, columns.names);
  const rows = new MatchedRows(images);
  await table.forEachRow((cells, line) => {
    const values = columns.labelsOf(cells, line);
    const scores = scoreColumns.scoresOf(cells, line);
    rows.add(columns.imageOf(cells), line, scores ? { values, scores } : { values });
  }, warn);

  if (rows.predictions.size === 0) {
    const named = rows.unusedNames;
    throw new UserError(
      "predictions-match-nothing",
      named.length > 0
        ? `No row of ${path} matches exactly one image of the dataset. It names ${quoteAll(named)}.`
        : `The predictions file ${path} has a header but no rows.`,
      `Name ${locate(images[0] ?? "").box ? "boxes by their ids" : "images by their path in the dataset"}, such as ${quoteAll(images.slice(0, 3))}.`,
    );
  }
  if (!hasAnyValue(rows.predictions)) {
    const found = columns.unlistedTexts;
    throw new UserError(
      "predictions-match-nothing",
      `${path} gives no image a value that the audit lists.` +
        (found.length > 0 ? ` It has ${quoteAll(found)}.` : ""),
      `Use the audit's values: ${quoteAll(attributes.flatMap(({ values }) => values))}.`,
    );
  }
  scoreColumns.report(warn);
  columns.reportUnlisted(warn);
  rows.report(path, warn);
  return rows.predictions;
}

function hasAnyValue(predictions: ReadonlyMap<string, Prediction>): boolean {
  for (const { values } of predictions.values()) {
    if (Object.values(values).some((value) => value !== null)) return true;
  }
  return false;
}

/** Keeps for each image the row that names it most closely, and among equals the first. */
class MatchedRows {
  readonly predictions: PredictionTable;
  readonly #images: readonly string[];
  readonly #matcher: ItemMatcher;
  /** Of the row kept for each image. */
  readonly #looseness: Uint16Array;
  readonly #lines: Uint32Array;
  readonly #unknown = new Tally();
  readonly #ambiguous = new Tally();
  readonly #surplus = new Tally();

  constructor(images: readonly string[]) {
    this.#images = images;
    this.#matcher = matcherOf(images);
    this.predictions = new PredictionTable(images, this.#matcher.exact);
    this.#looseness = new Uint16Array(images.length);
    this.#lines = new Uint32Array(images.length);
  }

  get unusedNames(): string[] {
    return [...this.#unknown.texts, ...this.#ambiguous.texts];
  }

  add(name: string, line: number, prediction: Prediction): void {
    const match = this.#matcher.match(name);
    const shown = withoutSecrets(name);
    if (match === undefined || match === "ambiguous") {
      (match ? this.#ambiguous : this.#unknown).add(shown, line);
      return;
    }
    const { position, looseness } = match;
    const earlier = this.predictions.at(position);
    if (earlier) {
      if ((this.#looseness[position] ?? 0) <= looseness) {
        if (JSON.stringify(earlier) !== JSON.stringify(prediction)) this.#surplus.add(shown, line);
        return;
      }
      this.#surplus.add(this.#images[position] ?? shown, this.#lines[position] ?? line);
    }
    this.predictions.put(position, prediction);
    this.#looseness[position] = looseness;
    this.#lines[position] = line;
  }

  report(path: string, warn: Warn): void {
    for (const [tally, reason] of [
      [this.#unknown, "matching no image of the dataset"],
      [this.#ambiguous, "matching several images (give the full path)"],
      [this.#surplus, "naming an image that has another row"],
    ] as const) {
      if (tally.rows === 0) continue;
      warn(
        `${path}: ${formatCount(tally.rows, "row")} left out for ${reason}: ${tally.describe()}.`,
      );
    }
  }
}
