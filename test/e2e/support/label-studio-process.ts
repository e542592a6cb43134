import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync } from "node:fs";
import { copyFile, mkdtemp, readFile, rename, rm, writeFile } from "node:fs/promises";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import {
  cacheFolder,
  HAS_PERSONAL_ACCESS_TOKENS,
  LABEL_STUDIO_VERSION,
  labelStudioCommand,
  labelStudioPackage,
} from "./install.ts";
import { OWNER } from "./label-studio-accounts.ts";

const DATABASE = "label_studio.sqlite3";
const START_TIMEOUT_MS = 300_000;

export const IMPORTS_IN_BACKGROUND = Boolean(process.env.COVERAGE_TEST_BACKGROUND_IMPORTS);

export type Environment = Record<string, string | undefined>;

const DEFAULT_ENVIRONMENT = {
  LATEST_VERSION_CHECK: "false",
  COLLECT_ANALYTICS: "false",
  SENTRY_DSN: "",
  FRONTEND_SENTRY_DSN: "",
  AWS_EC2_METADATA_DISABLED: "true",
  // Otherwise Label Studio refuses webhooks to loopback.
  SSRF_PROTECTION_ENABLED: "false",
  LOCAL_FILES_SERVING_ENABLED: "true",
};

export function localFilesOf(dataFolder: string) {
  return join(dataFolder, "local-files");
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Migrating takes most of a first start, so a migrated database is kept and copied. */
export async function migratedDatabase() {
  const template = join(cacheFolder, `migrated-${LABEL_STUDIO_VERSION}.sqlite3`);
  if (!existsSync(template)) {
    const scratch = await mkdtemp(join(cacheFolder, "migrating-"));
    try {
      const [code] = await once(spawnLabelStudio(["version"], scratch, {}), "exit");
      if (code !== 0) throw await failure("could not create its database", scratch);
      await rename(join(scratch, DATABASE), template);
    } finally {
      await rm(scratch, { recursive: true, force: true });
    }
  }
  return template;
}

export async function copyMigratedDatabase(dataFolder: string) {
  await copyFile(await migratedDatabase(), join(dataFolder, DATABASE));
}

/** Resolves, once the server answers, to the function that kills it. */
export async function launch(dataFolder: string, port: number, env: Environment) {
  const args = [
    ...["start", "--no-browser", "--internal-host", "127.0.0.1", "--port", String(port)],
    ...["--username", OWNER.email, "--password", OWNER.password],
    ...["--user-token", OWNER.token],
    ...(HAS_PERSONAL_ACCESS_TOKENS ? ["--enable-legacy-api-token"] : []),
  ];
  const edition = IMPORTS_IN_BACKGROUND ? await otherEdition(dataFolder) : {};
  const child = spawnLabelStudio(args, dataFolder, { ...edition, ...env });
  const exited = once(child, "exit");
  const killNow = () => child.kill("SIGKILL");
  process.once("exit", killNow);
  const kill = async () => {
    process.off("exit", killNow);
    killNow();
    await exited;
  };

  const deadline = Date.now() + START_TIMEOUT_MS;
  while (!(await isHealthy(`http://127.0.0.1:${port}`))) {
    if (child.exitCode !== null || child.signalCode !== null || Date.now() > deadline) {
      await kill();
      throw await failure("did not start", dataFolder);
    }
    await sleep(200);
  }
  return kill;
}

/** Community holds the code that imports in the background, and runs it under any other name. */
async function otherEdition(dataFolder: string): Promise<Environment> {
  const home = labelStudioPackage();
  const settings = await readFile(join(home, "core", "settings", "label_studio.py"), "utf8");
  await writeFile(
    join(dataFolder, "other_edition.py"),
    settings.replace(/^from core\.settings\.base import \*.*$/m, "$&\nVERSION_EDITION = 'Test'"),
  );
  return {
    PYTHONPATH: dataFolder,
    DJANGO_SETTINGS_MODULE: "other_edition",
    FEATURE_FLAGS_FILE: join(home, "feature_flags.json"),
  };
}

function spawnLabelStudio(args: string[], dataFolder: string, env: Environment) {
  const log = openSync(join(dataFolder, "server.log"), "a");
  const child = spawn(labelStudioCommand, [...args, "--data-dir", dataFolder], {
    cwd: dataFolder,
    // Label Studio reads unprefixed variables such as DEBUG, HOST and PORT, so none is inherited.
    env: {
      PATH: process.env.PATH,
      HOME: dataFolder,
      LOCAL_FILES_DOCUMENT_ROOT: localFilesOf(dataFolder),
      ...DEFAULT_ENVIRONMENT,
      ...env,
    },
    stdio: ["ignore", log, log],
  });
  closeSync(log);
  return child;
}

export function isHealthy(url: string) {
  return fetch(`${url}/health`).then(
    (response) => response.ok,
    () => false,
  );
}

async function failure(what: string, dataFolder: string) {
  const log = await readFile(join(dataFolder, "server.log"), "utf8");
  return new Error(`Label Studio ${what}. Its log ends:\n${log.slice(-3000)}`);
}
