import { SOURCE_KEYS, SOURCE_KINDS } from "../datasets/source-kinds.ts";
import { isUrl, parseWebUrl } from "../datasets/urls.ts";
import type { Attribute, DatasetSource, S3Options } from "../model/audit.ts";
import type { DatasetInput } from "./dataset-schema.ts";
import { Mistake } from "./mistake.ts";
import { resolveBoxes } from "./resolve-boxes.ts";
import { resolveMapping } from "./resolve-mapping.ts";
import { type Origin, resolvePath } from "./resolve-path.ts";

type Key = keyof DatasetInput;

const COMMON_KEYS: readonly Key[] = ["exclude", "subject", "nearCopies", "boxes"];

interface Context {
  readonly origin: Origin;
  readonly attributes: readonly Attribute[];
  readonly predictions: string | undefined;
}

export function resolveDataset(input: DatasetInput, context: Context): DatasetSource {
  checkKeys(input);
  const { origin } = context;
  const common = {
    exclude: input.exclude?.length ? input.exclude : undefined,
    subject: input.subject ?? undefined,
    nearCopies: input.nearCopies === "each" ? input.nearCopies : undefined,
    boxes: input.boxes ? resolveBoxes(input.boxes, origin, context.attributes) : undefined,
    imageField: input.imageField ?? undefined,
    mapping: input.mapping ? resolveMapping(input.mapping, context.attributes) : undefined,
    trustLabels: input.trustLabels ?? undefined,
  };
  if (input.folder) return { folder: localPath(input.folder, "folder", origin), ...common };
  if (input.s3) return { s3: bucketAddress(input.s3, "s3"), ...s3Options(input), ...common };
  const labels = { ...common, modelVersion: input.modelVersion ?? undefined };
  if (input.labelStudioProject) {
    const { labelStudioProject, writeBack, trustLabels } = input;
    if (writeBack && input.boxes?.from) {
      throw new Mistake(
        ["dataset", "writeBack"],
        "dataset.writeBack has no regions to write to, as the boxes come from files.",
        "Remove it, and use `ls-coverage export`; or remove dataset.boxes.from, to audit the project's own rectangles.",
      );
    }
    return {
      labelStudioProject,
      writeBack: writeBack ?? false,
      ...labels,
      trustLabels: trustLabels ?? true,
    };
  }
  if (!input.manifest) {
    throw new Mistake(
      ["dataset"],
      "dataset names no images.",
      `Give one of ${SOURCE_KEYS.join(", ")}.`,
    );
  }
  const manifest = localPath(input.manifest, "manifest", origin);
  return {
    manifest,
    root: input.root ? resolveRoot(input.root, origin) : undefined,
    ...s3Options(input),
    ...labels,
    // A model's guesses never count, also when their file doubles as the list of images.
    trustLabels: manifest === context.predictions ? false : labels.trustLabels,
  };
}

function checkKeys(input: DatasetInput): void {
  const given = (Object.keys(input) as Key[]).filter((key) => input[key] != null);
  const [kind, another] = SOURCE_KEYS.filter((key) => given.includes(key));
  if (kind === undefined) return;
  if (another !== undefined) {
    throw new Mistake(
      ["dataset", another],
      `dataset has both ${kind} and ${another}.`,
      "Keep one. To say where the rows of a manifest start from, use root.",
    );
  }
  const stray = given.find(
    (key) => key !== kind && ![...COMMON_KEYS, ...SOURCE_KINDS[kind].keys].includes(key),
  );
  if (stray === undefined) return;
  throw new Mistake(
    ["dataset", stray],
    `in dataset, ${stray} does not go with ${kind}.`,
    `Remove it. It goes with ${SOURCE_KEYS.filter((key) => SOURCE_KINDS[key].keys.includes(stray)).join(" or ")}.`,
  );
}

function localPath(typed: string, key: Key, origin: Origin): string {
  if (!isUrl(typed)) return resolvePath(origin, typed);
  throw new Mistake(
    ["dataset", key],
    `dataset.${key} is a URL, and must be a path on this machine.`,
    "For a bucket, use dataset.s3. For images on the web, list their URLs in a manifest file.",
  );
}

function resolveRoot(typed: string, origin: Origin): string {
  if (!isUrl(typed)) return resolvePath(origin, typed);
  return /^s3:/i.test(typed) ? bucketAddress(typed, "root") : webAddress(typed, "root");
}

function bucketAddress(typed: string, key: Key): string {
  const address = /^(?:s3:\/\/)?(\w[\w.-]*(?:\/.*)?)$/i.exec(typed)?.[1];
  if (address) return `s3://${address}`;
  throw new Mistake(
    ["dataset", key],
    `dataset.${key} is not the address of a bucket.`,
    "Write it as s3://bucket/prefix. The URL of a store other than AWS goes in dataset.endpoint.",
  );
}

/** Audits are stored and shown, so they may hold no secret; nor does the message repeat one. */
function webAddress(typed: string, key: Key): string {
  const url = parseWebUrl(typed);
  if (url && !url.username && !url.password && !url.search) return url.href;
  throw new Mistake(
    ["dataset", key],
    `dataset.${key} is not a plain http or https URL.`,
    "Write it like https://store.example.com:9000, without a password or a query.",
  );
}

function s3Options({ endpoint, region }: DatasetInput): S3Options {
  return {
    endpoint: endpoint ? webAddress(endpoint, "endpoint") : undefined,
    region: region ?? undefined,
  };
}
