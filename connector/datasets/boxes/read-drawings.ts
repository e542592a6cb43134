import { posix, relative } from "node:path";
import { UserError } from "../../errors.ts";
import { checkPath } from "../access.ts";
import type { OpenOptions } from "../dataset.ts";
import { normalisePath } from "../image-names.ts";
import { CocoReader } from "./coco.ts";
import { ExportReader } from "./exported-tasks.ts";
import { eachEntry } from "./json-stream.ts";
import { type LabelFiles, shown } from "./label-files.ts";
import type { BoxSource, Drawing } from "./scene.ts";
import { readVoc } from "./voc.ts";
import { isYoloLabelFile, readYolo } from "./yolo.ts";
import { isYoloConfig, layoutOfConfig, layoutOfFolder } from "./yolo-layout.ts";

const FORMATS =
  "Set dataset.boxes.from to a YOLO data.yaml, a COCO file, a Label Studio export, or a folder of Pascal VOC or YOLO files.";

export interface Whereabouts extends OpenOptions {
  readonly files: LabelFiles;
  /** The audit file's folder. */
  readonly directory: string;
  /** Where the ids of the images start from. */
  readonly imageRoot: string | undefined;
  readonly imageField: string | undefined;
}

/** Reads a file or folder of labels. Of a folder that has them in several formats, one is read. */
export async function readDrawings(from: string, where: Whereabouts): Promise<Drawing[]> {
  const { files, imageRoot } = where;
  const path = await find(from, where);
  const isFile = (await files.kindOf(path)) === "file";
  if (isFile && /\.(txt|names|labels|data)$/i.test(path)) {
    // Darknet's list of classes or of images stands for the folder that it is in.
    const folder = posix.dirname(path);
    const layout = await layoutOfFolder(folder, [path, ...(await files.below(folder))], files);
    return [named(await readYolo(layout, files), "YOLO", path)];
  }
  const below = isFile ? [path] : await files.below(path);
  const ending = (pattern: RegExp): string[] => below.filter((file) => pattern.test(file));

  const configs: string[] = [];
  for (const file of ending(/\.ya?ml$/i)) {
    if (isFile || (await isYoloConfig(file, files))) configs.push(file);
  }
  const hasTexts = isFile || below.some(isYoloLabelFile);
  if (configs.length > 0 && hasTexts) {
    // Each dataset in the folder has its own numbers for the classes.
    const firsts = configs.filter(
      (file, at) =>
        !configs.slice(0, at).some((other) => posix.dirname(other) === posix.dirname(file)),
    );
    const drawings: Drawing[] = [];
    for (const config of firsts) {
      const layout = await layoutOfConfig(config, files, imageRoot);
      drawings.push(named(await readYolo(layout, files), "YOLO", config));
    }
    return drawings;
  }
  const voc = await readVoc(ending(/\.xml$/i), files);
  const [folder = path, another] = new Set(ending(/\.xml$/i).map((file) => posix.dirname(file)));
  if (voc) return [named(voc, "Pascal VOC", isFile || another ? path : folder)];
  // Beside these, COCO ships the same people with keypoints, and captions.
  const instances = ending(/\/instances_[^/]*\.json(\.gz)?$/i);
  const lists = isFile ? below : instances.length > 0 ? instances : ending(/\.json(\.gz)?$/i);
  const drawings: Drawing[] = [];
  for (const file of lists) drawings.push(...(await readJson(file, where)));
  if (drawings.length > 0) return drawings;
  if (!isFile && hasTexts) {
    return [named(await readYolo(await layoutOfFolder(path, below, files), files), "YOLO", path)];
  }
  throw new UserError("no-boxes", `${shown(path)} holds no boxes in a known format.`, FORMATS);
}

async function readJson(path: string, { files, imageField }: Whereabouts): Promise<Drawing[]> {
  const readers = [new CocoReader(path), new ExportReader(shown(path), imageField)];
  await eachEntry(await files.bytesOf(path), (entry) => {
    for (const reader of readers) reader.add(entry);
  });
  return readers.flatMap((reader) => {
    const drawing = reader.finish();
    return drawing
      ? named(drawing, reader instanceof CocoReader ? "COCO" : "Label Studio", path)
      : [];
  });
}

function named(drawing: Drawing, format: BoxSource["format"], path: string): Drawing {
  return { ...drawing, sources: [{ format, from: shown(path) }] };
}

/** A path starts from the audit file, or else from the dataset, which may be an archive or a bucket. */
async function find(from: string, where: Whereabouts): Promise<string> {
  const { files, directory, imageRoot, access } = where;
  const path = await files.reach(from);
  if (await files.kindOf(path)) return path;
  if (!from.startsWith("s3://")) {
    const typed = normalisePath(relative(directory, from));
    const within = imageRoot === undefined ? undefined : posix.join(imageRoot, typed);
    if (within !== undefined && (await files.kindOf(within))) return within;
    // An archive often wraps everything in one folder.
    const all = imageRoot === undefined ? [] : await files.below(imageRoot);
    const ends = all.map((file) => `${file}/`.indexOf(`/${typed}/`, imageRoot?.length));
    const [only, another] = new Set(
      all.flatMap((file, at) =>
        (ends[at] ?? -1) < 0 ? [] : `${file.slice(0, ends[at])}/${typed}`,
      ),
    );
    if (only !== undefined && another === undefined) return only;
    checkPath(from, access);
  }
  throw new UserError(
    "file-not-found",
    `${from}, which dataset.boxes.from names, does not exist.`,
    "Check the path. It starts from the folder of the audit file, or from the dataset.",
  );
}
