import { extname } from "node:path";
import { type Command, Option } from "commander";
import { withStoredAudit } from "../audits/stored-audit.ts";
import type { Verdict } from "../engine/verdicts.ts";
import { UserError } from "../errors.ts";
import { isUnread } from "../model/omission.ts";
import { nextSteps } from "../report/next-steps.ts";
import { describeOutcome, overallVerdict } from "../report/plain-words.ts";
import { REPORT_FORMATS, type ReportFormat, renderReport } from "../report/render.ts";
import { printable, printWarning } from "./format-error.ts";
import { STANDARD_OUTPUT, writeOutput } from "./output.ts";
import { addStateOption } from "./settings.ts";

interface ReportFlags {
  readonly format?: ReportFormat;
  readonly output?: string;
  readonly images: boolean;
  readonly failOnUncovered?: boolean;
  readonly state?: string;
}

const EXIT_CODES: Readonly<Record<Verdict, number>> = { covered: 0, uncovered: 2, undecided: 3 };

const UNREAD_PART =
  "That holds only for the images that were read, so the exit code is 3. Make the rest readable or exclude it, and run the audit again.";

const FORMATS_BY_EXTENSION: Readonly<Record<string, ReportFormat>> = {
  "": "html",
  ".html": "html",
  ".htm": "html",
  ".json": "json",
  ".csv": "csv",
  ".md": "markdown",
  ".markdown": "markdown",
};

const EXAMPLE = `
Exit codes with --fail-on-uncovered:
  0 every group is covered, 2 some group is uncovered, 1 error,
  or the audit file or its dataset has changed since the last run,
  3 none is uncovered and some group is undecided, even if the audit has finished;
    or a group is uncovered, but part of the dataset could not be read

Example:
  ls-coverage report audit.yaml
  ls-coverage report audit.yaml --format markdown >> DATASET_CARD.md
  ls-coverage report audit.yaml --output coverage.json --fail-on-uncovered`;

export function define(command: Command): void {
  command
    .argument("<audit-file>", "the audit, in YAML or JSON")
    .addOption(
      new Option("--format <format>", "by default that of the output's extension, or html").choices(
        REPORT_FORMATS,
      ),
    )
    .option(
      "-o, --output <file>",
      "where to write, or - for standard output (default: <name>-coverage.html; standard output for other formats)",
    )
    .option("--no-images", "leave the dataset's images out of the HTML")
    .option("--fail-on-uncovered", "let the exit code tell the verdict")
    .addHelpText("after", EXAMPLE)
    .action(report);
  addStateOption(command);
}

async function report(file: string, flags: ReportFlags): Promise<void> {
  const { images, output, state } = flags;
  const format = flags.format ?? formatOf(output ?? "");
  const options = { state, warn: printWarning, needsFit: flags.failOnUncovered };
  await withStoredAudit(file, options, async (view, status) => {
    const { body, fileName } = await renderReport(view, {
      format,
      images,
      status,
      warn: printWarning,
    });
    const path = output ?? (format === "html" ? fileName : STANDARD_OUTPUT);
    await writeOutput(body, path, file);
    if (!flags.failOnUncovered) return;
    const result = view.result();
    const steps = nextSteps(result.groups, result).map(
      ({ message, remedy }) => `${message} ${remedy}\n`,
    );
    process.stderr.write(printable(`${describeOutcome(result)}\n${steps.join("")}`));
    const verdict = overallVerdict(result);
    const isUnsure = verdict === "uncovered" && view.basis?.omissions?.some(isUnread);
    if (isUnsure) process.stderr.write(`${UNREAD_PART}\n`);
    process.exitCode = EXIT_CODES[isUnsure ? "undecided" : verdict];
  });
}

function formatOf(output: string): ReportFormat {
  const extension = extname(output).toLowerCase();
  const format = FORMATS_BY_EXTENSION[extension];
  if (format) return format;
  throw new UserError(
    "unknown-format",
    `No report format has the extension ${extension}.`,
    "Use .html, .json, .csv or .md, or add --format. For a PDF, print the HTML report from a browser.",
  );
}
