import { posix } from "node:path";
import { parseDocument } from "yaml";
import { isMapping } from "../../is-mapping.ts";
import { normalisePath } from "../image-names.ts";
import { type LabelFiles, shown } from "./label-files.ts";
import { badLabels } from "./scene.ts";
import { isYoloLabelFile, type YoloLayout } from "./yolo.ts";

const SPLITS = ["train", "val", "valid", "validation", "test", "minival"];
const USUAL_FOLDERS = ["labels", ...SPLITS.map((split) => `${split}/labels`)];
const NAME_LISTS = ["classes.txt", "obj.names", "_darknet.labels", "classes.names"];

/**
 * What a `data.yaml` stands for. Its paths are often those of another machine, and its splits need
 * not all be there. `imageRoot` is the dataset's folder, whose labels may lie far from the file.
 */
export async function layoutOfConfig(
  path: string,
  files: LabelFiles,
  imageRoot: string | undefined,
): Promise<YoloLayout> {
  const config = await readConfig(path, files);
  const home = posix.dirname(path);
  const names = await namesIn(config.names, path, files);
  const stated = typeof config.path === "string" ? normalisePath(config.path) : ".";
  const roots = [...new Set([...readingsOf(stated, home), home])];
  const splits = SPLITS.flatMap((key) => config[key]).filter((one) => typeof one === "string");
  const folders = new Set(USUAL_FOLDERS.map((folder) => posix.join(home, folder)));
  for (const split of splits.map(normalisePath)) {
    for (const folder of await labelFoldersOf(split, roots, files)) folders.add(folder);
  }
  let found = await labelsBelow([...folders], files);
  if (found.length === 0 && imageRoot !== undefined) {
    found = await labelsBelow([labelFolderOf(imageRoot)], files);
  }
  if (found.length === 0) {
    throw badLabels(
      shown(path),
      "no label files were found for any of its splits",
      "They belong in a folder `labels` beside the folder `images`, with one .txt file for each image.",
    );
  }
  return { names, namedIn: path, files: found, hasKeypoints: config.kpt_shape !== undefined };
}

/** Label files without a `data.yaml`, as Darknet, LabelImg and Label Studio write them. */
export async function layoutOfFolder(
  folder: string,
  below: readonly string[],
  files: LabelFiles,
): Promise<YoloLayout> {
  const texts = below.filter(isYoloLabelFile);
  const sorted = texts.filter((path) => path.slice(folder.length).includes("/labels/"));
  const lists = [
    ...below.filter((path) => NAME_LISTS.includes(posix.basename(path))),
    ...NAME_LISTS.map((name) => posix.join(folder, "..", name)),
  ];
  const list = await firstThere(lists, files);
  let names = list === undefined ? undefined : await namesInList(list, files);
  const config = await firstThere([posix.join(folder, "../data.yaml")], files);
  if (!names && config)
    names = await namesIn((await readConfig(config, files)).names, config, files);
  return { names, namedIn: list ?? config, files: sorted.length > 0 ? sorted : texts };
}

export async function isYoloConfig(path: string, files: LabelFiles): Promise<boolean> {
  return /\.ya?ml$/i.test(path) && /^["']?names["']?\s*:/m.test(await files.text(path));
}

async function readConfig(path: string, files: LabelFiles): Promise<Record<string, unknown>> {
  // As text throughout, so that classes such as `no` and `007` keep their names.
  const document = parseDocument(await files.text(path), { schema: "failsafe", uniqueKeys: false });
  const [error] = document.errors;
  if (error) {
    throw badLabels(
      `${shown(path)}, line ${error.linePos?.[0].line ?? 1}`,
      `it is not valid YAML (${error.message.replace(/ at line .*/s, "")})`,
      "Mend that line.",
    );
  }
  const config: unknown = document.toJS();
  if (isMapping(config) && (config.names || config.nc)) return config;
  throw badLabels(
    shown(path),
    "it has no `names`",
    "Name the data.yaml of a YOLO dataset, which lists its classes.",
  );
}

async function namesIn(
  names: unknown,
  path: string,
  files: LabelFiles,
): Promise<Map<number, string> | undefined> {
  if (names === undefined) return undefined;
  if (typeof names === "string") {
    const list = await firstThere(readingsOf(normalisePath(names), posix.dirname(path)), files);
    if (list !== undefined) return namesInList(list, files);
  }
  const entries = typeof names === "object" && names !== null ? Object.entries(names) : [];
  if (
    entries.length > 0 &&
    entries.every(([key, name]) => /^\d+$/.test(key) && typeof name === "string")
  ) {
    return new Map(entries.map(([key, name]) => [Number(key), name.trim()]));
  }
  throw badLabels(
    shown(path),
    "`names` is not a list of classes",
    "Write it as [person, bicycle], or as { 0: person, 1: bicycle }.",
  );
}

async function namesInList(path: string, files: LabelFiles): Promise<Map<number, string>> {
  const lines = (await files.text(path)).trim().split(/\r\n?|\n/);
  return new Map(lines.map((name, number) => [number, name.trim()]));
}

/** A split is a folder of images, or a file that lists them. */
async function labelFoldersOf(
  split: string,
  roots: readonly string[],
  files: LabelFiles,
): Promise<string[]> {
  const readings = roots.flatMap((root) => readingsOf(split, root));
  if (!/\.txt$/i.test(split)) {
    const folder = await firstThere(readings.map(labelFolderOf), files);
    return folder === undefined ? [] : [folder];
  }
  const list = await firstThere(readings, files);
  if (list === undefined) return [];
  const lines = (await files.text(list)).split(/\r\n?|\n/).filter((line) => line.includes("."));
  const found: string[] = [];
  for (const folder of new Set(lines.map((line) => posix.dirname(normalisePath(line.trim()))))) {
    found.push(...(await labelFoldersOf(`${folder}/`, [posix.dirname(list)], files)));
  }
  return found;
}

/** The path as it stands, then ever shorter endings of it. Roboflow starts each with a needless `../`. */
function readingsOf(path: string, root: string): string[] {
  const parts = path.split("/").filter((part) => !["", ".", ".."].includes(part));
  const endings = parts.map((_, from) => posix.join(root, ...parts.slice(from)));
  const stated = /^(\/|[a-z]:)/i.test(path) ? path : posix.join(root, path);
  // A copy of a dataset is about its own files, also where the original is still there.
  const [whole = stated, ...shorter] = endings;
  const readings = path.startsWith("/")
    ? [...endings.slice(0, -1), stated, ...endings]
    : [whole, stated, ...shorter];
  return readings.map((reading) => reading.replace(/(?<=.)\/+$/, ""));
}

function labelFolderOf(imageFolder: string): string {
  return imageFolder.replace(/^(.*\/)images(?=\/|$)/, "$1labels");
}

async function labelsBelow(folders: readonly string[], files: LabelFiles): Promise<string[]> {
  const outermost = folders.filter((one) => !folders.some((outer) => one.startsWith(`${outer}/`)));
  const found = await Promise.all(outermost.map((folder) => files.below(folder)));
  return found.flat().filter(isYoloLabelFile);
}

async function firstThere(
  paths: readonly string[],
  files: LabelFiles,
): Promise<string | undefined> {
  for (const path of paths) if (await files.kindOf(path)) return path;
  return undefined;
}
