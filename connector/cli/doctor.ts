import { constants } from "node:os";
import { type Command, InvalidArgumentError } from "commander";
import { Checkup, type Finding } from "../doctor/checkup.ts";
import { examine } from "../doctor/examine.ts";
import { formatCount } from "../format.ts";
import { type AddressFlags, addAddressOptions, addressOptionsOf } from "./connection-options.ts";
import { EXIT_ERROR, printable } from "./format-error.ts";

interface DoctorFlags extends AddressFlags {
  readonly sample: number;
  readonly crops?: string;
  readonly json?: boolean;
}

const STATUS_WIDTH = 9;
const CHECK_WIDTH = 11;

const EXAMPLE = `
Give it the addresses that you will give to run. It makes a trial project in Label Studio, and
deletes it again. The exit code is 1 if a check fails.

Example:
  ls-coverage doctor audit.yaml --host 0.0.0.0 --public-url https://coverage.example.com`;

export function define(command: Command): void {
  command
    .argument("[audit-file]", "the audit; without one, only Label Studio is checked")
    .option("--sample <count>", "how many images to open", sampleSize, 25)
    .option(
      "--crops <file>",
      "where to write a page with a sample of the boxes (default: a temporary file)",
    )
    .option("--json", "print the findings as JSON")
    .addHelpText("after", EXAMPLE)
    .action(doctor);
  addAddressOptions(command);
}

async function doctor(auditFile: string | undefined, flags: DoctorFlags): Promise<void> {
  const print = (text: string): void => void process.stdout.write(printable(`${text}\n`));
  // The first Ctrl+C leaves time to delete the trial project.
  const interrupt = new AbortController();
  const onInterrupt = (): void => interrupt.abort();
  process.once("SIGINT", onInterrupt);
  const checkup = new Checkup(
    flags.json ? undefined : (one) => print(lines(one)),
    interrupt.signal,
  );
  const address = addressOptionsOf(flags);
  await examine(checkup, {
    auditFile,
    sampleSize: flags.sample,
    cropsFile: flags.crops,
    address,
    env: process.env,
  });
  process.off("SIGINT", onInterrupt);
  if (interrupt.signal.aborted) {
    process.exitCode = 128 + constants.signals.SIGINT;
    return;
  }

  const { findings } = checkup;
  const ok = findings.every(({ status }) => status !== "failed");
  print(flags.json ? JSON.stringify({ ok, findings }, null, 2) : `\n${summary(findings)}`);
  if (!ok) process.exitCode = EXIT_ERROR;
}

function lines({ check, status, message, remedy }: Finding): string {
  const shown = status === "failed" ? "FAILED" : status;
  const line = shown.padEnd(STATUS_WIDTH) + check.padEnd(CHECK_WIDTH) + message;
  return remedy ? `${line}\n${" ".repeat(STATUS_WIDTH + CHECK_WIDTH)}Fix: ${remedy}` : line;
}

function summary(findings: readonly Finding[]): string {
  const count = (wanted: Finding["status"]): number =>
    findings.filter(({ status }) => status === wanted).length;
  if (count("failed") > 0) return `Not ready: ${formatCount(count("failed"), "failure")}.`;
  return count("warning") > 0
    ? `Ready, with ${formatCount(count("warning"), "warning")}.`
    : "Ready.";
}

function sampleSize(text: string): number {
  if (/^[1-9]\d*$/.test(text.trim())) return Number(text);
  throw new InvalidArgumentError("Give a whole number, 1 or more.");
}
