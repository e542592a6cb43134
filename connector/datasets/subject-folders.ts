import { UserError } from "../errors.ts";
import { quote } from "../phrases.ts";
import type { Warn } from "./table.ts";

/** One subject may have a folder in each of these. */
const SPLIT = /^(train(ing)?|val(id(ation)?)?|dev|test(ing)?|eval|query|gallery)[_-]?\d*$/i;

export function isSplit(folder: string): boolean {
  return SPLIT.test(folder);
}

/** 2 for `folder 2`, 0 for `folder`, and undefined for the name of any other field. */
export function folderLevel(field: string): number | undefined {
  const match = /^folder(?: +([1-9]\d?))?$/i.exec(field);
  return match ? Number(match[1] ?? 0) : undefined;
}

/** Outermost first. An archive counts as a folder, and a URL's host or a task's number does not. */
export function foldersOf(image: string): string[] {
  return image
    .replace(/^[a-z][a-z\d+.-]*:\/\/[^/]*|^task-\d+\//i, "")
    .split("/")
    .slice(0, -1)
    .filter(Boolean)
    .map((name) => name.replace(/\.(zip|tar|parquet)$/i, ""));
}

/** The levels, from 1, at which images lie in different folders, other than train and test. */
export function tellingLevels(images: readonly string[]): number[] {
  const levels: Set<string>[] = [];
  for (const path of new Set(images.map((image) => image.replace(/[^/]*$/, "")))) {
    for (const [index, name] of foldersOf(path).entries()) {
      levels[index] ??= new Set();
      levels[index].add(name);
    }
  }
  return levels.flatMap((names, index) =>
    names.size > 1 && ![...names].every(isSplit) ? index + 1 : [],
  );
}

/** By image, the name of its subject's folder. Empty where it has none. */
export function subjectFolders(
  images: readonly string[],
  field: string,
  warn: Warn,
): Map<string, string> {
  const level = folderLevel(field) || soleLevel(images);
  const names = new Map<string, string>();
  const firsts = new Map<string, { image: string; parent: string }>();
  let namesakes: string[] | undefined;
  for (const image of images) {
    const folders = foldersOf(image);
    const name = folders[level - 1] ?? "";
    names.set(image, name);
    const parent = folders
      .slice(0, level - 1)
      .filter((folder) => !isSplit(folder))
      .join("/");
    const first = firsts.get(name);
    if (!first) firsts.set(name, { image, parent });
    else if (name !== "" && first.parent !== parent) namesakes ??= [first.image, image];
  }
  if (namesakes) {
    warn(
      `Folders of one name are one subject wherever they lie, as those of ${namesakes.map(quote).join(" and ")}. If those are different subjects, rename the folders, or name the subjects in a manifest.`,
    );
  }
  return names;
}

/** In patient/visit/1.jpg, a guess could count visits. */
function soleLevel(images: readonly string[]): number {
  const levels = tellingLevels(images);
  const [only, another] = levels;
  if (only !== undefined && another === undefined) return only;
  throw new UserError(
    "invalid-subject",
    only === undefined
      ? "dataset.subject is `folder`, but no folders tell the images apart."
      : "dataset.subject is `folder`, but the images lie in folders at several levels.",
    only === undefined
      ? "Give each subject a folder, or name the subjects in a manifest's column."
      : `Say which names the subject, counting from the left of an image's path: ${levels.map((level) => `\`subject: folder ${level}\``).join(" or ")}.`,
  );
}
