import { type Command, Option } from "commander";
import type { Audit } from "../audits/audit.ts";
import { loadAuditFile } from "../audits/audit-file.ts";
import { attributesOf } from "../audits/engine-settings.ts";
import { openDataset } from "../datasets/dataset.ts";
import { UserError } from "../errors.ts";
import { formatCount, formatNumber, formatPercent, textTable } from "../format.ts";
import { ASSUMED_PACE, type Cost } from "../simulation/cost.ts";
import { type Estimate, estimateEffort } from "../simulation/estimate.ts";
import { printWarning } from "./format-error.ts";
import { amount, wholeNumber } from "./number-argument.ts";

interface EstimateFlags {
  readonly images?: number;
  readonly pricePerTask?: number;
  readonly hourlyRate?: number;
  readonly secondsPerTask: number;
  readonly secondsPerImage: number;
  readonly secondsPerClick: number;
  readonly json?: boolean;
}

const EXAMPLE = `
Example:
  ls-coverage estimate audit.yaml --hourly-rate 18
  ls-coverage estimate audit.yaml --images 250000 --price-per-task 0.05`;

export function addEstimateCommand(program: Command): void {
  const { secondsPerTask, secondsPerImage, secondsPerClick } = ASSUMED_PACE;
  program
    .command("estimate")
    .description("Forecast the tasks, hours and price of each strategy, before any labeling.")
    .argument("<audit-file>", "the audit, in YAML or JSON")
    .option("--images <count>", "the dataset's size, instead of listing it", wholeNumber(1, 1e9))
    .option("--price-per-task <amount>", "a fixed price for each task", amount)
    .addOption(
      new Option("--hourly-rate <amount>", "the price of an hour of labeling")
        .argParser(amount)
        .conflicts("pricePerTask"),
    )
    .option("--seconds-per-task <seconds>", "to read a question and submit", amount, secondsPerTask)
    .option("--seconds-per-image <seconds>", "to look at one image", amount, secondsPerImage)
    .option("--seconds-per-click <seconds>", "for one click", amount, secondsPerClick)
    .option("--json", "print the estimate as JSON, and nothing else, on standard output")
    .addHelpText("after", EXAMPLE)
    .action(estimate);
}

async function estimate(file: string, flags: EstimateFlags): Promise<void> {
  const audit = await loadAuditFile(file);
  const imageCount = flags.images ?? (await countImages(audit));
  const { threshold, gridSize, strategy, seed, groups, maxDepth, impossible } = audit;
  const result = await estimateEffort(
    {
      ...{ threshold, gridSize, strategy, seed, groups, maxDepth, impossible, imageCount },
      attributes: attributesOf(audit),
      confidence: audit.confidence,
      quality: audit.quality,
    },
    { ...flags, perTask: flags.pricePerTask, perHour: flags.hourlyRate },
  );
  const text = flags.json ? JSON.stringify(result, null, 2) : formatEstimate(result, audit, flags);
  process.stdout.write(`${text}\n`);
}

async function countImages(audit: Audit): Promise<number> {
  if (audit.dataset) return (await openDataset(audit, { warn: printWarning })).images.length;
  throw new UserError(
    "no-dataset",
    "The audit names no dataset, so the number of images is not known.",
    'Pass --images <count>, or add a line such as "dataset: { folder: ./images }".',
  );
}

function formatEstimate(estimate: Estimate, audit: Audit, flags: EstimateFlags): string {
  const { images, options, labelingEverything } = estimate;
  const cellsOf = (cost: Cost): string[] => [
    ...[cost.tasks, cost.imagesShown, cost.clicks].map((count) => formatNumber(count)),
    formatNumber(cost.hours, cost.hours < 1 ? 2 : 1),
    ...(cost.price === null ? [] : [formatNumber(cost.price, 2)]),
  ];
  const priceTitle = labelingEverything.price === null ? [] : ["Price"];
  const table = textTable([
    ["  Strategy", "Case", "Tasks", "Images shown", "Clicks", "Hours", ...priceTitle],
    ...options.flatMap(({ strategy, confidence, chosen, likely, worst }) => {
      const level = confidence === null ? "" : `, ${formatPercent(confidence)} confidence`;
      return [
        [`${chosen ? "*" : " "} ${strategy}${level}`, "likely", ...cellsOf(likely)],
        ["", "worst", ...cellsOf(worst)],
      ];
    }),
    ["  labeling every image", "", ...cellsOf(labelingEverything)],
  ]);
  const worstTasks = options.find(({ chosen }) => chosen)?.worst.tasks ?? 0;
  const { budget = Number.POSITIVE_INFINITY } = audit;
  return [
    `${formatCount(images, "image")}, and a group needs at least ${audit.threshold}. * marks this audit's settings.`,
    "",
    table,
    "",
    "Likely: a quarter of the groups hold half the threshold. Worst: nearly all fall just short.",
    "A dataset with no gap costs far less. Predictions and trusted labels lower the cost too;",
    "labelers' mistakes raise it. yes-no and paper cannot stop early at a confidence.",
    `Hours assume ${flags.secondsPerTask} s a task, ${flags.secondsPerImage} s an image and ${flags.secondsPerClick} s a click.`,
    ...(budget < worstTasks
      ? [`The budget of ${formatCount(budget, "task")} may run out first.`]
      : []),
  ].join("\n");
}
