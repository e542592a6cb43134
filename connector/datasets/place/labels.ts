import pLimit from "p-limit";
import { getOrCreate } from "../../engine/collections.ts";
import { formatCount } from "../../format.ts";
import { MAX_SIDE_FILE_BYTES } from "../limits.ts";
import type { ManifestLabels } from "../manifest/context.ts";
import type { RowLabels } from "../manifest/row-labels.ts";
import { Names } from "../names.ts";
import { foldKey } from "../spelling.ts";
import type { Warn } from "../table.ts";
import type { PlaceContents } from "./contents.ts";
import type { Cells, Fields } from "./fields.ts";

/** The field that `mapping` names in order to read labels from the names of folders. */
const FOLDER = "folder";
const FILES_AT_ONCE = 16;

/** The labels that come with a place's images: in parquet columns, side files and folder names. */
export async function labelsIn(
  contents: PlaceContents,
  fields: Fields,
  labels: RowLabels,
  warn: Warn,
): Promise<ManifestLabels> {
  const isFolder = fields.wanted.map((name, at) => labels.isMapped(at) && foldKey(name) === FOLDER);
  // Files that merely lie beside an image, on a disk or in a zip file, count only when asked for.
  const opensFiles = isFolder.some((is, at) => !is && labels.isMapped(at));
  const sideCells = await sideCellsOf(contents, fields, opensFiles, warn);
  const { names } = fields;
  labels.checkFields(isFolder.includes(true) || names.length === 0 ? [...names, FOLDER] : names, {
    suggests: names.length > 0,
  });
  for (const image of contents.images) {
    const cells = contents.packed.get(image)?.entry.cells ?? sideCells.get(image);
    if (!cells && !isFolder.includes(true)) continue;
    labels.add(image, image, (at) => cells?.[at] ?? (isFolder[at] ? folderOf(image, at) : ""));
  }
  // Such a folder was a dataset before archives were read, and its labels would come unasked.
  const isByChance = contents.hasLooseImages && !fields.wanted.some((_, at) => labels.isMapped(at));
  return labels.finish(
    isByChance ? "its archives have labels, but lie beside loose images" : undefined,
  );

  /** The folder on the path whose name is a label. Two that disagree make none. */
  function folderOf(image: string, at: number): string {
    const folders = image
      .split("/")
      .slice(0, -1)
      .map((name) => name.replace(/\.(zip|tar|parquet)$/i, ""));
    const meaningful = folders.filter((name) => labels.meaningOf(at, name) !== undefined);
    const values = new Set(meaningful.map((name) => labels.meaningOf(at, name)));
    return values.size > 1 ? meaningful.join("/") : (meaningful[0] ?? folders.at(-1) ?? "");
  }
}

/** By image. `1.json` and `1.jpg.json` go with `1.jpg`, and in WebDataset with `1.rgb.jpg`. */
async function sideCellsOf(
  contents: PlaceContents,
  fields: Fields,
  opensFiles: boolean,
  warn: Warn,
): Promise<Map<string, Cells>> {
  const byImage = new Map<string, Cells>();
  const files = contents.sideFiles.filter(
    (file) => opensFiles || contents.packed.get(file)?.entry.cells !== undefined,
  );
  if (files.length === 0) return byImage;
  const byKey = new Map<string, string[]>();
  for (const image of contents.images) {
    for (const key of new Set([withoutLastPart(image), sampleKey(image)])) {
      getOrCreate(byKey, key, () => []).push(image);
    }
  }
  const [shared, broken] = [new Names(), new Names()];
  const pairs = files.flatMap((file) => {
    const stem = withoutLastPart(file);
    // `a.2.json` is not about `a.1.jpg`, but `a.meta.json` is.
    const key =
      byKey.has(stem) || /\d/.test(stem.slice(sampleKey(file).length)) ? stem : sampleKey(file);
    const [image, another] = contents.has(stem) ? [stem] : (byKey.get(key) ?? []);
    if (image === undefined) return [];
    return { file, image, isShared: another !== undefined };
  });
  const cellsIn = async (file: string): Promise<Cells> => {
    const { cells, size = 0 } = contents.packed.get(file)?.entry ?? {};
    if (cells !== undefined || size > MAX_SIDE_FILE_BYTES) return cells ?? null;
    const bytes = await contents.read(file);
    return bytes.length > MAX_SIDE_FILE_BYTES ? null : fields.ofSideFile(file, bytes);
  };
  const found = opensFiles
    ? await pLimit(FILES_AT_ONCE).map(pairs, ({ file }) => cellsIn(file))
    : pairs.map(({ file }) => contents.packed.get(file)?.entry.cells);
  for (const [index, { file, image, isShared }] of pairs.entries()) {
    const cells = found[index];
    if (!cells) broken.add(file);
    else if (!cells.some(Boolean)) continue;
    else if (isShared) shared.add(file);
    else byImage.set(image, merged(byImage.get(image), cells));
  }
  if (broken.count > 0) {
    warn(
      `${formatCount(broken.count, "side file")} not used, as not valid JSON or larger than ${MAX_SIDE_FILE_BYTES / 1e6} MB: ${broken.describe()}.`,
    );
  }
  if (shared.count > 0) {
    warn(
      `${formatCount(shared.count, "side file")} not used, as each goes with several images: ${shared.describe()}. If those are masks or further views, name them in dataset.exclude.`,
    );
  }
  return byImage;
}

/** Two files that disagree give a text that is no label. */
function merged(earlier: Cells | undefined, cells: NonNullable<Cells>): Cells {
  if (!earlier) return cells;
  return cells.map((cell, at) => {
    const other = earlier[at];
    return cell && other && cell !== other ? `${other} or ${cell}` : cell || other;
  });
}

function withoutLastPart(id: string): string {
  return id.replace(/\.[^./]*$/, "");
}

function sampleKey(id: string): string {
  const dot = id.indexOf(".", id.lastIndexOf("/") + 1);
  return dot < 0 ? id : id.slice(0, dot);
}
