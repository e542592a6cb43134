import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import sharp from "sharp";
import { describe, expect, it } from "vitest";
import { loadAuditFile, parseAudit } from "../../connector/audit-file/audit-file.ts";
import { openDataset } from "../../connector/datasets/open-dataset.ts";
import { attributesOf } from "../../connector/model/audit.ts";
import { SHIPPED } from "../datasets/shipped.ts";
import { tarOf } from "../support/pack.ts";
import { runCommand } from "../support/run-command.ts";
import { scratchFolder } from "../support/scratch.ts";

const PICTURE = await sharp({
  create: { width: 200, height: 100, channels: 3, background: "teal" },
})
  .jpeg()
  .toBuffer();
const pictures = (...paths) => Object.fromEntries(paths.map((path) => [path, PICTURE]));

/** Runs init, and opens the dataset by what it wrote. */
async function init(files, place, ...flags) {
  const root = scratchFolder(files);
  const file = join(root, "audit.yaml");
  const path = place.startsWith("/") ? place : join(root, place);
  const { stdout } = await runCommand("init", path, "-o", file, ...flags);
  const audit = await loadAuditFile(file);
  const dataset = await openDataset(audit);
  dataset.close();
  const text = readFileSync(file, "utf8");
  const subjects = dataset.subjects && new Set(dataset.subjects.values()).size;
  const attributes = Object.fromEntries(attributesOf(audit).map((one) => [one.name, one.values]));
  return { ...dataset, root, stdout, text, subjects, attributes, keys: audit.dataset };
}

describe("init, with boxes", () => {
  const YOLO = {
    ...pictures("set/images/val/a.jpg", "set/images/val/b.jpg"),
    "set/data.yaml": "val: images/val\nnames: [car, person, dog]",
    "set/labels/val/a.txt": "1 0.3 0.5 0.2 0.4\n1 0.7 0.5 0.2 0.4\n0 0.5 0.5 0.5 0.5",
    "set/labels/val/b.txt": "1 0.3 0.5 0.2 0.4",
  };
  const BOXES = [
    ["person", 10],
    ["person", 60],
    ["person", 110],
    ["car", 150],
  ];
  const COCO = {
    ...pictures("set/val2017/a.jpg"),
    "set/annotations/instances.json": JSON.stringify({
      images: [{ id: 1, file_name: "a.jpg", width: 200, height: 100 }],
      categories: [
        { id: 1, name: "person" },
        { id: 2, name: "car" },
      ],
      annotations: BOXES.map(([name, x], id) => ({
        id,
        image_id: 1,
        category_id: name === "car" ? 2 : 1,
        bbox: [x, 10, 40, 50],
      })),
    }),
  };
  const object = ([name, x]) =>
    `<object><name>${name}</name><bndbox><xmin>${x}</xmin><ymin>10</ymin><xmax>${x + 40}</xmax><ymax>60</ymax></bndbox></object>`;
  const VOC = {
    ...pictures("set/JPEGImages/a.jpg", "set/SegmentationClass/a.png"),
    "set/Annotations/a.xml": `<annotation><filename>a.jpg</filename><size><width>200</width><height>100</height></size>${BOXES.map(object).join("")}</annotation>`,
  };
  const result = BOXES.map(([name, x], id) => ({
    ...{ id: `r${id}`, type: "rectanglelabels", from_name: "label", to_name: "image" },
    ...{ original_width: 200, original_height: 100 },
    value: { x: x / 2, y: 10, width: 20, height: 50, rectanglelabels: [name] },
  }));
  const EXPORT = {
    ...pictures("set/a.jpg"),
    "set/export.json": JSON.stringify([
      { id: 1, data: { image: "a.jpg" }, annotations: [{ id: 1, result }] },
    ]),
  };

  it.each([
    ["YOLO", "set", YOLO],
    ["YOLO", "set/data.yaml", YOLO],
    ["YOLO", "set/images", YOLO],
    ["YOLO", "set/images/val", YOLO],
    ["COCO", "set", COCO],
    ["COCO", "set/val2017", COCO],
    ["COCO", "set/annotations/instances.json", COCO],
    ["Pascal VOC", "set", VOC],
    ["Pascal VOC", "set/JPEGImages", VOC],
    ["Label Studio", "set/export.json", EXPORT],
    ["Label Studio", "set", EXPORT],
  ])("takes the people of %s from %s", async (format, place, files) => {
    const { stdout, keys, images } = await init(files, place);
    expect(stdout).toContain(`4 boxes in ${format} labels, of 2 classes: "person" (3), "car" (1).`);
    expect(stdout).toContain("for the 3 boxes");
    expect(keys.boxes.classes).toEqual(["person"]);
    expect(images).toHaveLength(3);
  });

  it("reads them inside an archive, and takes other classes for an attribute", async () => {
    const files = { ...YOLO, "set/data.yaml": "val: images/val\nnames: [car, bus]" };
    const { attributes, known } = await init(
      { "s.tar": await tarOf(Object.entries(files)) },
      "s.tar",
    );
    expect(attributes).toEqual({ class: ["bus", "car"] });
    expect(known.size).toBe(4);
  });

  it("takes the spellings of a class for one", async () => {
    const files = { ...YOLO, "set/data.yaml": "val: images/val\nnames: [Car, car]" };
    const { stdout, images } = await init(files, "set");
    expect(stdout).toMatch(/of 1 class: "car" \(4\)/i);
    expect(images).toHaveLength(4);
  });

  it("takes no captions for boxes", async () => {
    const files = { ...pictures("a.jpg", "b.jpg"), "a.txt": "A cat", "b.txt": "2 dogs" };
    expect((await init(files, ".")).keys.boxes).toBeUndefined();
  });
});

describe("init, with labels", () => {
  const CLASSES = pictures(
    "train/cat/1.jpg",
    "train/dog/2.jpg",
    "test/cat/3.jpg",
    "test/dog/4.jpg",
  );

  it.each([
    ["python.zip", "class", /12 images in 1 zip file/],
    ["hub", "label", /in 2 parquet files, with the fields .*"label"/],
    ["pages-v1.parquet", "spot", /"spot" holds "dark", "light"/],
    ["webdataset", "spot", /in 2 tar files, with the fields/],
  ])("finds those of %s", async (place, name, said) => {
    const { attributes, known, stdout } = await init({}, join(SHIPPED, place));
    expect(attributes[name]).toEqual(["dark", "light"]);
    expect(known.size).toBe(12);
    expect(stdout).toMatch(said);
  });

  it("takes folders for classes, but not for train and test", async () => {
    const { attributes, known } = await init(CLASSES, ".");
    expect(attributes).toEqual({ class: ["cat", "dog"] });
    expect(known.get("test/dog/4.jpg")).toEqual({ class: "dog" });
  });

  it("maps an attribute only to labels that have all its values", async () => {
    const knownWith = async (values) =>
      (await init(CLASSES, ".", "--attribute", `pet=${values}`)).known;
    expect((await knownWith("Dog,Cat")).size).toBe(4);
    expect(await knownWith("dog,cat,fox")).toBeUndefined();
  });

  it("keeps a name that would break a line within its comment", async () => {
    const files = pictures(
      "a\u2028seed: 9/1.jpg",
      "a\u2028seed: 9/2.jpg",
      "b: #/3.jpg",
      "b: #/4.jpg",
    );
    const { text, root, known } = await init(files, ".");
    expect(parseAudit(text, root).seed).toBe(1);
    expect(known.size).toBe(4);
  });
});

describe("init, with subjects", () => {
  const IMAGES = pictures("1.jpg", "2.jpg", "3.jpg", "4.jpg");
  const table = (header, last = "Bo") =>
    `file_name,${header},sex\n1.jpg,Ann,f\n2.jpg,Ann,f\n3.jpg,Bo,m\n4.jpg,${last},m\n`;

  it.each([
    ["list.csv.gz", { "list.csv.gz": gzipSync(table("Patient ID")) }],
    [".", { "metadata.csv": table("video") }],
  ])("finds them from %s, and repeats no name", async (place, files) => {
    const { subjects, attributes, text, stdout } = await init({ ...IMAGES, ...files }, place);
    expect({ subjects, attributes }).toEqual({ subjects: 2, attributes: { sex: ["f", "m"] } });
    expect(text + stdout).not.toMatch(/\b(Ann|Bo)\b/);
  });

  it.each([
    [table("patient", ""), /cannot be used as it is.*line 5/],
    [table("subject"), /may stand for/],
  ])("only proposes a field that has gaps or a vague name", async (content, said) => {
    const { subjects, stdout, text } = await init({ ...IMAGES, "list.csv": content }, "list.csv");
    expect(subjects).toBeUndefined();
    expect(stdout).toMatch(said);
    expect(text).toMatch(/^ {2}#subject: (patient|subject)$/m);
  });

  it("reads no other table unasked, nor one that lacks images", async () => {
    const files = { ...IMAGES, ...pictures("5.jpg"), "metadata.csv": table("video"), "x.csv": "" };
    const { images, stdout } = await init(files, ".");
    expect(images).toHaveLength(5);
    expect(stdout).toContain('Not read: "metadata.csv", "x.csv".');
  });

  it("finds them in folders, and leaves their masks out", async () => {
    const paths = ["patient01/1", "patient01/2", "patient02/3"];
    const files = pictures(...paths.flatMap((path) => [`${path}.jpg`, `${path}_mask.png`]));
    const { keys, subjects, images } = await init(files, ".");
    expect(keys).toMatchObject({ subject: "folder", exclude: ["*_mask.*"] });
    expect([subjects, images.length]).toEqual([2, 3]);
  });
});
