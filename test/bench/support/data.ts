import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parse } from "csv-parse/sync";

const FOLDER = resolve(process.env.COVERAGE_BENCH_DATA ?? "../shared/data");

/** The path of a public data file. Without it, the benchmark is skipped. */
export function dataFile(name: string) {
  const path = join(FOLDER, name);
  if (existsSync(path)) return path;
  const message = `${name} is not in the data folder. Set COVERAGE_BENCH_DATA.`;
  throw Object.assign(new Error(message), { name: "MissingData" });
}

export function dataRows(name: string) {
  return parse(readFileSync(dataFile(name)), { columns: true });
}
