import { type Command, Option } from "commander";
import { loadAuditFile } from "../audit-file/audit-file.ts";
import { estimatePlanOf } from "../audits/estimate-plan.ts";
import { type StateOption, storedFacts } from "../audits/stored-audit.ts";
import { openDataset } from "../datasets/open-dataset.ts";
import { loadVotes } from "../datasets/votes.ts";
import { ASSUMED_PACE, type Pace } from "../engine/pace.ts";
import { messageOf, UserError } from "../errors.ts";
import { type Audit, attributesOf } from "../model/audit.ts";
import { type Timing, taskEfforts, timingOf } from "../quality/effort.ts";
import { FactBook } from "../quality/fact-book.ts";
import { estimateInSteps } from "../simulation/estimate.ts";
import { type EstimateTeam, USUAL_TEAM } from "../simulation/rehearsal.ts";
import {
  describeChosen,
  describeFirstFigure,
  describeProgress,
  formatComparison,
} from "./estimate-text.ts";
import { printWarning } from "./format-error.ts";
import { amount, chance, wholeNumber } from "./number-argument.ts";
import { ProgressDisplay } from "./progress-display.ts";

interface EstimateFlags extends Partial<Pace>, StateOption {
  readonly images?: number;
  readonly pricePerTask?: number;
  readonly hourlyRate?: number;
  readonly timeLimit: number;
  readonly labelers: number;
  readonly votes?: string;
  readonly miss: number;
  readonly falsePick: number;
  readonly referee?: boolean;
  readonly faultless?: boolean;
  readonly json?: boolean;
}

const TIME_LIMIT_SECONDS = 45;

const PACE_FLAGS: readonly (readonly [keyof Pace, flag: string, help: string])[] = [
  ["secondsPerTask", "task", "to take up a task and submit it"],
  ["secondsPerImage", "image", "to look at one image"],
  ["secondsPerClick", "click", "for one click"],
  ["secondsPerCondition", "condition", "more on each image, for each further attribute"],
  ["secondsPerAlternative", "alternative", "more on each image, for each further alternative"],
  ["secondsPerChange", "change", "to take in a new question"],
];

const EXAMPLE = `
Example:
  ls-coverage estimate audit.yaml --hourly-rate 18
  ls-coverage estimate audit.yaml --images 250000 --price-per-task 0.05
  ls-coverage estimate audit.yaml --votes votes.csv --labelers 5 --referee`;

export function define(command: Command): void {
  const { labelers, miss, falsePick } = USUAL_TEAM;
  command
    .argument("<audit-file>", "the audit, in YAML or JSON")
    .option("--images <count>", "the dataset's size, instead of listing it", wholeNumber(1, 1e9))
    .option("--price-per-task <amount>", "a fixed price for each task", amount)
    .addOption(
      new Option("--hourly-rate <amount>", "the price of an hour of labeling")
        .argParser(amount)
        .conflicts("pricePerTask"),
    )
    .option("--labelers <count>", "how many work on checked picks", wholeNumber(1, 1000), labelers)
    .option("--votes <file>", "a CSV file of real votes, to draw their opinions from")
    .option("--miss <chance>", "of overlooking each matching image", chance, miss)
    .option(
      "--false-pick <chance>",
      "of clicking each image that does not match",
      chance,
      falsePick,
    )
    .option("--referee", "disputes go to a referee, not to a review; so too if the audit names one")
    .addOption(
      new Option("--faultless", "labelers agree, and make no mistakes").conflicts([
        "votes",
        "miss",
        "falsePick",
      ]),
    )
    .option(
      "--time-limit <seconds>",
      "to simulate for; the rest is calculated",
      amount,
      TIME_LIMIT_SECONDS,
    )
    .option(
      "--state <folder>",
      "where recorded times are read (default: .coverage beside the file)",
    )
    .option("--json", "print the estimate as JSON, and nothing else, on standard output")
    .addHelpText("after", EXAMPLE)
    .action(estimate);
  for (const [price, flag, help] of PACE_FLAGS) {
    const usual = `(default: ${ASSUMED_PACE[price]}, or as recorded)`;
    command.option(`--seconds-per-${flag} <seconds>`, `${help} ${usual}`, amount);
  }
}

async function estimate(file: string, flags: EstimateFlags): Promise<void> {
  const audit = await loadAuditFile(file);
  const imageCount = flags.images ?? (await countImages(audit));
  const team = await teamFor(audit, flags);
  const plan = { ...estimatePlanOf(audit, imageCount), team, timeLimit: flags.timeLimit };
  const hasOwnPace = PACE_FLAGS.some(([price]) => flags[price] !== undefined);
  const timing = hasOwnPace ? undefined : await recordedTiming(file, audit, flags);
  const rates = { ...flags, timing, perTask: flags.pricePerTask, perHour: flags.hourlyRate };

  const display = new ProgressDisplay(process.stderr);
  const say = (
    text: string,
    stream: NodeJS.WriteStream = flags.json ? process.stderr : process.stdout,
  ): void => {
    display.stop();
    stream.write(`${text}\n`);
  };
  const result = await estimateInSteps(plan, rates, {
    onProgress: (progress) => display.showStatus(describeProgress(progress)),
    onChosen: (soFar, isFinal) =>
      say(isFinal ? describeChosen(soFar) : describeFirstFigure(soFar, audit)),
  });
  say(
    flags.json ? JSON.stringify(result, null, 2) : formatComparison(result, audit, team, rates),
    process.stdout,
  );
}

/** An estimate needs no store, so one that cannot be read only costs the recorded times. */
async function recordedTiming(
  file: string,
  audit: Audit,
  options: StateOption,
): Promise<Timing | undefined> {
  try {
    const facts = await storedFacts(file, options);
    return timingOf(taskEfforts(new FactBook(facts), attributesOf(audit)));
  } catch (error) {
    printWarning(`Recorded times could not be read, so the pace is assumed. ${messageOf(error)}`);
    return undefined;
  }
}

async function countImages(audit: Audit): Promise<number> {
  if (audit.dataset) {
    const dataset = await openDataset(audit, { warn: printWarning });
    dataset.close();
    return dataset.images.length;
  }
  throw new UserError(
    "no-dataset",
    "The audit names no dataset, so the number of images is not known.",
    'Pass --images <count>, or add a line such as "dataset: { folder: ./images }".',
  );
}

async function teamFor(audit: Audit, flags: EstimateFlags): Promise<EstimateTeam> {
  const { labelers, miss, falsePick, referee, faultless } = flags;
  const team = { labelers, miss, falsePick, referee, faultless };
  const isUsual = (["labelers", "miss", "falsePick"] as const).every(
    (key) => team[key] === USUAL_TEAM[key],
  );
  if (!audit.quality.checkPicks && (!isUsual || referee || flags.votes !== undefined)) {
    printWarning(
      "This audit takes answers at face value, so it is estimated for faultless labelers. To see what mistakes do to its verdicts, use simulate.",
    );
  }
  if (flags.votes === undefined) return team;
  const table = await loadVotes(flags.votes, attributesOf(audit), printWarning);
  return { ...team, votes: [...table.values()] };
}
