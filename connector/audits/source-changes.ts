import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { isAbsolute, join, relative, sep } from "node:path";
import { pipeline } from "node:stream/promises";
import { isDeepStrictEqual } from "node:util";
import { resolveDataset } from "../audit-file/resolve-dataset.ts";
import { type AccessPolicy, checkPath } from "../datasets/access.ts";
import { MAX_TABLE_BYTES } from "../datasets/limits.ts";
import { isMapping } from "../is-mapping.ts";
import type { Audit, DatasetSource } from "../model/audit.ts";
import type { Listing } from "../store/listing.ts";

/** Any other key, also one that a later release adds, is taken to bear on what is counted. */
const IDLE_KEYS = ["writeBack", "region"];

/** The keys of `dataset` that say something else than when it was listed, wherever the project lies now. */
export function changedKeys(audit: Audit, { source, basis }: Listing): string[] {
  if (!audit.dataset || !source) return [];
  const now = withDefaults(audit.dataset, audit);
  const then = withDefaults(source, audit);
  const directory = basis?.directory ?? formerDirectory(audit, source) ?? audit.directory;
  return Object.keys({ ...now, ...then }).filter(
    (key) =>
      !IDLE_KEYS.includes(key) &&
      !isDeepStrictEqual(now[key], then[key]) &&
      !isDeepStrictEqual(now[key], moved(then[key], directory, audit.directory)),
  );
}

/** The digests of the files that the dataset's keys name, such as a manifest, as far as they can be read. */
export async function digestsOfFiles(
  { dataset }: Audit,
  access: AccessPolicy | undefined,
): Promise<Record<string, string>> {
  const digests: Record<string, string> = {};
  for (const [key, path] of pathsIn(dataset)) {
    try {
      checkPath(path, access);
      const stats = await stat(path);
      // An archive may take hours to read, and its entries are compared one by one.
      const holdsImages = /^dataset\.(folder|root)$/.test(key) || stats.size > MAX_TABLE_BYTES;
      if (!stats.isFile() || holdsImages) continue;
      const hash = createHash("sha256");
      await pipeline(createReadStream(path), hash);
      digests[key] = hash.digest("hex");
    } catch {
      // A report outlives its dataset, and a run says for itself what it cannot open.
    }
  }
  return digests;
}

function pathsIn(value: unknown, key = "dataset"): [string, string][] {
  if (typeof value === "string") return isAbsolute(value) ? [[key, value]] : [];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([inner, one]) => pathsIn(one, `${key}.${inner}`));
}

/** As stored, so without what is undefined. An older listing lacks the keys that came later. */
function withDefaults(source: DatasetSource, audit: Audit): Record<string, unknown> {
  const { directory, name: defaultName, attributes } = audit;
  const origin = { directory, defaultName, attributeOrder: [] };
  const bare =
    "s3" in source
      ? { s3: source.s3 }
      : "labelStudioProject" in source
        ? { labelStudioProject: source.labelStudioProject }
        : "folder" in source
          ? { folder: source.folder }
          : { manifest: source.manifest };
  const defaults = resolveDataset(bare, { origin, attributes, predictions: undefined });
  return Object.assign({}, ...[defaults, source].map((one) => JSON.parse(JSON.stringify(one))));
}

function moved(value: unknown, from: string, to: string): unknown {
  if (typeof value === "string") return isAbsolute(value) ? join(to, relative(from, value)) : value;
  if (Array.isArray(value)) return value.map((one) => moved(one, from, to));
  if (!isMapping(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, moved(one, from, to)]));
}

/** The first release did not store the audit file's folder, but the dataset's path shows it. */
function formerDirectory({ dataset, directory }: Audit, source: DatasetSource): string | undefined {
  const [now, then] = [dataset, source].map((one) => pathsIn(one)[0]?.[1]);
  if (!now || !then) return undefined;
  const former = join(then, relative(now, directory));
  // From ./old/images to ./images is an edit, not a move.
  return `${former}${sep}`.startsWith(`${directory}${sep}`) ? undefined : former;
}
