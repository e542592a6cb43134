import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { Command } from "commander";
import { loadAuditFile } from "../audit-file/audit-file.ts";
import { stateFolder } from "../audits/stored-audit.ts";
import { UserError } from "../errors.ts";
import { tokenMissing } from "../http/guards.ts";
import { addressWarning, isExposed } from "../http/listen.ts";
import { startService } from "../http/start-service.ts";
import { quoteAll } from "../phrases.ts";
import {
  addConnectionOptions,
  type ConnectionFlags,
  labelStudioFrom,
  serviceOptionsOf,
} from "./connection-options.ts";
import { checkNames, checkStores } from "./served-files.ts";
import { LOG_LEVELS, type LogLevel, ServiceLog } from "./service-log.ts";
import { setting } from "./settings.ts";
import { onStopSignal } from "./stop-signals.ts";

interface ServeFlags extends ConnectionFlags {
  readonly allowRoot?: readonly string[];
  readonly allowHost?: readonly string[];
  readonly logLevel: LogLevel;
}

const EXAMPLE = `
Examples:
  ls-coverage serve --allow-root ./images    # create audits in the dashboard
  ls-coverage serve faces.yaml pets.yaml

  export COVERAGE_TOKEN=$(openssl rand -hex 24)
  export COVERAGE_DATABASE_URL=postgres://coverage:password@localhost/coverage
  ls-coverage serve --host 0.0.0.0 --public-url https://coverage.example.com`;

export function define(command: Command): void {
  const list = (text: string, earlier: readonly string[] = []): string[] => [
    ...earlier,
    ...text.split(",").flatMap((each) => each.trim() || []),
  ];
  command
    .argument("[audit-files...]", "audits to run beside those made in the dashboard")
    .addOption(
      setting(
        "--allow-root <folder>",
        "a folder that audits made through the API may read; repeat it, or use commas",
      ).argParser(list),
    )
    .addOption(
      setting("--allow-host <host>", "likewise a host, *.example.com or s3://bucket").argParser(
        list,
      ),
    )
    .addOption(setting("--log-level <level>", "what is logged").choices(LOG_LEVELS).default("info"))
    .addHelpText("after", EXAMPLE)
    .action(serve);
  addConnectionOptions(command, "beside the first audit file, or here");
}

async function serve(files: readonly string[], flags: ServeFlags): Promise<void> {
  const options = serviceOptionsOf(flags, process.env);
  if (isExposed(options) && !options.token) throw tokenMissing();
  const served = await Promise.all(
    files.map(async (file) => ({ file, audit: await loadAuditFile(file) })),
  );
  const audits = served.map(({ audit }) => audit);
  checkNames(served);
  const state = stateFolder(audits[0]?.directory ?? ".", flags);
  const storeNotices = checkStores(served, state, flags);
  const access = { roots: (flags.allowRoot ?? []).map(checkedRoot), hosts: flags.allowHost ?? [] };
  const log = new ServiceLog(flags.logLevel);
  const { notify, onError, onStatus, onRequest } = log;
  const started = await startService({
    ...options,
    ...{ access, notify, onError, onStatus, onRequest, awaitsQueue: true },
    state,
  });
  const stopSignal = new Promise<string>(onStopSignal);
  try {
    for (const notice of storeNotices) notify(notice);
    for (const audit of audits) await started.service.enlist(audit);
    log.info("listening", `The dashboard is at ${started.dashboardUrl}`, {
      url: started.ownUrl,
      queue: started.service.queueName,
    });
    const idle = (await started.service.store.controls()).filter(
      ({ name, definition }) => !definition && !audits.some((audit) => audit.name === name),
    );
    if (idle.length > 0) {
      const names = quoteAll(idle.map(({ name }) => name));
      log.info(
        "not-served",
        `Stored, but not shown: ${names}. Name an audit's file after serve to show it.`,
      );
    }
    const studio = labelStudioFrom(process.env);
    const warning = studio && addressWarning(studio.publicUrl ?? studio.url, started.publicUrl);
    if (warning) notify(warning);
    log.info("stopping", `Stopping on ${await stopSignal}.`);
  } finally {
    // With a shared store, another replica goes on with the open tasks.
    await started.close({ keepTasks: started.service.store.isShared });
  }
  log.info("stopped", "Stopped. Every answer is stored.");
}

function checkedRoot(folder: string): string {
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return resolve(folder);
  throw new UserError(
    "bad-root",
    `--allow-root names ${resolve(folder)}, which is not a folder.`,
    "Create or mount it, or take it out of --allow-root and COVERAGE_ALLOW_ROOT.",
  );
}
