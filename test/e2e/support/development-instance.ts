import { readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { cacheFolder, LABEL_STUDIO_VERSION } from "./install.ts";
import type { Instance } from "./label-studio.ts";
import { IMPORTS_IN_BACKGROUND, isHealthy } from "./label-studio-process.ts";

const NOTE = join(cacheFolder, `running-${LABEL_STUDIO_VERSION}.json`);

/** The instance that `keep-running.ts` has up, if there is one. CI always starts afresh. */
export async function findDevelopmentInstance() {
  if (process.env.CI || IMPORTS_IN_BACKGROUND) return undefined;
  const instance: Instance | undefined = await readFile(NOTE, "utf8").then(
    JSON.parse,
    () => undefined,
  );
  return instance && (await isHealthy(instance.url)) ? instance : undefined;
}

/** Resolves to the function that takes the announcement back. */
export async function announceDevelopmentInstance({ url, dataFolder }: Instance) {
  await writeFile(NOTE, JSON.stringify({ url, dataFolder }));
  return () => rm(NOTE, { force: true });
}
