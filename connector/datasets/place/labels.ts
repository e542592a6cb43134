import pLimit from "p-limit";
import { getOrCreate } from "../../engine/collections.ts";
import { formatCount } from "../../format.ts";
import type { FieldReader } from "../field-reader.ts";
import { MAX_SIDE_FILE_BYTES } from "../limits.ts";
import type { ManifestLabels } from "../manifest/context.ts";
import type { RowLabels } from "../manifest/row-labels.ts";
import { Names } from "../names.ts";
import { foldKey } from "../spelling.ts";
import { folderLevel } from "../subject-folders.ts";
import type { Warn } from "../table.ts";
import type { PlaceContents } from "./contents.ts";
import type { Cells, Fields } from "./fields.ts";

/** The field that `mapping` names in order to read labels from the names of folders. */
const FOLDER = "folder";
const FILES_AT_ONCE = 16;

interface SideFile {
  readonly file: string;
  readonly images: readonly string[];
  readonly cells: Cells;
}

/** The labels that come with a place's images: in parquet columns, side files and folder names. */
export async function labelsIn(
  contents: PlaceContents,
  fields: Fields,
  labels: RowLabels,
  warn: Warn,
): Promise<ManifestLabels> {
  const isFolder = labels.fields.map((name, at) => labels.isMapped(at) && foldKey(name) === FOLDER);
  // Files that merely lie beside an image, on a disk or in a zip file, count only when asked for.
  const opensFiles = isFolder.some((is, at) => !is && labels.isMapped(at));
  const sideFiles = await sideFilesOf(contents, fields, opensFiles);
  const sideCells = cellsByImage(sideFiles, labels.fields.length, warn);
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
  const isByChance = contents.hasLooseImages && !labels.fields.some((_, at) => labels.isMapped(at));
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

/** Shows the reader the columns and side files of each image. Its fields are the last of `fields`. */
export async function showFields(
  contents: PlaceContents,
  fields: Fields,
  reader: FieldReader,
): Promise<void> {
  const start = fields.wanted.length - reader.wanted.length;
  const opensFiles = reader.wanted.some((name) => folderLevel(name) === undefined);
  for (const { images, cells } of await sideFilesOf(contents, fields, opensFiles)) {
    for (const image of cells ? images : []) reader.add(image, cells?.slice(start) ?? []);
  }
  for (const image of contents.images) {
    const cells = contents.packed.get(image)?.entry.cells;
    if (cells) reader.add(image, cells.slice(start));
  }
  reader.meet(fields.names);
}

/** `1.json` and `1.jpg.json` go with `1.jpg`, and in WebDataset with `1.rgb.jpg`. */
async function sideFilesOf(
  contents: PlaceContents,
  fields: Fields,
  opensFiles: boolean,
): Promise<SideFile[]> {
  const files = contents.sideFiles.filter(
    (file) => opensFiles || contents.packed.get(file)?.entry.cells !== undefined,
  );
  if (files.length === 0) return [];
  const byKey = new Map<string, string[]>();
  for (const image of contents.images) {
    for (const key of new Set([withoutLastPart(image), sampleKey(image)])) {
      getOrCreate(byKey, key, () => []).push(image);
    }
  }
  const pairs = files.flatMap((file) => {
    const stem = withoutLastPart(file);
    // `a.2.json` is not about `a.1.jpg`, but `a.meta.json` is.
    const key =
      byKey.has(stem) || /\d/.test(stem.slice(sampleKey(file).length)) ? stem : sampleKey(file);
    const images = contents.has(stem) ? [stem] : byKey.get(key);
    return images ? { file, images } : [];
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
  return pairs.map((pair, index) => ({ ...pair, cells: found[index] ?? null }));
}

/** By image, the first `count` cells of its side files. */
function cellsByImage(files: readonly SideFile[], count: number, warn: Warn): Map<string, Cells> {
  const byImage = new Map<string, Cells>();
  const [shared, broken] = [new Names(), new Names()];
  for (const { file, images, cells } of files) {
    const [image = "", another] = images;
    if (!cells) broken.add(file);
    else if (!cells.slice(0, count).some(Boolean)) continue;
    else if (another !== undefined) shared.add(file);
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
