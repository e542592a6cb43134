import { posix } from "node:path";
import { XMLParser, XMLValidator } from "fast-xml-parser";
import { messageOf } from "../../errors.ts";
import { isMapping } from "../../is-mapping.ts";
import { normalisePath } from "../image-names.ts";
import { parseDecimal } from "../spelling.ts";
import { type LabelFiles, shown } from "./label-files.ts";
import {
  badLabels,
  boundsOf,
  type Drawing,
  type DrawnBox,
  FieldPool,
  type Scene,
  sizeOf,
} from "./scene.ts";

const CORNERS = ["xmin", "ymin", "xmax", "ymax"];
const PARSER = new XMLParser({
  parseTagValue: false,
  htmlEntities: true,
  transformTagName: (name) => name.toLowerCase(),
});

type Data = Record<string, unknown>;

/** One XML file for each image. Undefined if none of the files is Pascal VOC. */
export async function readVoc(
  paths: readonly string[],
  files: LabelFiles,
): Promise<Drawing | undefined> {
  const pool = new FieldPool();
  const found = await files.eachText(paths, (text, path) => sceneOf(text, path, pool));
  const scenes = found.filter((scene) => scene !== undefined);
  const classes = new Set(scenes.flatMap(({ boxes }) => boxes.map((box) => box.class)));
  return scenes.length > 0 ? { scenes, classes: [...classes] } : undefined;
}

function sceneOf(text: string, path: string, pool: FieldPool): Scene | undefined {
  // Other XML lies beside images too. What is left of a file that is cut off may be anything.
  if (/<\/\w[^<>]*>\s*$/.test(text.slice(-200)) && !/<annotation[\s>]/i.test(text))
    return undefined;
  const root = parse(text, path).annotation;
  if (root === undefined) return undefined;
  const { filename, size, object } = isMapping(root) ? root : ({} as Data);
  const boxes = listOf(object).map((one, at) => boxOf(one, at + 1, path, pool));
  // Tools go by the file's own name. The one inside is often from before a renaming.
  const stem = path.slice(0, -".xml".length);
  const beside = (folder: string): string =>
    stem.replace(/^(.*\/)(annotations?|labels|xmls?)\//i, `$1${folder}/`);
  const inside =
    typeof filename === "string" && filename !== "" ? normalisePath(filename) : undefined;
  const names = [...new Set([stem, beside("JPEGImages"), beside("images")])];
  const isSame = inside !== undefined && posix.parse(inside).name === posix.basename(stem);
  return {
    names: isSame ? names.map((name) => name + posix.extname(inside)) : names,
    otherName: isSame ? undefined : inside,
    origin: shown(path),
    batch: posix.dirname(path),
    unit: "pixels",
    size: isMapping(size) ? sizeOf(size.width, size.height) : undefined,
    boxes,
  };
}

function parse(text: string, path: string): Data {
  // Scripts that fill in a template leave the & of a name as it is.
  const xml = text.trim().replace(/&(?!#?\w+;)/g, "&amp;");
  const verdict = XMLValidator.validate(xml);
  try {
    if (verdict === true) return PARSER.parse(xml);
  } catch (error) {
    throw badLabels(
      shown(path),
      `it cannot be read as XML (${messageOf(error)})`,
      "Export it again.",
    );
  }
  const { line, msg } = verdict.err;
  const problem = `it is not valid XML (${msg.replace(/\s+/g, " ").replace(/\.$/, "").slice(0, 120)})`;
  throw badLabels(`${shown(path)}, line ${line}`, problem, "Mend it, or export it again.");
}

/** The `part`s of an object, such as its head, are not objects. */
function boxOf(object: Data, number: number, path: string, pool: FieldPool): DrawnBox {
  const { name, bndbox, polygon, attributes, ...others } = object;
  const [corners, another] = listOf(bndbox);
  const points = corners
    ? CORNERS.map((key) => corners[key])
    : Object.entries(isMapping(polygon) ? polygon : {}).flatMap(([key, value]) =>
        /^[xy]\d+$/.test(key) ? [value] : [],
      );
  const numbers = points.map((text) => (typeof text === "string" && parseDecimal(text)) ?? false);
  const known = numbers.filter((value) => value !== false);
  const hasName = typeof name === "string" && name !== "";
  if (!hasName || another || known.length < Math.max(numbers.length, 4)) {
    throw badLabels(
      `${shown(path)}, object ${number}`,
      !hasName
        ? "it has no name"
        : another
          ? "it has several boxes"
          : "its box is not four numbers",
      "Each object needs a name, and one bndbox with xmin, ymin, xmax and ymax.",
    );
  }
  // CVAT lists attributes by name and value.
  const listed = listOf(isMapping(attributes) ? attributes.attribute : undefined);
  const fields = pool.of([
    ...Object.entries(others).filter(([, value]) => typeof value === "string"),
    ...listed.map((one) => [String(one.name), one.value] as const),
  ]);
  const { x, y, width, height } = boundsOf(known);
  return { x, y, width, height, class: name, ref: number, fields };
}

function listOf(value: unknown): Data[] {
  return [value].flat().filter(isMapping);
}
