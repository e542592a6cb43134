// No program can tell that a box is in the wrong place, so the user is given some to look at.
import { mkdtemp, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import pLimit from "p-limit";
import sharp from "sharp";
import type { Dataset } from "../datasets/dataset.ts";
import { createRandom, shuffled } from "../engine/random.ts";
import { describePattern } from "../engine/wording.ts";
import { messageOf, UserError } from "../errors.ts";
import { formatNumber } from "../format.ts";
import { byFile, fileOf, isBox } from "../imaging/box.ts";
import { ImageError } from "../imaging/image-errors.ts";
import { jpegOf } from "../imaging/picture.ts";
import type { Audit } from "../model/audit.ts";
import { html, type Markup } from "../report/html/markup.ts";
import type { Checkup } from "./checkup.ts";

const FIT = { width: 640, height: 360, enlarge: false };
const QUALITY = 80;
const MOST_SHOWN = 200;
const FILES_AT_ONCE = 8;
/** Turned files are where boxes most often go wrong, and a random sample may have none. */
const SEARCHED_FOR_TURNED = 200;
const MOST_TURNED = 6;

export interface SampleOptions {
  readonly sampleSize: number;
  /** Default: a new temporary file. */
  readonly cropsFile?: string | undefined;
}

interface Crop {
  readonly id: string;
  readonly jpeg: Buffer;
  readonly isTurned: boolean;
}

/** Does nothing for a dataset of whole images. */
export async function drawCropSample(
  checkup: Checkup,
  audit: Audit,
  dataset: Dataset,
  { sampleSize, cropsFile }: SampleOptions,
): Promise<void> {
  if (!isBox(dataset.images[0] ?? "")) return;
  const order = shuffled(dataset.images, createRandom(audit.seed, "doctor"));
  const sample = order.slice(0, Math.min(sampleSize, MOST_SHOWN));
  const turned = await findTurned(dataset, order.slice(0, SEARCHED_FOR_TURNED), checkup.signal);
  const drawn = await pLimit(FILES_AT_ONCE).map(new Set([...turned, ...sample]), (id) =>
    draw(dataset, id),
  );
  const crops = drawn.filter((crop) => crop !== undefined);
  if (crops.length === 0) return checkup.skip(["crops"], "Needs an image that can be shown.");
  const path = await save(page(audit, dataset, crops).source, cropsFile);
  checkup.pass(
    "crops",
    `Open ${path} and see that each frame fits its subject. It shows ${formatNumber(crops.length)} of the boxes.`,
  );
}

/** One box of each file. Files without a stamp are on other people's servers, which are spared. */
async function findTurned(
  dataset: Dataset,
  boxes: readonly string[],
  signal: AbortSignal | undefined,
): Promise<string[]> {
  const found: string[] = [];
  await pLimit(FILES_AT_ONCE).map(byFile(boxes).values(), async ([id]) => {
    if (found.length >= MOST_TURNED || signal?.aborted || !(await dataset.stamp?.(id))) return;
    if (await dataset.read(id).then(isTurned, () => false)) found.push(id);
  });
  return boxes.filter((id) => found.includes(id)).slice(0, MOST_TURNED);
}

async function isTurned(file: Buffer): Promise<boolean> {
  try {
    return ((await sharp(file).metadata()).orientation ?? 1) > 1;
  } catch {
    return false;
  }
}

/** Undefined for a bad file, of which the check of the images tells. */
async function draw(dataset: Dataset, id: string): Promise<Crop | undefined> {
  const file = await dataset.read(id).catch(() => undefined);
  const jpeg = file && (await jpegOf(async () => file, id, FIT, QUALITY, "scene"));
  if (!file || !jpeg || jpeg instanceof ImageError) return undefined;
  return { id, jpeg, isTurned: await isTurned(file) };
}

function page({ name }: Audit, { known }: Dataset, crops: readonly Crop[]): Markup {
  const figure = ({ id, jpeg, isTurned }: Crop): Markup => {
    const labels = Object.entries(known?.get(id) ?? {}).filter(([, value]) => value !== null);
    const notes = [
      labels.length > 0 && describePattern(Object.fromEntries(labels) as Record<string, string>),
      isTurned && "turned upright by its EXIF tag",
    ].filter(Boolean);
    return html`<figure><img src="data:image/jpeg;base64,${jpeg.toString("base64")}" alt="${id}" title="${id}"><figcaption>${fileOf(id)} <b>${notes.join("; ")}</b></figcaption></figure>\n`;
  };
  return html`<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>Boxes of ${name}</title>
<style>
body { margin: 24px; font: 15px/1.4 system-ui, sans-serif; }
main { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(420px, 100%), 1fr)); gap: 20px; }
figure { margin: 0; overflow-wrap: anywhere; }
img { display: block; width: 100%; aspect-ratio: 16 / 9; object-fit: contain; background: #d0d0d0; }
</style>
<h1>Boxes of ${name}</h1>
<p>Each white frame should fit its subject. If all are off, the label file has its coordinates in another form, or is for images of another size. If only those of turned files are off, set <code>dataset.boxes.frame</code> to <code>stored</code>, or else to <code>upright</code>.</p>
<main>${crops.map(figure)}</main>
</html>`;
}

async function save(text: string, file: string | undefined): Promise<string> {
  try {
    const path = resolve(file ?? join(await mkdtemp(join(tmpdir(), "ls-coverage-")), "crops.html"));
    await writeFile(path, text);
    return path;
  } catch (error) {
    throw new UserError(
      "crops-not-written",
      `The sample of boxes cannot be written: ${messageOf(error)}`,
      "Name a file in a folder that you can write to, with --crops.",
    );
  }
}
