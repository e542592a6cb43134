import { readFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { parseAudit } from "../../connector/audit-file/audit-file.ts";
import { openDataset } from "../../connector/datasets/open-dataset.ts";

/** Written by `shipped/write.py`, with each format's own tools. */
export const SHIPPED = join(import.meta.dirname, "shipped");
export const shipped = (name: string) => readFileSync(join(SHIPPED, name));

export const NUMBERS = Array.from({ length: 12 }, (_, i) => i);
export const spotOf = (i: number) => (i < 4 ? "light" : "dark");
export const PATHS = NUMBERS.map((i) => `${spotOf(i)}/${i}.png`);

/** Which of the 12 pictures this is. */
export async function numberOf(file: Buffer) {
  const [grey] = await sharp(file).raw().toBuffer();
  return grey > 128 ? 250 - grey : grey;
}

export async function openSpots(dataset: object, folder = SHIPPED, options = {}) {
  const warnings: string[] = [];
  const audit = parseAudit({ dataset, attributes: { spot: ["light", "dark"] } }, folder);
  const warn = (message: string) => void warnings.push(message);
  return { ...(await openDataset(audit, { warn, env: {}, ...options })), warnings };
}

/** In the order of the pictures: each one's number, with its known label. */
export async function picturesIn({ images, read, known }) {
  const pictures = [];
  for (const id of images) pictures.push([await numberOf(await read(id)), known?.get(id)?.spot]);
  return pictures.sort(([a], [b]) => a - b);
}

export const LABELED = NUMBERS.map((i) => [i, spotOf(i)]);
export const UNLABELED = NUMBERS.map((i) => [i, undefined]);

/** The 12 pictures as files for `scratchFolder`. */
export async function looseFiles(prefix = "") {
  const { read } = await openSpots({ folder: "python.zip" });
  return Object.fromEntries(
    await Promise.all(PATHS.map(async (path) => [prefix + path, await read(path)])),
  );
}
