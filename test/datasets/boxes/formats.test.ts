import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { eachEntry } from "../../../connector/datasets/boxes/json-stream.ts";
import { tarOf } from "../../support/pack.ts";
import { refusalOf } from "../../support/scratch.ts";
import {
  coco,
  folderOf,
  idsIn,
  images,
  openBoxes,
  PICTURE,
  rectangle,
  tasks,
  voc,
  vocFiles,
  yoloFiles,
} from "./scenes.ts";

const NAMES = "names: [person, bicycle]\n";
const YOLO = { ...images("images/val/"), ...yoloFiles("labels/val/") };
const LOOSE = images("images/");
const uploads = tasks((stem) => `/data/upload/3/0a1b2c3d-${encodeURIComponent(stem)}.jpg`);
const from = (path: unknown, folder = "images") => ({ folder, boxes: { from: path } });
const withA = (name: string, content: unknown) => ({
  "images/a.jpg": PICTURE,
  "data.yaml": NAMES,
  [name]: content,
});

describe("gives the same items", () => {
  it.each([
    [
      "YOLO with a missing split",
      { ...YOLO, "data.yaml": `train: images/train\nval: images/val\n${NAMES}` },
      from("data.yaml"),
      "val/",
    ],
    [
      "YOLO with another machine's paths",
      {
        ...images("d/x/images/"),
        ...yoloFiles("d/x/labels/"),
        "d/data.yaml": `path: C:\\Users\\kim\\d\nval: /content/d/x/images\nnames:\n  0: person\n  1: bicycle`,
      },
      from("d/data.yaml", "d/x/images"),
      "",
    ],
    [
      "YOLO with its path elsewhere",
      {
        ...images("sets/s/images/v/"),
        ...yoloFiles("sets/s/labels/v/"),
        "code/s.yaml": `path: ../sets/s\nval: [images/v]\n${NAMES}`,
      },
      from("code/s.yaml", "sets/s"),
      "images/v/",
    ],
    [
      "YOLO as Roboflow has it",
      {
        ...images("d/valid/images/"),
        ...yoloFiles("d/valid/labels/"),
        "d/README.roboflow.txt": "Hello",
        "d/data.yaml": `val: ../valid/images\nnc: 2\n${NAMES}`,
      },
      { folder: "d", boxes: true },
      "valid/images/",
    ],
    [
      "YOLO with a list of images",
      {
        ...images("d/obj/"),
        ...yoloFiles("d/obj/"),
        "d/some.txt": "data/obj/a.jpg\n",
        "d/data.yaml": `train: some.txt\n${NAMES}`,
      },
      from("d/data.yaml", "d"),
      "obj/",
    ],
    [
      "YOLO beside the images",
      { ...LOOSE, ...yoloFiles("images/"), "images/classes.txt": "person\r\nbicycle\r\n" },
      from("images"),
      "",
    ],
    ["COCO", { ...LOOSE, "c.json": coco() }, from("c.json"), ""],
    [
      "COCO, gzipped",
      { ...LOOSE, "c.json.gz": gzipSync(JSON.stringify(coco())) },
      from("c.json.gz"),
      "",
    ],
    [
      "COCO in UTF-16",
      { ...LOOSE, "c.json": Buffer.from(`\ufeff${JSON.stringify(coco(), null, 2)}`, "utf16le") },
      from("c.json"),
      "",
    ],
    [
      "COCO among its siblings",
      { ...LOOSE, "n/instances_val.json": coco(), "n/person_keypoints_val.json": coco() },
      from("n"),
      "",
    ],
    [
      "COCO as the manifest",
      { ...LOOSE, "c.json": coco() },
      { manifest: "c.json", root: "images", boxes: {} },
      "",
    ],
    [
      "Pascal VOC",
      {
        ...images("v/JPEGImages/"),
        ...vocFiles("v/Annotations/"),
        "v/ImageSets/Main/cat_val.txt": "a -1",
      },
      from("v", "v"),
      "JPEGImages/",
    ],
    [
      "Pascal VOC with a manifest",
      { ...LOOSE, ...vocFiles("xml/"), "list.txt": Object.keys(LOOSE).join("\n") },
      { manifest: "list.txt", boxes: "xml" },
      "images/",
    ],
    ["an export of uploads", { ...LOOSE, "e.json": uploads }, from("e.json"), ""],
    [
      "an export as the manifest",
      { ...LOOSE, "e.json": tasks((stem) => `images/${stem}.jpg`) },
      { manifest: "e.json", boxes: true },
      "images/",
    ],
  ])("from %s", async (_, files, dataset, folder) => {
    const opened = await openBoxes(files, dataset);
    expect(opened.images).toEqual(idsIn(folder));
    expect(Object.fromEntries(opened.boxClasses)).toEqual({ person: 2, bicycle: 1 });
    expect(opened.warnings).toEqual([]);
    expect(await opened.read(opened.images[1])).toEqual(PICTURE);
  });

  it("from inside archives", async () => {
    const wrapped = Object.entries({ ...YOLO, "data.yaml": NAMES }).map(([name, one]) => [
      `set/${name}`,
      one,
    ]);
    const files = {
      "set.tar": await tarOf(wrapped),
      ...LOOSE,
      "voc.tar": await tarOf(Object.entries(vocFiles("x/"))),
    };
    for (const path of ["data.yaml", "set/data.yaml", "set.tar/set/data.yaml", undefined]) {
      expect((await openBoxes(files, from(path, "set.tar"))).images).toEqual(
        idsIn("set/images/val/"),
      );
    }
    expect((await openBoxes(files, from("voc.tar"))).images).toEqual(idsIn());
  });
});

it.each([
  ["a polygon", "labels/a.txt", "0 0.1 0.3 0.2 0.1 0.3 0.6", "data.yaml"],
  [
    "decimal commas and a comment",
    "labels/a.txt",
    "# one\r\n0.0\t0,2 0,35 0,2 0,5\r\n\r\n",
    "data.yaml",
  ],
  [
    "only a COCO polygon",
    "c.json",
    {
      ...coco({ a: [] }),
      annotations: [
        { image_id: "0", category_id: 1, bbox: [], segmentation: [[40, 20, 120, 20, 80, 120]] },
      ],
    },
    "c.json",
  ],
  [
    "VOC without a size, and corners swapped",
    "x/a.xml",
    voc([["R&D", 120, 120, -80, -100]], "a", [0, 0]),
    "x",
  ],
  ["VOC under another name", "x/7.xml", voc([["person", 40, 20, 80, 100]], "a"), "x"],
  ["VOC with a stale name inside", "x/a.xml", voc([["person", 40, 20, 80, 100]], "IMG_1"), "x"],
  [
    "VOC for a larger original",
    "x/a.xml",
    voc([["person", 80, 40, 160, 200]], "a", [800, 400]),
    "x",
  ],
  [
    "a rectangle turned by a quarter",
    "e.json",
    [
      {
        data: { image: "a.jpg" },
        annotations: [{ result: [rectangle(["person", 120, 20, 100, 80], "r", 90)] }],
      },
    ],
    "e.json",
  ],
])("reads %s", async (_, name, content, path) => {
  const opened = await openBoxes(withA(name, content), from(path));
  expect(opened.images).toEqual([idsIn()[0]]);
});

it("takes the box of a pose, and not its points", async () => {
  const files = {
    ...withA("labels/a.txt", "0 0.2 0.35 0.2 0.5 0 0 0 0.9 0.9 2"),
    "data.yaml": `${NAMES}kpt_shape: [2, 3]`,
  };
  expect((await openBoxes(files, from("data.yaml"))).images).toEqual([idsIn()[0]]);
});

it("cuts the same entries out of JSON wherever its chunks end", async () => {
  const entries = Array.from({ length: 9000 }, (_, id) => ({
    id,
    text: `}]"\\é${"x".repeat(id % 500)}`,
    inner: [{}],
  }));
  const bytes = gzipSync(
    JSON.stringify({ info: { list: [{ no: 1 }] }, "[": "{", images: entries }),
  );
  const file = {
    name: "f",
    size: bytes.length,
    stamp: "",
    requestCost: 0,
    read: async (at, length) => bytes.subarray(at, at + length),
  };
  const found = [];
  await eachEntry(file, ({ list, text }) => found.push(`${list} ${text}`));
  expect(found.join()).toBe(entries.map((one) => `images ${JSON.stringify(one)}`).join());
});

const broken = (change: object) => ({
  ...coco(),
  annotations: [coco().annotations[0], { ...coco().annotations[1], ...change }],
});

it.each([
  [
    "labels/a.txt",
    "0 .5 .5 .1 .1\n0 .5 .5 .1",
    "data.yaml",
    /a\.txt, line 2: "0 .5 .5 .1" is no box/,
  ],
  ["labels/a.txt", "0 .5 nan .1 .1", "data.yaml", /a\.txt, line 1: "nan" is no number/],
  ["labels/a.txt", "2 .5 .5 .1 .1", "data.yaml", /a\.txt, line 1: class 2 has no name/],
  ["labels/a.txt", "0 50 50 10 10", "data.yaml", /line 1: the coordinates are not between 0 and 1/],
  ["other.txt", "", "data.yaml", /data\.yaml: no label files were found/],
  [
    "data.yaml",
    "nc: 2\nnames: [a, b\nval: x",
    "data.yaml",
    /data\.yaml, line \d: it is not valid YAML/,
  ],
  [
    "c.json",
    JSON.stringify(coco()).slice(0, 290),
    "c.json",
    /c\.json, entry 2 of "annotations": the file ends/,
  ],
  [
    "c.json",
    JSON.stringify(coco()).replace('"id":101', "id:101"),
    "c.json",
    /entry 2 of "annotations": it is not valid JSON/,
  ],
  [
    "c.json",
    broken({ bbox: [1, 2, null, 4] }),
    "c.json",
    /entry 2 of "annotations": it has neither a bbox/,
  ],
  [
    "c.json",
    broken({ category_id: 9 }),
    "c.json",
    /entry 2 of "annotations": its category_id, "9"/,
  ],
  [
    "c.json",
    { ...coco(), images: [...coco().images, { id: 0, file_name: "z.jpg" }] },
    "c.json",
    /entry 4 of "images": its id, 0, is also/,
  ],
  ["c.json", coco().annotations, "c.json", /c\.json, entry 1: this is a list of a model's results/],
  [
    "c.json",
    { images: [], annotations: [{ caption: "A cat" }] },
    "c.json",
    /c\.json holds no boxes/,
  ],
  [
    "x/a.xml",
    voc([["person", 1, 2, 3, 4]], "a").slice(0, -22),
    "x",
    /a\.xml, line \d: it is not valid XML/,
  ],
  [
    "x/a.xml",
    voc(
      [
        ["person", 1, 2, 3, 4],
        ["person", "left", 2, 3, 4],
      ],
      "a",
    ),
    "x",
    /a\.xml, object 2: its box is not four numbers/,
  ],
  [
    "e.json",
    [
      {
        data: { image: "a.jpg" },
        annotations: [{ result: [rectangle(["person", "left", 2, 3, 4], "r1")] }],
      },
    ],
    "e.json",
    /e\.json, entry 1, region r1: its place/,
  ],
  ["c.json", coco(), "d.json", /d\.json, which dataset.boxes.from names, does not exist/],
])("names the file and entry of a mistake in %s (%#)", async (name, content, path, message) => {
  expect(await refusalOf(openBoxes(withA(name, content), from(path)))).toMatch(message);
});

it("reads no label file outside the folders that a service allows", async () => {
  const folder = folderOf({
    ...images("in/images/"),
    ...yoloFiles("out/labels/"),
    "out/c.json": coco(),
    "in/data.yaml": `val: ../out/images\n${NAMES}`,
  });
  const access = { roots: [join(folder, "in")], hosts: [] };
  const open = (path: string) => refusalOf(openBoxes(join(folder, "in"), from(path), { access }));
  expect(await open("../out/c.json")).toContain("is outside the folders");
  expect(await open("../out/none.json")).toContain("is outside the folders");
  expect(await open("data.yaml")).toContain("no label files");
  expect((await openBoxes(join(folder, "in"), from("data.yaml"))).images).toEqual(idsIn());
});
