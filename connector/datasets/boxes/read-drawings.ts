import { posix, relative } from "node:path";
import { UserError } from "../../errors.ts";
import { checkPath } from "../access.ts";
import type { OpenOptions } from "../dataset.ts";
import { normalisePath } from "../image-names.ts";
import { type LabelFiles, shown } from "./label-files.ts";
import type { Drawing } from "./scene.ts";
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
}

/** Reads a file or folder of labels, in whichever format it turns out to have. */
export async function readDrawings(from: string, where: Whereabouts): Promise<Drawing[]> {
  const { files, imageRoot } = where;
  const path = await find(from, where);
  const below = (await files.kindOf(path)) === "file" ? [path] : await files.below(path);
  const configs: string[] = [];
  for (const file of below) {
    if (file === path ? /\.ya?ml$/i.test(file) : await isYoloConfig(file, files))
      configs.push(file);
  }
  const [config] = configs.sort((a, b) => a.split("/").length - b.split("/").length);
  if (config) return [await readYolo(await layoutOfConfig(config, files, imageRoot), files)];
  if (below[0] !== path && below.some(isYoloLabelFile)) {
    return [await readYolo(await layoutOfFolder(path, below, files), files)];
  }
  throw new UserError("no-boxes", `${shown(path)} holds no boxes in a known format.`, FORMATS);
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
