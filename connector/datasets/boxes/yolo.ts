import { posix } from "node:path";
import { quote } from "../../phrases.ts";
import { type LabelFiles, shown } from "./label-files.ts";
import { badLabels, boundsOf, type Drawing, type DrawnBox, type Scene } from "./scene.ts";

/** Text files that lie among label files, and are none. */
const NO_LABELS =
  /\/(classes|_?darknet|labels?|names|obj|notes|readme[^/]*|licen[cs]e[^/]*|requirements|(train|val|valid|test|trainval)(-dev)?(20\d\d)?)\.txt$/i;
/** Beyond this, a number is a count of pixels and not a box over the edge. */
const LARGEST_SHARE = 2;

export interface YoloLayout {
  /** By number. Left out: classes go by their numbers. */
  readonly names?: ReadonlyMap<number, string> | undefined;
  /** Whether the box is followed by the points of a pose. */
  readonly hasKeypoints?: boolean;
  readonly files: readonly string[];
  /** The file that has the names. */
  readonly namedIn?: string | undefined;
}

export function isYoloLabelFile(path: string): boolean {
  return /\.txt$/i.test(path) && !NO_LABELS.test(path);
}

/** One file for each image, and in it one line for each box or polygon, in shares of the image. */
export async function readYolo(layout: YoloLayout, files: LabelFiles): Promise<Drawing> {
  const classes = new Set(layout.names?.values());
  let hasScores = false;
  const scenes = await files.eachText(layout.files, (text, path): Scene => {
    const boxes: DrawnBox[] = [];
    for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
      const words = wordsOf(line);
      if (words.length === 0) continue;
      const box = boxOf(words, index + 1, layout, path);
      hasScores ||= !layout.hasKeypoints && words.length % 2 === 0;
      classes.add(box.class);
      boxes.push(box);
    }
    const stem = path.slice(0, -".txt".length);
    const names = [...new Set([stem.replace(/^(.*\/)labels\//, "$1images/"), stem])];
    return { names, origin: shown(path), batch: posix.dirname(path), unit: "shares", boxes };
  });
  return {
    scenes,
    classes: [...classes],
    hasScores,
    places: layout.namedIn ? [layout.namedIn] : [],
  };
}

function wordsOf(line: string): string[] {
  const text = line.replace(/#.*/, "").trim();
  if (text === "") return [];
  // Commas are decimal marks where spaces part the numbers, and otherwise part them.
  return /\d\s+[-\d.]/.test(text) ? text.replaceAll(",", ".").split(/\s+/) : text.split(/[,\s]+/);
}

function boxOf(words: string[], line: number, layout: YoloLayout, path: string): DrawnBox {
  const refuse = (problem: string, remedy: string): never => {
    throw badLabels(`${shown(path)}, line ${line}`, problem, remedy);
  };
  const [number = 0, ...numbers] = words.map(Number);
  const stray = words.find((word) => !Number.isFinite(Number(word)));
  if (stray !== undefined || numbers.length < 4 || !Number.isInteger(number) || number < 0) {
    refuse(
      stray === undefined ? `${quote(words.join(" "))} is no box` : `${quote(stray)} is no number`,
      "A YOLO line is the number of a class, then centre x, centre y, width and height, or the points of a polygon.",
    );
  }
  const name = layout.names ? layout.names.get(number) : String(number);
  if (name === undefined) {
    return refuse(
      `class ${number} has no name; the list of names has ${layout.names?.size}, counted from 0`,
      "Check that the names and the label files belong together.",
    );
  }
  const isBox = layout.hasKeypoints || numbers.length < 6;
  // An odd number out is a model's score.
  const points = numbers.slice(0, isBox ? 4 : numbers.length - (numbers.length % 2));
  if (points.some((value) => Math.abs(value) > LARGEST_SHARE)) {
    refuse(
      "the coordinates are not between 0 and 1",
      "Divide pixels by the image's width and height. Files with keypoints need kpt_shape in data.yaml.",
    );
  }
  const [middle = 0, centre = 0, across = 0, down = 0] = points;
  const { x, y, width, height } = isBox
    ? { x: middle - across / 2, y: centre - down / 2, width: across, height: down }
    : boundsOf(points);
  return { x, y, width, height, class: name, ref: line };
}
