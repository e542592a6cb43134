import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { installLabelStudio } from "./install.ts";
import { addUser, callApi, newPersonalAccessToken, OWNER } from "./label-studio-accounts.ts";
import {
  copyMigratedDatabase,
  type Environment,
  freePort,
  launch,
} from "./label-studio-process.ts";

export type LabelStudio = ReturnType<typeof connectToLabelStudio>;
export type OwnLabelStudio = Awaited<ReturnType<typeof startLabelStudio>>;

/** What a test may do with any instance, the shared one included. */
export function connectToLabelStudio(url: string) {
  let personalAccessToken: Promise<string> | undefined;
  return {
    url,
    email: OWNER.email,
    password: OWNER.password,
    legacyToken: OWNER.token,
    addUser: (email: string) => addUser(url, email),
    personalAccessToken: () => {
      personalAccessToken ??= newPersonalAccessToken(url, OWNER.token);
      return personalAccessToken;
    },
    /** Calls the API as the owner. */
    api: <Reply>(method: string, path: string, body?: unknown) =>
      callApi<Reply>(url, OWNER.token, method, path, body),
  };
}

/**
 * A fresh instance on loopback, for tests that restart it or need other settings; the others use
 * `sharedLabelStudio`. A variable set to undefined in `env` gets Label Studio's own default.
 */
export async function startLabelStudio({ env = {} }: { env?: Environment } = {}) {
  installLabelStudio();
  const dataFolder = await mkdtemp(join(tmpdir(), "label-studio-"));
  await copyMigratedDatabase(dataFolder);
  const port = await freePort();
  let kill = await launch(dataFolder, port, env);
  return {
    ...connectToLabelStudio(`http://127.0.0.1:${port}`),
    dataFolder,
    /** Kills the server, runs `whileDown`, and starts it again with the same data and port. */
    async restart(whileDown?: () => Promise<unknown>) {
      await kill();
      await whileDown?.();
      kill = await launch(dataFolder, port, env);
    },
    async stop() {
      await kill();
      await rm(dataFolder, { recursive: true, force: true });
    },
  };
}
