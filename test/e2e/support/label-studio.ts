import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { mkdir, mkdtemp, readFile, statfs, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { installLabelStudio } from "./install.ts";
import { type Account, addUser, callApi, OWNER } from "./label-studio-accounts.ts";
import {
  copyMigratedDatabase,
  type Environment,
  freePort,
  launch,
  localFilesOf,
} from "./label-studio-process.ts";

export interface Instance {
  url: string;
  dataFolder: string;
}

export type LabelStudio = ReturnType<typeof connectToLabelStudio>;
export type OwnLabelStudio = Awaited<ReturnType<typeof startLabelStudio>>;

/** What a test may do with any instance, the shared one included. */
export function connectToLabelStudio({ url, dataFolder }: Instance) {
  return {
    url,
    dataFolder,
    /** Its LOCAL_FILES_DOCUMENT_ROOT. */
    localFiles: localFilesOf(dataFolder),
    email: OWNER.email,
    password: OWNER.password,
    legacyToken: OWNER.token,
    /** Kept for other test files, since hashing a password is slow on purpose. */
    async addUser(email: string): Promise<Account> {
      const file = join(dataFolder, `${email}.json`);
      const known = await readFile(file, "utf8")
        .then(JSON.parse)
        .catch(() => undefined);
      if (known) return known;
      const account = await addUser(url, email);
      await writeFile(file, JSON.stringify(account));
      return account;
    },
    /** Of a new account, since making one revokes the account's last. */
    async personalAccessToken() {
      const { token } = await addUser(url, `${randomUUID()}@example.com`);
      return (await callApi<{ token: string }>(url, token, "POST", "/api/token/", {})).token;
    },
    /** Calls the API as the owner. */
    api: <Reply>(method: string, path: string, body?: unknown) =>
      callApi<Reply>(url, OWNER.token, method, path, body),
  };
}

/** In memory if there is room: on a disk, Label Studio's many small commits are slow. */
async function fastFolder() {
  const memory = await statfs("/dev/shm").catch(() => undefined);
  return memory && memory.bavail * memory.bsize > 500e6 ? "/dev/shm" : tmpdir();
}

/**
 * A fresh instance on loopback, for tests that restart it or need other settings; the others use
 * `sharedLabelStudio`. A variable set to undefined in `env` gets Label Studio's own default.
 */
export async function startLabelStudio({ env = {} }: { env?: Environment } = {}) {
  installLabelStudio();
  const dataFolder = await mkdtemp(join(await fastFolder(), "label-studio-"));
  const remove = () => rmSync(dataFolder, { recursive: true, force: true, maxRetries: 3 });
  process.once("exit", remove);
  await copyMigratedDatabase(dataFolder);
  await mkdir(localFilesOf(dataFolder));
  const port = await freePort();
  let kill = await launch(dataFolder, port, env);
  return {
    ...connectToLabelStudio({ url: `http://127.0.0.1:${port}`, dataFolder }),
    /** Kills the server, runs `whileDown`, and starts it again with the same data and port. */
    async restart(whileDown?: () => Promise<unknown>) {
      await kill();
      await whileDown?.();
      kill = await launch(dataFolder, port, env);
    },
    async stop() {
      await kill();
      process.off("exit", remove);
      remove();
    },
  };
}
