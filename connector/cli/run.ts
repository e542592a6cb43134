import { constants } from "node:os";
import { join, resolve } from "node:path";
import type { Command } from "commander";
import type { Audit } from "../audits/audit.ts";
import { loadAuditFile } from "../audits/audit-file.ts";
import type { Outcome, RunningAudit } from "../audits/running-audit.ts";
import { startAudit } from "../audits/start-audit.ts";
import { countOf, quote } from "../datasets/phrases.ts";
import { type Server, startServer } from "../http/server.ts";
import { labelStudio } from "../label-studio/connect.ts";
import { formatVerdict } from "../report/verdict-text.ts";
import { openSqliteStore } from "../store/sqlite.ts";
import {
  addConnectionOptions,
  addressWarning,
  type ConnectionFlags,
  credentialsFrom,
  pacingOf,
  serverOptionsOf,
} from "./connection-options.ts";
import { ProgressDisplay } from "./progress-display.ts";

interface RunFlags extends ConnectionFlags {
  readonly json?: boolean;
  readonly newProject?: boolean;
}

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

const EXAMPLE = `
Example:
  export LABEL_STUDIO_URL=http://localhost:8080
  export LABEL_STUDIO_API_KEY=<a token from Account & Settings>
  ls-coverage run audit.yaml`;

export function addRunCommand(program: Command): void {
  const command = program
    .command("run")
    .description("Run an audit through Label Studio, or resume it, and print the verdict.")
    .argument("<audit-file>", "the audit, in YAML or JSON")
    .option("--json", "print the result as JSON, and nothing else, on standard output")
    .option("--new-project", "if the audit's project is gone, go on in a new one")
    .addHelpText("after", EXAMPLE)
    .action(run);
  addConnectionOptions(command);
}

async function run(file: string, flags: RunFlags): Promise<void> {
  const audit = await loadAuditFile(file);
  const outcome = await conduct(audit, flags);
  const { status, result } = outcome;
  const text = flags.json
    ? JSON.stringify({ name: audit.name, status, ...result }, null, 2)
    : formatVerdict(result).trimEnd();
  process.stdout.write(`${text}\n`);
  const advice = adviceOn(outcome, audit);
  if (advice) process.stderr.write(`\n${advice}\n`);
}

async function conduct(audit: Audit, flags: RunFlags): Promise<Outcome> {
  const credentials = credentialsFrom(process.env);
  const display = new ProgressDisplay(process.stderr);
  const { notify } = display;
  const store = await openSqliteStore(resolve(flags.state || join(audit.directory, ".coverage")));
  let server: Server | undefined;
  try {
    server = await startServer({ ...serverOptionsOf(flags), notify });
    const running = await startAudit(audit, {
      store,
      host: server,
      connectQueue: labelStudio({ ...credentials, newProject: flags.newProject }),
      pacing: pacingOf(flags),
      notify,
    });
    const warning = addressWarning(credentials.url, server.publicUrl);
    if (warning) notify(warning);
    display.print(heading(audit, running));
    display.follow(running, audit);
    return await untilDoneOrStopped(running);
  } finally {
    display.stop();
    await server?.close();
    await store.close();
  }
}

/** The first signal stops the audit in good order; a second one ends the process at once. */
async function untilDoneOrStopped(running: RunningAudit): Promise<Outcome> {
  const release = (): void => {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  };
  const stop = (signal: (typeof STOP_SIGNALS)[number]): void => {
    release();
    process.exitCode = 128 + constants.signals[signal];
    running.stop();
  };
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  return running.done.finally(release);
}

function heading({ name }: Audit, running: RunningAudit): string {
  const { tasks, images, threshold } = running.result();
  const verb = tasks > 0 ? "Resuming" : "Starting";
  return [
    `${verb} the audit ${quote(name)}: ${countOf(images, "image")}, and a group needs at least ${threshold}.`,
    `Labelers work at ${running.queue.labelingUrl}`,
    "",
  ].join("\n");
}

function adviceOn({ status }: Outcome, { budget }: Audit): string | undefined {
  if (status === "stopped")
    return "Stopped. Every answer is stored: run the same command to go on.";
  if (status === "finished") return undefined;
  return `Paused: the budget of ${countOf(budget ?? 0, "task")} is spent. To go on from here, raise or remove \`budget\` in the audit file and run the same command.`;
}
