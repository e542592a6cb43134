import { createWriteStream, existsSync } from "node:fs";
import { mkdir, mkdtemp, readdir, rename, rm, stat } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { basename, dirname, join } from "node:path";
import { json } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import axios from "axios";
import { z } from "zod";
import { systemCodeOf } from "../../datasets/file-error.ts";
import { MAX_SILENCE_MS } from "../../datasets/limits.ts";
import { UserError } from "../../errors.ts";
import { cacheFolder } from "../cache-folder.ts";
import { hubAddress } from "./hub-address.ts";

const ABANDONED_AFTER_MS = 24 * 3600 * 1000;
const PARTIAL = "partial-";

const listingSchema = z.object({
  sha: z.string().regex(/^\w+$/),
  siblings: z.array(z.object({ rfilename: z.string() })),
});

export interface HubOptions {
  readonly signal: AbortSignal;
  /** Told the bytes so far. */
  readonly onDownload?: ((bytes: number) => void) | undefined;
}

interface HubModel {
  readonly id: string;
  readonly revision: string;
  /** The files to fetch, from those that it has. */
  choose(files: readonly string[]): string[];
  /** Throws unless the folder is fit to be kept. */
  check(folder: string): Promise<unknown>;
}

/** Another try may succeed. It keeps no cause: the errors of axios hold the token. */
export class HubUnavailableError extends UserError {}

/** The folder of a model from the Hugging Face Hub. Once that is in the cache, the hub is not asked. */
export async function fetchModel(model: HubModel, options: HubOptions): Promise<string> {
  const { id, revision } = model;
  const folder = join(cacheFolder(), "models", `${id.replace("/", "--")}@${revision}`);
  if (existsSync(folder)) return folder;
  const { sha, siblings } = await get(
    id,
    `api/models/${id}/revision/${revision}`,
    options,
    (body) => json(body).then(listingSchema.parse),
  );
  const files = model.choose(siblings.map(({ rfilename }) => rfilename));
  await mkdir(dirname(folder), { recursive: true, mode: 0o700 });
  await removeAbandoned(dirname(folder));
  // The folder appears whole or not at all, whoever is killed or fetches it at the same time.
  const partial = await mkdtemp(join(dirname(folder), PARTIAL));
  try {
    let bytes = 0;
    for (const file of files) {
      await get(id, `${id}/resolve/${sha}/${file}`, options, (body) => {
        body.on("data", (chunk: Buffer) => {
          bytes += chunk.length;
          options.onDownload?.(bytes);
        });
        return pipeline(body, createWriteStream(join(partial, basename(file)), { flush: true }));
      });
    }
    await model.check(partial);
    await rename(partial, folder).catch((error: unknown) => {
      if (!existsSync(folder)) throw error;
    });
    return folder;
  } finally {
    await rm(partial, { recursive: true, force: true });
  }
}

async function get<T>(
  id: string,
  path: string,
  { signal }: HubOptions,
  read: (body: IncomingMessage) => Promise<T>,
): Promise<T> {
  const hub = hubAddress();
  const { HF_TOKEN } = process.env;
  const problem = (why: string): string =>
    `The model ${id} could not be downloaded from ${hub.host} (${why}).`;
  const unavailable = (why: string): HubUnavailableError =>
    new HubUnavailableError(
      "hub-unavailable",
      problem(why),
      "Check the connection, set HF_ENDPOINT to a mirror, or copy the model here and name its folder as `model`.",
    );
  const silence = new AbortController();
  const timer = setTimeout(() => silence.abort(), 3 * MAX_SILENCE_MS);
  try {
    const { status, data } = await axios.get<IncomingMessage>(new URL(path, hub).href, {
      headers: HF_TOKEN ? { Authorization: `Bearer ${HF_TOKEN.trim()}` } : {},
      responseType: "stream",
      validateStatus: null,
      signal: AbortSignal.any([signal, silence.signal]),
    });
    if (status === 200) {
      const reading = read(data);
      data.on("data", () => timer.refresh());
      return await reading;
    }
    data.destroy();
    if (status >= 500 || status === 429) throw unavailable(`HTTP ${status}`);
    throw new UserError(
      "model-not-found",
      problem(`HTTP ${status}`),
      "Check its name. A private or gated model needs HF_TOKEN, and a folder is written as ./name.",
    );
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw unavailable(silence.signal.aborted ? "no reply" : (systemCodeOf(error) ?? "not a hub"));
  } finally {
    clearTimeout(timer);
  }
}

async function removeAbandoned(models: string): Promise<void> {
  const partials = (await readdir(models)).filter((name) => name.startsWith(PARTIAL));
  await Promise.allSettled(
    partials.map(async (name) => {
      const { mtimeMs } = await stat(join(models, name));
      if (Date.now() - mtimeMs < ABANDONED_AFTER_MS) return;
      await rm(join(models, name), { recursive: true });
    }),
  );
}
