import { join } from "node:path";
import sharp from "sharp";
import { describe, expect, it } from "vitest";
import { loadPredictions } from "../../../connector/datasets/predictions.ts";
import { locate } from "../../../connector/imaging/box.ts";
import { expectColour, solid } from "../../imaging/pixels.ts";
import { refusalOf } from "../../support/scratch.ts";
import {
  coco,
  type Drawn,
  folderOf,
  idsIn,
  images,
  openBoxes,
  PICTURE,
  rectangle,
  SCENES,
  yolo,
  yoloFiles,
} from "./scenes.ts";

const LOOSE = images("images/");
const [PERSON, BICYCLE] = SCENES.a;
const KINDS = { attributes: { kind: ["walker", "cyclist"], age: ["young", "old"] } };
const BY_CLASS = { kind: { from: "class", values: { person: "walker", bicycle: "cyclist" } } };
const YAML = { "data.yaml": "names: [person, bicycle]" };

const openCoco = (content: object, boxes = {}, more = {}, options = {}) =>
  openBoxes(
    { ...LOOSE, "c.json": content },
    { folder: "images", boxes: { from: "c.json", ...boxes }, ...more },
    options,
  );

describe("says what it does with", () => {
  it("crowds, and boxes over the edge or without area", async () => {
    const content = coco({
      ...SCENES,
      c: [
        PERSON,
        ["person", -40, 100, 80, 200],
        ["person", 500, 0, 50, 50],
        ["person", 9, 9, 0, 50],
      ],
    });
    content.annotations[3].iscrowd = 1;
    const { images, said } = await openCoco(content);
    expect(images).toEqual([...idsIn(), "c.jpg#xywh=percent:0,50,10,50"]);
    expect(said).toMatch(/boxes: Left out: 1 box around a crowd \(in "c.jpg"\)/);
    expect(said).toMatch(/boxes: Left out: 2 boxes with no area/);
    expect(said).toMatch(/mended: Cut at the edge of the image: 1 box/);
  });

  it("a box drawn twice, also nearly or under two classes", async () => {
    const nearly: Drawn = ["person", 41, 20, 80, 100];
    const content = coco({
      ...SCENES,
      a: [nearly, PERSON, PERSON, BICYCLE, ["person", ...BICYCLE.slice(1)]],
    });
    const { images, said, known, boxOrigins } = await openCoco(
      content,
      {},
      { mapping: BY_CLASS },
      KINDS,
    );
    expect(images).toEqual(idsIn());
    expect(said).toMatch(/Counted once: 3 boxes/);
    expect(Object.keys(known)).toEqual([images[0], images[2]]);
    expect(boxOrigins.classes).toEqual(["person", "bicycle + person", "person"]);
  });

  it("labels without an image, and images without labels, but not excluded ones", async () => {
    const content = coco({ a: SCENES.a, gone: SCENES.a, c: [PERSON] });
    const { said } = await openCoco(content, {}, { exclude: "c.jpg" });
    expect(said).toMatch(/Left out: 2 boxes whose image is not in the dataset \("gone.jpg"\)/);
    expect(said).toMatch(/No label file or entry was found for 1 image \("b é.jpg"\)/);
  });

  it("several annotations of a task, and other shapes", async () => {
    const outline = { id: "p", type: "polygonlabels", value: { points: [] } };
    const annotations = [
      { result: [rectangle(PERSON, "r"), outline], ground_truth: true },
      { result: [rectangle(["person", 50, 30, 70, 90], "s")] },
      { result: [rectangle(BICYCLE, "t")], was_cancelled: true },
    ];
    const { images, said } = await openCoco([{ data: { image: "a.jpg" }, annotations }]);
    expect(images).toEqual([idsIn()[0]]);
    expect(said).toMatch(/1 region of another shape/);
    expect(said).toMatch(/Not read: 1 further annotation/);
  });

  it("small boxes, which stay unless a limit is set", async () => {
    const files = {
      ...LOOSE,
      ...YAML,
      ...yoloFiles("labels/"),
      "labels/c.txt": yolo([["person", 0, 0, 8, 20]]),
    };
    const open = (minSize?: number) =>
      openBoxes(files, { folder: "images", boxes: { from: "data.yaml", minSize } });
    const [kept, accepted, limited] = [await open(), await open(0), await open(21)];
    expect([kept, accepted, limited].map(({ images }) => images.length)).toEqual([4, 4, 3]);
    expect(kept.warnings).toEqual([expect.stringMatching(/^1 of 4 boxes may be too small/)]);
    expect(accepted.said).toBe("");
    expect(limited.said).toMatch(/^excluded: .* 1 of 4 boxes, whose longer side is under 21 px/);
  });
});

describe("keeps splits with the same names apart", () => {
  const labels = {
    ...YAML,
    "labels/train/a.txt": yolo([PERSON]),
    "labels/train/c.txt": yolo([PERSON]),
    "labels/val/a.txt": yolo([BICYCLE]),
  };
  const open = (files: object, folder: string, from: unknown = "data.yaml") =>
    openBoxes(files, { folder, boxes: { from } });

  it("in YOLO", async () => {
    const files = { ...labels, ...images("images/val/"), ...images("images/test/") };
    expect((await open(files, "images/val")).images).toEqual([idsIn()[1]]);
    expect((await open(files, "images")).images).toEqual([idsIn("val/")[1]]);
    expect(await refusalOf(open(files, "images/test"))).toMatch(
      /no box to audit.*not in the dataset/,
    );
  });

  it("in COCO", async () => {
    const files = {
      ...{ ...images("i/train2017/"), ...images("i/val2017/") },
      ...{
        "n/instances_train2017.json": coco({ a: [PERSON] }),
        "n/instances_val2017.json": coco({ a: [BICYCLE] }),
      },
    };
    expect((await open(files, "i", "n")).images).toEqual([
      idsIn("train2017/")[0],
      idsIn("val2017/")[1],
    ]);
    expect((await open(files, "i/val2017", "n")).images).toEqual([idsIn()[1]]);
  });

  it("or says that it cannot", async () => {
    const { images, said } = await open({ ...labels, ...LOOSE }, "images");
    expect(images).toEqual(["c.jpg#xywh=percent:10,10,20,50"]);
    expect(said).toMatch(/^unread: Not read: 2 boxes whose labels fit several images, or vie/);
  });
});

describe("EXIF rotation", () => {
  const RED = [220, 20, 20] as const;
  /** Stored as 400 by 200, and red where the person is. */
  async function photo(orientation: number) {
    const input = await solid(RED, 80, 100).png().toBuffer();
    const marked = sharp(PICTURE).composite([{ input, left: 40, top: 20 }]);
    return marked.withMetadata({ orientation }).jpeg().toBuffer();
  }
  async function expectRed(file: Buffer, id: string) {
    const upright = await sharp(file).autoOrient().png().toBuffer({ resolveWithObject: true });
    const { x, y, width, height } = locate(id).box;
    const [across, down] = [upright.info.width, upright.info.height];
    const [left, top, w, h] = [x * across, y * down, width * across, height * down].map(Math.round);
    const crop = await sharp(upright.data).extract({ left, top, width: w, height: h }).toBuffer();
    expectColour(
      (await sharp(crop).stats()).channels.slice(0, 3).map(({ mean }) => mean),
      RED,
    );
  }
  const open = (files: object, content: object, frame?: string) =>
    openBoxes({ ...files, "c.json": content }, { folder: "i", boxes: { from: "c.json", frame } });

  it("turns boxes that the declared sizes show to be on the stored pixels", async () => {
    const all = [1, 2, 3, 4, 5, 6, 7, 8];
    const files = Object.fromEntries(
      await Promise.all(all.map(async (n) => [`i/${n}.jpg`, await photo(n)])),
    );
    const { images, read, said } = await open(
      files,
      coco(Object.fromEntries(all.map((n) => [n, [PERSON]]))),
    );
    expect(images).toHaveLength(8);
    for (const id of images) await expectRed(await read(id), id);
    expect(said).toMatch(/The boxes of 7 images were taken as drawn before EXIF rotation/);
  });

  it("leaves those that are on the upright image", async () => {
    const { images, read, said } = await open(
      { "i/a.jpg": await photo(6) },
      coco({ a: [["person", 80, 40, 100, 80]] }, [200, 400]),
    );
    await expectRed(await read(images[0]), images[0]);
    expect(said).toBe("");
  });

  it("opens only a sample, and refuses to show a wrong crop of another image", async () => {
    const stems = Array.from({ length: 402 }, (_, n) => String(n).padStart(3, "0"));
    const files = {
      ...Object.fromEntries(stems.map((stem) => [`i/${stem}.jpg`, PICTURE])),
      "i/001.jpg": await photo(6),
    };
    const { images, read, folder } = await open(
      files,
      coco(Object.fromEntries(stems.map((stem) => [stem, [PERSON]]))),
    );
    expect(await read(images[3])).toEqual(PICTURE);
    expect(await refusalOf(read(images[1]))).toContain("Set dataset.boxes.frame to stored");
    const told = await openBoxes(folder, {
      folder: "i",
      boxes: { from: "c.json", frame: "stored" },
    });
    await expectRed(await told.read(told.images[1]), told.images[1]);
  });

  it("does not guess how an image that cannot be read is turned", async () => {
    const files = { "i/a.jpg": PICTURE, "i/c.jpg": "version https://git-lfs" };
    const { images, said } = await open(files, coco({ a: [PERSON], c: [PERSON] }), "stored");
    expect(images).toEqual([idsIn()[0]]);
    expect(said).toMatch(/^unread: Not read: 1 box .*"c.jpg"/);
  });

  it("warns of a declared shape that nothing explains", async () => {
    const { images, said } = await open({ "i/a.jpg": PICTURE }, coco({ a: [BICYCLE] }, [200, 400]));
    expect(images).toEqual([idsIn()[1]]);
    expect(said).toMatch(/^boxes: The labels declare another shape for 1 image/);
  });
});

describe("classes and labels", () => {
  it("takes the chosen classes, and suggests one for a misspelling", async () => {
    expect((await openCoco(coco(), { classes: "Bicycle" })).images).toEqual([idsIn()[1]]);
    expect(await refusalOf(openCoco(coco(), { classes: ["persons"] }))).toContain(
      'Did you mean "person"?',
    );
  });

  it("knows the class and a box's own fields, unless they are a model's", async () => {
    const content = coco();
    content.annotations[0].attributes = { Age: "old" };
    content.annotations[1].age = "young";
    const [a, b, c] = idsIn();
    const labels = {
      [a]: { kind: "walker", age: "old" },
      [b]: { kind: "cyclist", age: "young" },
      [c]: { kind: "walker" },
    };
    expect((await openCoco(content, {}, { mapping: BY_CLASS }, KINDS)).known).toEqual(labels);
    content.annotations[2].score = 0.8;
    const { known, predictions, warnings } = await openCoco(
      content,
      {},
      { mapping: BY_CLASS },
      KINDS,
    );
    expect([known, predictions.get(b)]).toEqual([{}, { values: labels[b] }]);
    expect(warnings.join()).toContain("as a model's do");
  });

  it("passes an image's labels to its boxes only if told to", async () => {
    const files = {
      ...LOOSE,
      "c.json": coco(),
      "m.csv": "image,age\nimages/a.jpg,old\nimages/b é.jpg,young",
    };
    const open = (inherit?: string[], more = {}) =>
      openBoxes(files, { manifest: "m.csv", boxes: { from: "c.json", inherit }, ...more });
    expect((await open()).known).toEqual({});
    expect((await open(undefined, { trustLabels: false })).predictions).toBeUndefined();
    expect(await refusalOf(open(undefined, { mapping: { age: "age" } }))).toContain(
      "dataset.boxes.inherit",
    );
    expect(Object.values((await open(["age"])).known)).toEqual([
      { age: "old" },
      { age: "old" },
      { age: "young" },
    ]);
    expect((await open(["age"], { trustLabels: false })).predictions.size).toBe(3);
  });

  it("finds the boxes that a table names, and gives none its image's row", async () => {
    const rows = [
      `"${idsIn("val/")[0]}",old`,
      '"/data/a.png#xywh=percent:50.2,49.9,25,25",young',
      "val/b é.jpg,old",
      '"a.jpg#xywh=percent:0,0,5,5",old',
    ];
    const path = join(folderOf({ "p.csv": ["image,age", ...rows].join("\n") }), "p.csv");
    const warnings = [];
    const found = await loadPredictions(
      path,
      [{ name: "age", values: ["young", "old"] }],
      idsIn("val/"),
      (text) => warnings.push(text),
    );
    expect(idsIn("val/").map((id) => found.get(id)?.values.age)).toEqual([
      "old",
      "young",
      undefined,
    ]);
    expect(warnings.join()).toContain("2 rows left out");
  });
});
