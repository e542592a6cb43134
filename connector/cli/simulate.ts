import type { Command } from "commander";
import { loadAuditFile } from "../audits/audit-file.ts";
import { attributesOf, loadEngineSettings } from "../audits/engine-settings.ts";
import { loadTruth } from "../datasets/truth.ts";
import { range } from "../engine/collections.ts";
import { simulate } from "../simulation/simulate.ts";
import { printable, printWarning } from "./format-error.ts";
import { chance, wholeNumber } from "./number-argument.ts";
import { formatSimulation } from "./simulation-text.ts";

interface SimulateFlags {
  readonly truth: string;
  readonly runs: number;
  readonly labelers: number;
  readonly miss: number;
  readonly falseAlarm: number;
  readonly json?: boolean;
}

const EXAMPLE = `
Example:
  ls-coverage simulate audit.yaml --truth labels.csv --runs 20 --labelers 3 --miss 0.1`;

export function addSimulateCommand(program: Command): void {
  program
    .command("simulate")
    .description("Play an audit with simulated labelers, who answer from a table of true labels.")
    .argument("<audit-file>", "the audit, in YAML or JSON; its dataset is not read")
    .requiredOption("--truth <file>", "a CSV file with a column `image` and one per attribute")
    .option(
      "--runs <count>",
      "how many audits; run i, from 0, uses seed + i",
      wholeNumber(1, 1e5),
      1,
    )
    .option("--labelers <count>", "how many work at once", wholeNumber(1, 1000), 1)
    .option("--miss <chance>", "of overlooking each matching image", chance, 0)
    .option("--false-alarm <chance>", "per task, of one wrong tile, yes or value", chance, 0)
    .option("--json", "print the runs as JSON, and nothing else, on standard output")
    .addHelpText("after", EXAMPLE)
    .action(runSimulation);
}

async function runSimulation(file: string, flags: SimulateFlags): Promise<void> {
  const audit = await loadAuditFile(file);
  const labels = await loadTruth(flags.truth, attributesOf(audit), printWarning);
  const settings = await loadEngineSettings(audit, { images: [...labels.keys()] }, printWarning);
  const { labelers, miss, falseAlarm } = flags;
  const options = { labelers, miss, falseAlarm, budget: audit.budget };
  const runs = range(flags.runs).map((index) =>
    simulate(
      { ...settings, seed: audit.seed + index },
      audit.quality,
      (image) => labels.get(image) ?? {},
      options,
    ),
  );
  const text = flags.json
    ? JSON.stringify({ runs })
    : printable(formatSimulation(runs, [...labels.values()]));
  process.stdout.write(`${text}\n`);
}
