import type { Attributes, Prediction } from "../engine/settings.ts";
import { UserError } from "../errors.ts";
import { ImageMatcher } from "./image-matcher.ts";
import { IMAGE_COLUMNS, LabelColumns } from "./label-columns.ts";
import { countOf, quoteAll } from "./phrases.ts";
import { ScoreColumns } from "./score-columns.ts";
import { Table, type Warn } from "./table.ts";
import { Tally } from "./tally.ts";

/** A model's guesses by image id. Every row that cannot be used is reported through `warn`. */
export async function loadPredictions(
  path: string,
  attributes: Attributes,
  images: readonly string[],
  warn: Warn,
): Promise<Map<string, Prediction>> {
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
      `Name images by their path in the dataset, such as ${quoteAll(images.slice(0, 3))}.`,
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
  readonly predictions = new Map<string, Prediction>();
  readonly #matcher: ImageMatcher;
  readonly #looseMatches = new Map<string, { looseness: number; name: string; line: number }>();
  readonly #unknown = new Tally();
  readonly #ambiguous = new Tally();
  readonly #surplus = new Tally();

  constructor(images: readonly string[]) {
    this.#matcher = new ImageMatcher(images);
  }

  get unusedNames(): string[] {
    return [...this.#unknown.texts, ...this.#ambiguous.texts];
  }

  add(name: string, line: number, prediction: Prediction): void {
    const match = this.#matcher.match(name);
    if (match === undefined || match === "ambiguous") {
      (match ? this.#ambiguous : this.#unknown).add(name, line);
      return;
    }
    const { image, looseness } = match;
    const earlier = this.predictions.get(image);
    if (earlier) {
      const loose = this.#looseMatches.get(image);
      if (!loose || loose.looseness <= looseness) {
        if (JSON.stringify(earlier) !== JSON.stringify(prediction)) this.#surplus.add(name, line);
        return;
      }
      this.#surplus.add(loose.name, loose.line);
      this.#looseMatches.delete(image);
    }
    this.predictions.set(image, prediction);
    if (looseness > 0) this.#looseMatches.set(image, { looseness, name, line });
  }

  report(path: string, warn: Warn): void {
    for (const [tally, reason] of [
      [this.#unknown, "matching no image of the dataset"],
      [this.#ambiguous, "matching several images (give the full path)"],
      [this.#surplus, "naming an image that has another row"],
    ] as const) {
      if (tally.rows === 0) continue;
      warn(`${path}: ${countOf(tally.rows, "row")} left out for ${reason}: ${tally.describe()}.`);
    }
  }
}
