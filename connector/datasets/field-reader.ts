import { foldKey } from "./spelling.ts";
import type { Table } from "./table.ts";
import { cleanCell } from "./table-header.ts";

/** A line of a file, or words such as "task 12". Left out: the image's id says where it is. */
export type Where = number | string | undefined;

/** Is shown, while a source is listed, the columns and fields that come with its images. */
export interface FieldReader {
  readonly wanted: readonly string[];
  /** Names that the source has. */
  meet(names: readonly string[], areOfTasks?: boolean): void;
  /** `values` are in the order of `wanted`. An image may come several times. */
  add(image: string, values: readonly unknown[], where?: Where): void;
}

/** The name itself, or else one that differs only in case and spacing. */
export function findName(names: readonly string[], wanted: string): string | undefined {
  return names.includes(wanted) ? wanted : names.find((name) => foldKey(name) === foldKey(wanted));
}

/** Gives the function that shows the reader a row. */
export function rowsTo(
  reader: FieldReader,
  { columnNames }: Table,
): (image: string, cells: readonly string[], line: number) => void {
  reader.meet(columnNames);
  const columns = reader.wanted.map((name) =>
    columnNames.indexOf(findName(columnNames, name) ?? name),
  );
  return (image, cells, line) => {
    const values = columns.map((column) => cleanCell(cells[column] ?? ""));
    reader.add(image, values, line);
  };
}
