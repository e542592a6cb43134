import { readdir, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { parseAudit } from "../audit-file/audit-file.ts";
import { NO_ATTRIBUTES, surveyDataset } from "../datasets/survey/survey.ts";
import { UserError } from "../errors.ts";
import type { Survey } from "../model/survey.ts";
import { printWarning } from "./format-error.ts";

/** The keys of `dataset` that say where it is, with absolute paths. */
export interface Whereabouts {
  readonly kind: "folder" | "manifest" | "s3";
  readonly path: string;
  /** The label file that was named in place of the images. */
  readonly boxes?: string;
}

/** Hugging Face's name for the table that belongs to a folder. Any other may be a model's guesses. */
const METADATA = /^metadata\.(csv|jsonl|parquet)$/i;
const TABLE = /\.(csv|tsv|jsonl)(\.gz)?$/i;
const NOT_FOUND = ["file-not-found", "not-a-folder", "empty-dataset"];

export interface Found extends Whereabouts {
  readonly survey: Survey;
  /** Tables in the folder that were not read. */
  readonly tables: readonly string[];
}

/** What the user means by a path: the first reading of it that holds images. */
export async function findDataset(typed: string): Promise<Found> {
  if (/^s3:\/\//i.test(typed)) return firstThatOpens([{ kind: "s3", path: typed }]);
  const path = resolve(typed);
  const folder = { kind: "folder", path } as const;
  if ((await stat(path).catch(() => undefined))?.isFile()) return firstThatOpens(readingsOf(path));

  const found = await firstThatOpens([folder]);
  const names = await readdir(path);
  const metadata = found.survey.boxes ? undefined : names.find((name) => METADATA.test(name));
  const listed =
    metadata &&
    (await firstThatOpens([{ kind: "manifest", path: join(path, metadata) }]).catch(
      () => undefined,
    ));
  // A table that lacks some of the images would leave them out unnoticed.
  if (listed && listed.survey.images === found.survey.images) return listed;
  return { ...found, tables: names.filter((name) => TABLE.test(name)) };
}

function readingsOf(path: string): Whereabouts[] {
  const [folder, manifest] = [
    { kind: "folder", path },
    { kind: "manifest", path },
  ] as const;
  const home = dirname(path);
  const root = /^(annotations?|labels)$/i.test(basename(home)) ? dirname(home) : home;
  const labels = { kind: "folder", path: root, boxes: path } as const;
  if (/\.ya?ml$/i.test(path)) return [labels];
  if (/\.json(\.gz)?$/i.test(path)) return [manifest, labels];
  if (/\.parquet$/i.test(path)) return [manifest];
  return TABLE.test(path) || /\.(txt|lst)(\.gz)?$/i.test(path) ? [manifest] : [folder, manifest];
}

async function firstThatOpens(readings: readonly Whereabouts[]): Promise<Found> {
  const errors: UserError[] = [];
  for (const reading of readings) {
    const { kind, path, boxes } = reading;
    try {
      const dataset = { [kind]: path, boxes: boxes && { from: boxes } };
      const audit = parseAudit({ dataset, attributes: NO_ATTRIBUTES }, ".");
      const survey = await surveyDataset(audit, { warn: printWarning });
      return { ...reading, survey, tables: [] };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      errors.push(error);
    }
  }
  const [error] = errors;
  // The usual remedies speak of an audit file, which does not exist yet.
  if (!error || !NOT_FOUND.includes(error.code) || /can be read, only/.test(error.message))
    throw error;
  const remedy = "Name the folder that holds the images, as in: ls-coverage init ./images";
  throw new UserError(error.code, error.message, remedy);
}
