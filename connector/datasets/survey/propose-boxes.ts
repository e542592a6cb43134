import { readdir } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { UserError } from "../../errors.ts";
import { formatCount, formatNumber } from "../../format.ts";
import type { Audit, DatasetSource } from "../../model/audit.ts";
import type { BoxProposal } from "../../model/survey.ts";
import { quote } from "../../phrases.ts";
import { checkPath } from "../access.ts";
import type { Dataset, OpenOptions } from "../dataset.ts";
import { openDataset } from "../open-dataset.ts";
import { foldLabel } from "../spelling.ts";
import { isSplit } from "../subject-folders.ts";

const PEOPLE = /^(persons?|people|humans?|pedestrians?|m[ae]n|wom[ae]n|child|riders?|cyclists?)$/i;
const IMAGE_FOLDER = /^(images?|JPEGImages)$/i;
const CLASSES_SHOWN = 8;

/** The boxes that the source names, or has, or that lie beside it where their format puts them. */
export async function proposeBoxes(
  audit: Audit,
  source: DatasetSource,
  options: OpenOptions,
): Promise<BoxProposal | undefined> {
  const places = source.boxes?.from
    ? [source.boxes.from]
    : [undefined, ...(await placesBeside(source, options)).map((path) => [path])];
  for (const from of places) {
    try {
      const dataset = { ...source, boxes: { from } };
      const opened = await openDataset({ ...audit, dataset }, { ...options, warn: () => {} });
      opened.close();
      return proposalFor(opened);
    } catch (error) {
      if (!(error instanceof UserError) || source.boxes?.from) throw error;
      if (error.code === "malformed-boxes") {
        options.warn?.(`If the dataset has boxes, they cannot be read. ${error.message}`);
      }
    }
  }
  return undefined;
}

function proposalFor({ images, boxClasses, boxSources = [] }: Dataset): BoxProposal {
  // `Car` and `car` are one class to `dataset.boxes.classes`.
  const counts = new Map<string, [name: string, count: number]>();
  for (const [name, count] of boxClasses ?? []) {
    const [first, earlier] = counts.get(foldLabel(name)) ?? [name, 0];
    counts.set(foldLabel(name), [first, earlier + count]);
  }
  const sorted = [...counts.values()].filter(([name]) => name !== "").sort(([, a], [, b]) => b - a);
  const classes = sorted.map(([name]) => name);
  const shown = sorted
    .slice(0, CLASSES_SHOWN)
    .map(([name, n]) => `${quote(name)} (${formatNumber(n)})`);
  const more = classes.length - shown.length;
  const formats = [...new Set(boxSources.map(({ format }) => format))].join(" and ");
  return {
    text: `${formatCount(images.length, "box")} in ${formats} labels${shown.length > 0 ? `, of ${formatCount(classes.length, "class")}: ${shown.join(", ")}` : ""}${more > 0 ? ` and ${formatNumber(more)} more` : ""}.`,
    from: [...new Set(boxSources.flatMap(({ from }) => from ?? []))],
    classes,
    people: classes.filter((name) => PEOPLE.test(name)),
  };
}

/** For `images`, `images/train`, `train/images` and `val2017`: the labels of the dataset around. */
async function placesBeside(source: DatasetSource, { access }: OpenOptions): Promise<string[]> {
  if (!("folder" in source)) return [];
  const isPart = (path: string): boolean =>
    IMAGE_FOLDER.test(basename(path)) || isSplit(basename(path));
  const places: string[] = [];
  for (let path = source.folder, up = 0; up < 2 && isPart(path); path = dirname(path), up++) {
    const home = dirname(path);
    const names = await Promise.resolve()
      .then(() => readdir(checkPath(home, access)))
      .catch((): string[] => []);
    const kinds = [/^(data(set)?|config|coco.*)\.ya?ml$/i, /^(annotations|labels|result\.json)$/i];
    places.unshift(...names.filter((name) => kinds[0]?.test(name)).map((name) => join(home, name)));
    places.push(...names.filter((name) => kinds[1]?.test(name)).map((name) => join(home, name)));
  }
  return places;
}
