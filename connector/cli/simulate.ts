import { type Command, Option } from "commander";
import { loadAuditFile } from "../audit-file/audit-file.ts";
import { loadEngineSettings } from "../audits/engine-settings.ts";
import { loadSubjects } from "../datasets/subjects.ts";
import { loadTruth } from "../datasets/truth.ts";
import { loadVotes } from "../datasets/votes.ts";
import { openEmbeddings } from "../embeddings/open-embeddings.ts";
import { range } from "../engine/collections.ts";
import type { Labels } from "../engine/questions.ts";
import type { VectorTable } from "../engine/vector-table.ts";
import { UserError } from "../errors.ts";
import { type Audit, attributesOf } from "../model/audit.ts";
import { hoursOf } from "../report/hours.ts";
import { jointVotes } from "../simulation/ballots.ts";
import { compareWithTruth } from "../simulation/comparison.ts";
import { majorityOf, type Votes } from "../simulation/opinions.ts";
import { simulate } from "../simulation/simulate.ts";
import { printable, printWarning } from "./format-error.ts";
import { chance, wholeNumber } from "./number-argument.ts";
import { formatSimulation } from "./simulation-text.ts";

interface SimulateFlags {
  readonly truth?: string;
  readonly votes?: string;
  readonly runs: number;
  readonly labelers: number;
  readonly miss: number;
  readonly falseAlarm: number;
  readonly falsePick: number;
  readonly referee?: boolean;
  readonly json?: boolean;
}

const EXAMPLE = `
Examples:
  ls-coverage simulate audit.yaml --truth labels.csv --runs 20 --labelers 3 --miss 0.1
  ls-coverage simulate audit.yaml --votes votes.csv --runs 20 --labelers 3 --referee`;

export function define(command: Command): void {
  command
    .argument("<audit-file>", "the audit, in YAML or JSON; its dataset is not read")
    .option(
      "--truth <file>",
      "a CSV file with a column `image` and one per attribute, and any that dataset.subject names",
    )
    .addOption(
      new Option(
        "--votes <file>",
        "or one with a column `image` and a count of votes per value; the majority is the truth",
      ).conflicts("truth"),
    )
    .option(
      "--runs <count>",
      "how many audits; run i, from 0, uses seed + i",
      wholeNumber(1, 1e5),
      1,
    )
    .option("--labelers <count>", "how many work at once", wholeNumber(1, 1000), 1)
    .option("--miss <chance>", "of overlooking each matching image", chance, 0)
    .option("--false-alarm <chance>", "per task, of one wrong tile, yes or value", chance, 0)
    .option("--false-pick <chance>", "of clicking each image that does not match", chance, 0)
    .option("--referee", "add a referee, who answers from the truth")
    .option("--json", "print the runs as JSON, and nothing else, on standard output")
    .addHelpText("after", EXAMPLE)
    .action(runSimulation);
}

async function runSimulation(file: string, flags: SimulateFlags): Promise<void> {
  const audit = await loadAuditFile(file);
  const { labels, votes } = await loadAnswers(audit, flags);
  const images = [...labels.keys()];
  const field = audit.dataset?.subject;
  const table = flags.truth ?? flags.votes ?? "";
  const subjects =
    field === undefined ? undefined : await loadSubjects(table, field, images, printWarning);
  const settings = await loadEngineSettings(audit, { images, subjects }, printWarning);
  const embeddings = await loadVectors(audit, settings.images);
  const { labelers, miss, falseAlarm, falsePick } = flags;
  const referee = hasReferee(audit, flags);
  const options = { labelers, miss, falseAlarm, falsePick, votes, referee, budget: audit.budget };
  const runs = range(flags.runs).map((index) =>
    simulate(
      { ...settings, embeddings, seed: audit.seed + index },
      audit.quality,
      (image) => labels.get(image) ?? {},
      options,
    ),
  );
  const summary = compareWithTruth(
    runs,
    labels.values(),
    subjects && images.map((image) => subjects.get(image)),
  );
  const text = flags.json
    ? JSON.stringify({
        runs: runs.map((run) => ({ ...run, hours: hoursOf(run, settings.attributes) })),
        summary,
      })
    : printable(formatSimulation(runs, summary, referee, settings.attributes));
  process.stdout.write(`${text}\n`);
}

async function loadAnswers(
  audit: Audit,
  flags: SimulateFlags,
): Promise<{ labels: Map<string, Labels>; votes?: Votes }> {
  const attributes = attributesOf(audit);
  if (flags.truth !== undefined) {
    return { labels: await loadTruth(flags.truth, attributes, printWarning) };
  }
  if (flags.votes === undefined) {
    throw new UserError(
      "no-truth",
      "Simulated labelers need a table to answer from.",
      "Pass --truth <file> with each image's values, or --votes <file> with how many people chose each value.",
    );
  }
  const table = await loadVotes(flags.votes, attributes, printWarning, audit.dataset?.subject);
  const votes: Votes = (image) => jointVotes(table.get(image) ?? []);
  const majority = majorityOf(votes);
  return { labels: new Map([...table.keys()].map((image) => [image, majority(image)])), votes };
}

async function loadVectors(
  audit: Audit,
  images: readonly string[],
): Promise<VectorTable | undefined> {
  if (!audit.embeddings || "file" in audit.embeddings) {
    return openEmbeddings(audit, images, { warn: printWarning });
  }
  printWarning("A simulation reads no images, so it has embeddings only from `embeddings.file`.");
  return undefined;
}

function hasReferee({ strategy, quality }: Audit, { referee = false }: SimulateFlags): boolean {
  const checksPicks = strategy === "pick" && quality.checkPicks;
  if (referee && !checksPicks) {
    printWarning(
      "--referee has no effect: only the strategy pick, with standard quality, has disputes.",
    );
  } else if (!referee && checksPicks && quality.referees?.length) {
    printWarning("The audit names referees, but the simulation has one only with --referee.");
  }
  return referee && checksPicks;
}
