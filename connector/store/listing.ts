import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { promisify } from "node:util";
import { createGzip, gunzip } from "node:zlib";
import type { Labels } from "../engine/questions.ts";
import type { Prediction } from "../engine/settings.ts";
import type { DatasetSource } from "../model/audit.ts";
import type { BoxOrigins } from "../model/boxes.ts";
import type { Basis } from "./basis.ts";

/** The dataset as a run found it, so that the audit can be read without it. */
export interface Listing {
  readonly source: DatasetSource | undefined;
  /** The first release stored none. */
  readonly basis?: Basis | undefined;
  readonly images: readonly string[];
  readonly known: ReadonlyMap<string, Labels> | undefined;
  readonly predictions: ReadonlyMap<string, Prediction> | undefined;
  readonly subjects?: ReadonlyMap<string, string> | undefined;
  readonly boxOrigins?: BoxOrigins | undefined;
  /** Listed by an earlier run, and no longer. */
  readonly removed: readonly string[];
}

type Part = Partial<{
  source: DatasetSource;
  basis: Basis;
  images: string[];
  removed: string[];
  known: [string, Labels][];
  predictions: [string, Prediction][];
  subjects: [string, string][];
  classes: string[];
  refs: (string | number)[];
}>;

/** Keeps a million images from becoming one string. */
const ENTRIES_PER_LINE = 5000;

/** Gzipped JSON Lines, each line a `Part`. */
export function packListing(listing: Listing): Promise<Buffer> {
  return buffer(Readable.from(linesOf(listing)).pipe(createGzip({ level: 1 })));
}

export async function unpackListing(packed: Buffer): Promise<Listing> {
  const text = await promisify(gunzip)(packed);
  let source: DatasetSource | undefined;
  let basis: Basis | undefined;
  const images: string[] = [];
  const removed: string[] = [];
  const known = new Map<string, Labels>();
  const predictions = new Map<string, Prediction>();
  const subjects = new Map<string, string>();
  const classes: string[] = [];
  const refs: (string | number)[] = [];
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = text.indexOf("\n", start);
    const part: Part = JSON.parse(text.toString("utf8", start, end));
    source ??= part.source;
    basis ??= part.basis;
    images.push(...(part.images ?? []));
    classes.push(...(part.classes ?? []));
    refs.push(...(part.refs ?? []));
    removed.push(...(part.removed ?? []));
    for (const [image, labels] of part.known ?? []) known.set(image, labels);
    for (const [image, prediction] of part.predictions ?? []) predictions.set(image, prediction);
    for (const [image, subject] of part.subjects ?? []) subjects.set(image, subject);
  }
  return {
    ...{ source, basis, images, removed },
    known: known.size > 0 ? known : undefined,
    predictions: predictions.size > 0 ? predictions : undefined,
    ...(subjects.size > 0 && { subjects }),
    ...(classes.length > 0 && { boxOrigins: { classes, refs } }),
  };
}

function* linesOf(listing: Listing): Generator<string> {
  yield `${JSON.stringify({ source: listing.source, basis: listing.basis })}\n`;
  const lists = { ...listing, ...listing.boxOrigins };
  for (const key of [
    "images",
    "removed",
    "known",
    "predictions",
    "subjects",
    "classes",
    "refs",
  ] as const) {
    const entries: unknown[] = [];
    const line = (): string => `${JSON.stringify({ [key]: entries.splice(0) })}\n`;
    for (const entry of lists[key] ?? []) {
      if (entries.push(entry) === ENTRIES_PER_LINE) yield line();
    }
    if (entries.length > 0) yield line();
  }
}
