import { createHash } from "node:crypto";
import { stat } from "node:fs/promises";
import { type AccessPolicy, checkPath } from "../datasets/access.ts";
import { listExamples } from "../datasets/examples.ts";
import { fileError } from "../datasets/file-error.ts";
import { stampOfFile } from "../datasets/local-image.ts";
import type { Warn } from "../datasets/table.ts";
import { VectorTable } from "../engine/vector-table.ts";
import type { Audit } from "../model/audit.ts";
import type { EmbeddingsFile, EmbeddingsSource } from "../model/embeddings.ts";
import { loadEmbeddingsFile } from "./embeddings-file.ts";
import { findRuntime } from "./model/runtime.ts";

const loaded = new Map<string, { table: WeakRef<VectorTable>; warnings: string[] }>();

interface OpenOptions {
  readonly warn: Warn;
  readonly access?: AccessPolicy | undefined;
}

/** A file's vectors, or an empty table for an `EmbeddingRun` to fill. */
export async function openEmbeddings(
  audit: Audit,
  images: readonly string[],
  options: OpenOptions,
): Promise<VectorTable | undefined> {
  const { embeddings, strategy } = audit;
  if (!embeddings) return undefined;
  if (strategy !== "pick") {
    options.warn(`The embeddings are not used: that takes the strategy pick, not ${strategy}.`);
    return undefined;
  }
  await checkEmbeddingsExist(embeddings, options.access);
  return "file" in embeddings ? sharedTable(audit, embeddings, images, options) : new VectorTable();
}

/** A change of settings loads an audit anew while its old state is still shown. One table serves both. */
async function sharedTable(
  audit: Audit,
  source: EmbeddingsFile,
  images: readonly string[],
  { warn, access }: OpenOptions,
): Promise<VectorTable> {
  const paths = [source.file, source.images ?? source.file];
  const stamps = await Promise.all(paths.map((path) => stampOfFile(path, access)));
  const hash = createHash("sha256").update(JSON.stringify([paths, stamps, listExamples(audit)]));
  for (const image of images) hash.update(`${image}\n`);
  const key = hash.digest("hex");

  const earlier = loaded.get(key);
  const warnings = earlier?.table.deref() ? earlier.warnings : [];
  const table =
    earlier?.table.deref() ??
    (await loadEmbeddingsFile(audit, source, images, {
      access,
      warn: (one) => warnings.push(one),
    }));
  loaded.set(key, { table: new WeakRef(table), warnings });
  for (const warning of warnings) warn(warning);
  return table;
}

/** Refuses at a glance what no waiting will mend: a missing file, folder or runtime. */
export async function checkEmbeddingsExist(
  source: EmbeddingsSource,
  access: AccessPolicy | undefined,
): Promise<void> {
  const look = (what: string, path: string): Promise<unknown> =>
    stat(checkPath(path, access)).catch((error: unknown) => {
      throw fileError(error, what, path);
    });
  if ("file" in source) {
    await look("embeddings file", source.file);
    if (source.images !== undefined) await look("list of images", source.images);
  } else {
    findRuntime();
    if (source.isLocal) await look("model", source.model);
  }
}
