import { at, getOrCreate, sumOf } from "../engine/collections.ts";
import type { Attributes } from "../engine/settings.ts";
import { UserError } from "../errors.ts";
import { formatCount } from "../format.ts";
import { quote, quoteAll } from "../phrases.ts";
import type { Ballots } from "../simulation/ballots.ts";
import type { Vote } from "../simulation/opinions.ts";
import { findName } from "./field-reader.ts";
import { normalisePath } from "./image-names.ts";
import { IMAGE_COLUMNS, takeImageColumn } from "./label-columns.ts";
import { detached, mayGroupThousands, parseDecimal, withoutGrouping } from "./spelling.ts";
import { Table, TOTAL_ROW, type Warn } from "./table.ts";
import { cleanCell } from "./table-header.ts";
import { findVoteColumns, type VoteColumn } from "./vote-columns.ts";

/** What pivot tables and spreadsheets write where nobody voted. */
const NO_VOTES = /^(|\p{Pd}|n\/?a|nan|null)$/iu;

interface Row {
  readonly image: string;
  readonly line: number;
  readonly cells: readonly string[];
}

/** How many people gave each image each value, in the file's order. Equal rows share one object. */
export async function loadVotes(
  path: string,
  attributes: Attributes,
  warn: Warn = () => {},
  /** A column of ids, which may be numbers and are no votes. */
  subject?: string,
): Promise<Map<string, Ballots>> {
  // A row of counts would pass for a header of numbers.
  const words = attributes.flatMap(({ values }) => values).filter((text) => !/^\d+$/.test(text));
  const table = await Table.open(path, "table of votes", [...IMAGE_COLUMNS, ...words]);
  const ids = subject === undefined ? undefined : findName(table.columnNames, subject);
  const found = findVoteColumns(table, attributes).map((own) =>
    own.filter(({ name, isListed }) => isListed || name !== ids),
  );
  const rows = await readRows(table, warn);
  const columns = found.map((own) => withoutExtras(own, rows, table, warn));

  const votes = new Map<string, Ballots>();
  const shared = new Map<string, Ballots>();
  const unvoted: Row[] = [];
  for (const row of rows) {
    const counts = columns.map((own) => own.map((column) => countIn(row, column, table)));
    if (counts.some((own) => own.every((count) => count === 0))) unvoted.push(row);
    const ballots = getOrCreate(shared, counts.join(), () =>
      columns.map((own, index) => votesOf(own, at(counts, index))),
    );
    if ((votes.get(row.image) ?? ballots) !== ballots) {
      throw table.error(
        row.line,
        `${quote(row.image)} is listed again, with other counts.`,
        "Add them up, and keep one row for each image.",
      );
    }
    votes.set(row.image, ballots);
  }
  if (unvoted[0]) {
    warn(
      `${path}: ${formatCount(unvoted.length, "row")} without a vote, first on line ${unvoted[0].line}. Such an image has no value.`,
    );
  }
  return votes;
}

async function readRows(table: Table, warn: Warn): Promise<Row[]> {
  const imageColumn = takeImageColumn(table);
  const rows: Row[] = [];
  await table.forEachRow((cells, line) => {
    const image = detached(normalisePath(cells[imageColumn] ?? ""));
    if (image === "") {
      throw table.error(line, "the row has counts but no image.", "Name it, or remove the row.");
    }
    if (!TOTAL_ROW.test(image)) rows.push({ image, line, cells });
  }, warn);
  if (rows.length > 0) return rows;
  throw new UserError(
    "empty-table",
    `The table of votes ${table.path} has a header but no rows.`,
    "Add one row for each image.",
  );
}

/** Leaves out notes and totals. Any other column might be a stray number, so it is named. */
function withoutExtras(
  columns: readonly VoteColumn[],
  rows: readonly Row[],
  table: Table,
  warn: Warn,
): VoteColumn[] {
  const numeric = columns.filter(
    (column) => column.isListed || rows.some((row) => numberIn(row, column) !== undefined),
  );
  const sumIn = (row: Row): number => sumOf(numeric, (column) => numberIn(row, column) ?? 0);
  const isTotal = (column: VoteColumn): boolean =>
    numeric.length > 2 && rows.every((row) => 2 * (numberIn(row, column) ?? 0) === sumIn(row));
  const kept = numeric.filter((column) => column.isListed || !isTotal(column));
  const unlisted = kept.filter(({ isListed }) => !isListed).map(({ name }) => name);
  if (unlisted.length > 0) {
    warn(
      `${table.path}: the audit does not list ${quoteAll(unlisted)}, so those counts are read as votes for no listed value.`,
    );
  }
  return kept;
}

function textIn({ cells }: Row, { position }: VoteColumn): string {
  return cleanCell(cells[position] ?? "");
}

function numberIn(row: Row, column: VoteColumn): number | undefined {
  return parseDecimal(withoutGrouping(textIn(row, column)));
}

function countIn(row: Row, column: VoteColumn, table: Table): number {
  const text = textIn(row, column);
  if (NO_VOTES.test(text)) return 0;
  const count = numberIn(row, column) ?? Number.NaN;
  const isAmbiguous = mayGroupThousands(text);
  if (Number.isInteger(count) && count >= 0 && !isAmbiguous && !text.endsWith("%")) return count;
  throw table.error(
    row.line,
    `${quote(text)} in the column ${quote(column.name)} ${isAmbiguous ? "may be thousands or a fraction" : "is not a count of votes"}.`,
    `Write how many people chose the value, as a plain whole number${column.isListed ? "" : ", or remove the column"}.`,
  );
}

/** In the audit's order, so that the order of the columns has no effect. */
function votesOf(columns: readonly VoteColumn[], counts: readonly number[]): Vote[] {
  const totals = new Map<Vote["labels"], number>();
  for (const [index, { labels }] of columns.entries()) {
    totals.set(labels, (totals.get(labels) ?? 0) + at(counts, index));
  }
  const votes = [...totals].flatMap(([labels, count]) => (count > 0 ? { labels, count } : []));
  return votes.length > 0 ? votes : [{ labels: {}, count: 1 }];
}
