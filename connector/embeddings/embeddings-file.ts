import { type AccessPolicy, checkPath } from "../datasets/access.ts";
import { listExamples } from "../datasets/examples.ts";
import { hasImageExtension } from "../datasets/image-names.ts";
import { matcherOf } from "../datasets/item-matcher.ts";
import type { Warn } from "../datasets/table.ts";
import { VectorTable } from "../engine/vector-table.ts";
import { UserError } from "../errors.ts";
import { formatCount, formatNumber } from "../format.ts";
import type { Audit } from "../model/audit.ts";
import type { EmbeddingsFile } from "../model/embeddings.ts";
import { quoteAll } from "../phrases.ts";
import { readNames } from "./name-list.ts";
import { isNpy, openNpy } from "./npy.ts";
import { RowMatches, Shortlist } from "./row-matches.ts";
import { BinaryFile, type VisitVector } from "./vector-file.ts";

interface Vectors {
  readonly rows: number;
  readNames?(): Promise<string[]>;
  forEachVector(visit: VisitVector): Promise<void>;
}

interface FileOptions {
  readonly warn: Warn;
  readonly access?: AccessPolicy | undefined;
}

/** By their first bytes, in hexadecimal. */
const OTHER_FORMATS = [
  ["504b0304", "an archive, such as np.savez and torch.save write"],
  ["89484446", "an HDF5 file"],
  ["80", "a Python pickle"],
  ["1f8b", "compressed with gzip"],
  ["76657273696f6e2068747470", "a Git LFS pointer, whose content has not been pulled"],
] as const;

/** The vectors of an audit's images and examples. What cannot be used is reported through `warn`. */
export function loadEmbeddingsFile(
  audit: Audit,
  source: EmbeddingsFile,
  images: readonly string[],
  { warn, access }: FileOptions,
): Promise<VectorTable> {
  return BinaryFile.with(checkPath(source.file, access), "embeddings file", async (file) => {
    const vectors = await openVectors(file);
    const list = source.images && checkPath(source.images, access);
    const matches = new RowMatches(
      await namesOf(file, vectors, list, images),
      images,
      listExamples(audit),
    );
    if (matches.size === 0) {
      throw new UserError(
        "embeddings-match-nothing",
        `No row of ${file.path} matches exactly one image of the dataset. It names ${matches.unknown.count > 0 ? matches.unknown : matches.ambiguous}.`,
        `Name images by their path in the dataset, such as ${quoteAll(images.slice(0, 3))}.`,
      );
    }
    const unusable = new Shortlist();
    const table = await fill(file, vectors, matches, unusable);
    for (const [rows, reason] of [
      [matches.unknown, "matching no image of the dataset"],
      [matches.ambiguous, "matching several images (give the full path)"],
      [matches.surplus, "naming an image that has another row"],
      [unusable, "being empty, all zeros, or holding NaN or infinity"],
    ] as const) {
      if (rows.count === 0) continue;
      warn(`${file.path}: ${formatCount(rows.count, "row")} left out for ${reason}: ${rows}.`);
    }
    const without = new Shortlist();
    for (const image of images) if (table.rowOf(image) === undefined) without.add(image);
    if (without.count > 0) {
      warn(
        `${file.path} has no embedding for ${formatCount(without.count, "image")}: ${without}. Such images are audited all the same, in random order.`,
      );
    }
    return table;
  });
}

async function openVectors(file: BinaryFile): Promise<Vectors> {
  const start = (await file.read(0, 16)).toString("hex");
  let vectors: Vectors;
  if (await isNpy(file)) vectors = await openNpy(file);
  else if (start.startsWith("50415231")) {
    vectors = await (await import("./parquet.ts")).openParquet(file);
  } else {
    const other = OTHER_FORMATS.find(([magic]) => start.startsWith(magic))?.[1];
    throw file.error(
      `is ${file.size === 0 ? "empty" : (other ?? "neither a NumPy array nor a Parquet table")}`,
      "Save the embeddings with np.save, or with pandas' to_parquet.",
    );
  }
  if (vectors.rows === 0) throw file.error("has no rows", "Give it a row for each image.");
  return vectors;
}

async function namesOf(
  file: BinaryFile,
  vectors: Vectors,
  list: string | undefined,
  images: readonly string[],
): Promise<string[]> {
  if (list === undefined) {
    if (vectors.readNames) return vectors.readNames();
    throw file.error(
      "does not say which image each row is about",
      'List the images in row order, and name that file too: "embeddings: { file: vectors.npy, images: ids.txt }".',
    );
  }
  const names = await readNames(list);
  const [first = ""] = names;
  const hasTitle =
    names.length === vectors.rows + 1 &&
    !hasImageExtension(first) &&
    (hasImageExtension(names[1] ?? "") || matcherOf(images).match(first) === undefined);
  if (hasTitle) names.shift();
  if (names.length === vectors.rows) return names;
  throw file.error(
    `has ${formatCount(vectors.rows, "row")}, but ${list} names ${formatCount(names.length, "image")}`,
    "The list must name the image of every row, in the same order. Save the two together.",
  );
}

async function fill(
  file: BinaryFile,
  vectors: Vectors,
  matches: RowMatches,
  unusable: Shortlist,
): Promise<VectorTable> {
  let table: VectorTable | undefined;
  await vectors.forEachVector((vector, row) => {
    for (const id of matches.idsAt(row)) {
      if (!isUsable(vector)) {
        unusable.add(id);
        return;
      }
      table ??= new VectorTable(vector.length);
      if (vector.length !== table.dimensions) {
        throw file.error(
          `has ${vector.length} numbers in row ${formatNumber(row + 1)}, and ${table.dimensions} in the rows before`,
          "Compute all embeddings with one model.",
        );
      }
      table.add(id, vector);
    }
  });
  if (table) return table;
  throw file.error(
    "has only rows that are empty, all zeros, or hold NaN or infinity",
    "Compute the embeddings again.",
  );
}

/** Scripts leave zeros or NaN in the row of an image that they could not read. */
function isUsable(vector: ArrayLike<number>): boolean {
  let sum = 0;
  for (let at = 0; at < vector.length; at++) sum += Math.abs(vector[at] as number);
  return sum > 0 && sum < Infinity;
}
