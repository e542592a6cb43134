// Three scenes, and the same boxes in each format.
import { parseAudit } from "../../../connector/audit-file/audit-file.ts";
import { openDataset } from "../../../connector/datasets/open-dataset.ts";
import { solid } from "../../imaging/pixels.ts";
import { scratchFolder } from "../../support/scratch.ts";

export const PICTURE = await solid([90, 120, 150], 400, 200).jpeg().toBuffer();
export const CLASSES = ["person", "bicycle"];
/** Class, left, top, width and height, in pixels. */
export type Drawn = [string, number, number, number, number];
export const SCENES: Record<string, Drawn[]> = {
  a: [
    ["person", 40, 20, 80, 100],
    ["bicycle", 200, 100, 100, 50],
  ],
  "b é": [["person", 0, 0, 400, 200]],
  c: [],
};
export const idsIn = (folder = "") =>
  [
    "a.jpg#xywh=percent:10,10,20,50",
    "a.jpg#xywh=percent:50,50,25,25",
    "b é.jpg#xywh=percent:0,0,100,100",
  ].map((id) => folder + id);

const eachScene = (name: (stem: string) => string, write) =>
  Object.fromEntries(
    Object.entries(SCENES).map(([stem, boxes]) => [name(stem), write(boxes, stem)]),
  );

export const images = (folder: string) =>
  eachScene(
    (stem) => `${folder}${stem}.jpg`,
    () => PICTURE,
  );
export const yoloFiles = (folder: string) => eachScene((stem) => `${folder}${stem}.txt`, yolo);
export const vocFiles = (folder: string) =>
  eachScene(
    (stem) => `${folder}${stem}.xml`,
    (boxes, stem) => voc(boxes, stem),
  );

export function yolo(boxes: Drawn[]) {
  const line = ([name, x, y, width, height]: Drawn) =>
    `${CLASSES.indexOf(name)} ${(x + width / 2) / 400} ${(y + height / 2) / 200} ${width / 400} ${height / 200}\n`;
  return boxes.map(line).join("");
}

export function voc(boxes: Drawn[], stem: string, [width, height] = [400, 200]) {
  const objects = boxes.map(
    ([name, x, y, w, h]) =>
      `<object><name>${name}</name><bndbox><xmin>${x}</xmin><ymin>${y}</ymin><xmax>${x + w}</xmax><ymax>${y + h}</ymax></bndbox></object>`,
  );
  return `<annotation><filename>${stem}.jpg</filename><size><width>${width}</width><height>${height}</height></size>\n${objects.join("\n")}</annotation>`;
}

export function coco(scenes = SCENES, [width, height] = [400, 200]) {
  const entries = Object.entries(scenes);
  return {
    images: entries.map(([stem], id) => ({ id, file_name: `${stem}.jpg`, width, height })),
    annotations: entries
      .flatMap(([, boxes], image_id) =>
        boxes.map(([name, ...bbox]) => ({
          image_id,
          category_id: CLASSES.indexOf(name) + 1,
          bbox,
        })),
      )
      .map((one, at): Record<string, unknown> => ({ id: 100 + at, ...one })),
    categories: CLASSES.map((name, at) => ({ id: at + 1, name })),
  };
}

export function rectangle([name, x, y, width, height]: Drawn, id: string, rotation = 0) {
  const value = { x: x / 4, y: y / 2, width: width / 4, height: height / 2, rotation };
  return {
    ...{ id, from_name: "label", to_name: "picture", type: "rectanglelabels" },
    ...{ original_width: 400, original_height: 200, value: { ...value, rectanglelabels: [name] } },
  };
}

export function tasks(address: (stem: string) => string) {
  return Object.entries(SCENES).map(([stem, boxes], id) => ({
    id: id + 1,
    data: { image: address(stem) },
    annotations: [{ result: boxes.map((box, at) => rectangle(box, `r${at}`)) }],
  }));
}

/** Objects are written as JSON. */
export function folderOf(files: Record<string, unknown>) {
  const asFile = (one) =>
    typeof one === "string" || Buffer.isBuffer(one) ? one : JSON.stringify(one);
  return scratchFolder(
    Object.fromEntries(Object.entries(files).map(([name, one]) => [name, asFile(one)])),
  );
}

export async function openBoxes(
  files: Record<string, unknown> | string,
  dataset: object,
  { attributes = { age: ["young", "old"] } as object, ...options } = {},
) {
  const folder = typeof files === "string" ? files : folderOf(files);
  const warnings: string[] = [];
  const audit = parseAudit({ dataset, attributes }, folder, options.access);
  const opened = await openDataset(audit, {
    warn: (text) => warnings.push(text),
    env: {},
    ...options,
  });
  const said = opened.omissions.map(({ kind, text }) => `${kind}: ${text}`).join("\n");
  return { ...opened, folder, warnings, said, known: Object.fromEntries(opened.known ?? []) };
}
