import { posix } from "node:path";
import { getOrCreate } from "../../engine/collections.ts";
import { isMapping } from "../../is-mapping.ts";
import { quote } from "../../phrases.ts";
import { normalisePath } from "../image-names.ts";
import { isUrl, withoutSecrets } from "../urls.ts";
import { type JsonEntry, parseEntry, placeOf } from "./json-stream.ts";
import { shown } from "./label-files.ts";
import {
  badLabels,
  boundsOf,
  type Drawing,
  type DrawnBox,
  FieldPool,
  numberOf,
  type Scene,
  sizeOf,
} from "./scene.ts";

/** Nine tenths of a real file, and not needed where there is a box. */
const POLYGONS = /"segmentation":\s*\[\[[^"]*\]\]/;
const SPLIT = /(?:^|[_.-])((?:train|val(?:id(?:ation)?)?|test(?:-dev)?)(?:_?\d+)?)(?=[_.-])/i;
const OWN_KEYS = new Set(
  "id image_id category_id bbox segmentation area iscrowd keypoints num_keypoints ignore score bbox_mode".split(
    " ",
  ),
);

type Data = Record<string, unknown>;
type Id = string | number;
type Unnamed = { -readonly [Key in keyof DrawnBox]: DrawnBox[Key] };

/** Takes the entries of a COCO file, whose three lists may come in any order. */
export class CocoReader {
  readonly #path: string;
  readonly #file: string;
  readonly #images = new Map<Id, { name: string; url: string | undefined; size: Scene["size"] }>();
  /** By image. Until the end, `class` holds the category's id. */
  readonly #boxes = new Map<Id, Unnamed[]>();
  readonly #categories = new Map<string, string>();
  /** By each category's id as it is written: that as a text, and the first entry that has it. */
  readonly #used = new Map<unknown, { id: string; place: string }>();
  readonly #fields = new FieldPool();
  #boxless: string | undefined;
  #boxlessCount = 0;
  #hasScores = false;

  constructor(path: string) {
    this.#path = path;
    this.#file = shown(path);
  }

  add(entry: JsonEntry): void {
    if (entry.list === "annotations") this.#addAnnotation(entry);
    else if (entry.list === "images") this.#addImage(parseEntry(this.#file, entry), entry);
    else if (entry.list === "categories") this.#addCategory(parseEntry(this.#file, entry), entry);
  }

  /** Undefined if it has no boxes: it may be a file of captions, or no COCO file. */
  finish(): Drawing | undefined {
    if (this.#boxes.size === 0) return undefined;
    if (this.#boxless !== undefined) {
      throw badLabels(
        this.#boxless,
        `it has neither a bbox of four numbers nor a polygon${this.#boxlessCount > 1 ? `, nor have ${this.#boxlessCount - 1} more` : ""}`,
        "Give each annotation a bbox, as [left, top, width, height] in pixels, or remove it.",
      );
    }
    for (const { id, place } of this.#used.values()) {
      if (this.#categories.has(id) || this.#categories.size === 0) continue;
      const remedy = "Add that category, or correct the category_id.";
      throw badLabels(place, `its category_id, ${quote(id)}, is not among the categories`, remedy);
    }
    const scenes = [...this.#images].map(([id, { name, url, size }]): Scene => {
      const names = url === undefined ? this.#pathsOf(name) : [...this.#pathsOf(name), url];
      const boxes = this.#boxes.get(id) ?? [];
      return {
        names,
        origin: withoutSecrets(name),
        batch: this.#path,
        unit: "pixels",
        size,
        boxes,
      };
    });
    for (const [id, boxes] of this.#boxes) {
      for (const box of boxes) box.class = this.#categories.get(box.class) ?? box.class;
      if (this.#images.has(id)) continue;
      scenes.push({ names: [], origin: `image_id ${id}`, unit: "pixels", boxes });
    }
    const named = this.#categories.size > 0;
    const classes = named
      ? this.#categories.values()
      : [...this.#used.values()].map(({ id }) => id);
    return { scenes, classes: [...new Set(classes)], hasScores: this.#hasScores };
  }

  #addImage(image: Data, entry: JsonEntry): void {
    const id = idOf(image.id);
    const given = [image.file_name, image.filename, image.path, image.coco_url, image.url]
      .filter((name) => typeof name === "string" && name.trim() !== "")
      .map((name) => normalisePath(String(name).trim()));
    const [name, url] = given;
    if (id === undefined || name === undefined) {
      if (this.#categories.size === 0 && this.#boxes.size === 0 && !("width" in image)) return;
      const problem = `it has no ${id === undefined ? "id" : "file_name"}`;
      throw badLabels(placeOf(this.#file, entry), problem, "Each image needs both.");
    }
    if ((this.#images.get(id)?.name ?? name) !== name) {
      throw badLabels(
        placeOf(this.#file, entry),
        `its id, ${id}, is also that of another image`,
        "Give each image an id of its own. To audit several COCO files, list them in dataset.boxes.from.",
      );
    }
    this.#images.set(id, { name, url, size: sizeOf(image.width, image.height) });
  }

  /** A name starts from the file's own folder, or from that of the split which the file is named for. */
  #pathsOf(name: string): string[] {
    if (isUrl(name) || name.startsWith("/")) return [name];
    const folder = posix.dirname(this.#path);
    const split = SPLIT.exec(posix.basename(this.#path))?.[1];
    const starts = split ? [split, `${split}/images`, folder] : [folder, `${folder}/images`];
    return starts.map((start) => `${start}/${name}`);
  }

  #addCategory({ id, name }: Data, entry: JsonEntry): void {
    const key = String(idOf(id));
    const text = typeof name === "string" || typeof name === "number" ? String(name).trim() : key;
    if ((this.#categories.get(key) ?? text) !== text) {
      const problem = `its id, ${key}, is also that of another category`;
      throw badLabels(placeOf(this.#file, entry), problem, "Give each an id of its own.");
    }
    this.#categories.set(key, text);
  }

  #addAnnotation(entry: JsonEntry): void {
    const { list, number, text } = entry;
    const shortened = { list, number, text: text.replace(POLYGONS, '"segmentation":0') };
    let data = parseEntry(this.#file, shortened);
    if (!bboxOf(data) && data.segmentation === 0) data = parseEntry(this.#file, entry);
    // A panoptic file has one entry for all that is in an image.
    const parts = Array.isArray(data.segments_info) ? data.segments_info.filter(isMapping) : [data];
    for (const part of parts) this.#addBox(part, idOf(data.image_id), entry);
  }

  #addBox(data: Data, image: Id | undefined, entry: JsonEntry): void {
    const place = bboxOf(data) ?? polygonBounds(data.segmentation);
    if (!place) {
      this.#boxless ??= placeOf(this.#file, entry);
      this.#boxlessCount++;
      return;
    }
    if (image === undefined || idOf(data.category_id) === undefined) {
      const problem = `it has no ${image === undefined ? "image_id" : "category_id"}`;
      throw badLabels(placeOf(this.#file, entry), problem, "Each annotation needs both.");
    }
    const category = getOrCreate(this.#used, data.category_id, () => ({
      id: String(idOf(data.category_id)),
      place: placeOf(this.#file, entry),
    }));
    this.#hasScores ||= numberOf(data.score) < 1;
    const { x, y, width, height } = place;
    const ref = typeof data.id === "string" || typeof data.id === "number" ? data.id : "";
    const box: Unnamed = { x, y, width, height, class: category.id, ref };
    if (data.iscrowd === true || numberOf(data.iscrowd) === 1) box.isCrowd = true;
    const fields: [string, unknown][] = [];
    for (const key in data) {
      const value = data[key];
      if (OWN_KEYS.has(key)) continue;
      if (isMapping(value)) fields.push(...Object.entries(value));
      else fields.push([key, value]);
    }
    if (fields.length > 0) box.fields = this.#fields.of(fields);
    getOrCreate(this.#boxes, image, () => []).push(box);
  }
}

/** One list may have 7 where another has "7". */
function idOf(value: unknown): Id | undefined {
  if (typeof value === "number") return value;
  if (typeof value !== "string") return undefined;
  return String(Number(value)) === value ? Number(value) : value;
}

function bboxOf({ bbox, bbox_mode: mode }: Data): ReturnType<typeof boundsOf> | undefined {
  if (!Array.isArray(bbox) || bbox.length !== 4) return undefined;
  const numbers = bbox.map(numberOf);
  if (!numbers.every(Number.isFinite)) return undefined;
  const [x = 0, y = 0, width = 0, height = 0] = numbers;
  // Detectron's mark for two corners.
  return mode === 0 ? boundsOf(numbers) : { x, y, width, height };
}

function polygonBounds(segmentation: unknown): ReturnType<typeof boundsOf> | undefined {
  const points = Array.isArray(segmentation) ? segmentation.flat().map(numberOf) : [];
  return points.length >= 4 && points.every(Number.isFinite) ? boundsOf(points) : undefined;
}
