import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { parseAudit } from "../../connector/audit-file/audit-file.ts";
import { openDataset } from "../../connector/datasets/open-dataset.ts";
import { gridLayout, tileOrigin } from "../../connector/imaging/grid-layout.ts";
import { CorruptImageError, UnreachableImageError } from "../../connector/imaging/image-errors.ts";
import { pictureOf } from "../../connector/imaging/picture.ts";
import { coco, idsIn, images, PICTURE, yoloFiles } from "../datasets/boxes/scenes.ts";
import { LABELED, openSpots, PATHS, picturesIn, shipped, UNLABELED } from "../datasets/shipped.ts";
import { colourAt, pixelsOf, solid } from "../imaging/pixels.ts";
import { refusalOf, scratchFolder } from "../support/scratch.ts";
import { toyAudit } from "../support/toy-audit.ts";
import { startWebServer } from "../support/web-server.ts";
import { startConnector } from "./support/connector.ts";
import { startS3 } from "./support/moto.ts";
import { scriptedLabeler, tasksOf } from "./support/scripted-labeler.ts";
import { sharedLabelStudio } from "./support/shared-label-studio.ts";

let s3: Awaited<ReturnType<typeof startS3>>;
beforeAll(async () => {
  s3 = await startS3();
});
afterAll(() => s3?.stop());

function open(dataset: object, folder = ".") {
  const source = { ...dataset, endpoint: s3.endpoint };
  const audit = parseAudit({ dataset: source, attributes: { k: ["a"] } }, folder);
  return openDataset(audit, { env: s3.env });
}

/** Which tiles of a grid are red. */
async function redTiles(grid: Buffer, count: number) {
  const raster = await pixelsOf(grid);
  const layout = gridLayout(count);
  return Array.from({ length: count }, (_, position) => {
    const { left, top } = tileOrigin(layout, position);
    const [red, , blue] = colourAt(
      raster,
      left + layout.tile.width * 0.6,
      top + layout.tile.height / 2,
    );
    return red > blue;
  });
}

it("audits a bucket of over 1,000 keys, with nothing calling the connector", async () => {
  const labelStudio = sharedLabelStudio();
  const toy = await toyAudit({
    images: 1020,
    gridSize: 100,
    grids: "label-studio",
    dataset: { s3: "s3://audited/sets/one", endpoint: s3.endpoint },
  });
  const objects: Record<string, Buffer | string> = { "sets/one/.DS_Store": "junk" };
  const truth = new Map();
  for (const [name, labels] of toy.truth) {
    // The red ones sort last, and so are on the listing's second page.
    const id = `${labels.colour}/${name}`;
    objects[`sets/one/${id}`] = readFileSync(join(toy.folder, "images", name));
    truth.set(id, labels);
  }
  objects["sets/one-more/red/0.png"] = await solid([220, 0, 0]).png().toBuffer();
  rmSync(join(toy.folder, "images"), { recursive: true });
  await s3.put("audited", objects);

  // The connector's public address is a dead end, which counts any attempt to reach it.
  const inbound: string[] = [];
  const publicUrl = await startWebServer((request) => {
    inbound.push(request.url ?? "");
    request.socket.destroy();
  });
  const args = ["--no-webhook", "--public-url", publicUrl];
  const connector = startConnector(labelStudio, toy.file, { args, env: s3.env });
  const labeler = await scriptedLabeler(labelStudio, connector, truth);
  for (let task = await labeler.take(); task; task = await labeler.take()) {
    const { images } = labeler.questionOf(task);
    expect(task.data.image).toMatch(/^\/data\/upload\//);
    const headers = { authorization: `Token ${labelStudio.legacyToken}` };
    const grid = await (await fetch(labelStudio.url + task.data.image, { headers })).arrayBuffer();
    const red = await redTiles(Buffer.from(grid), images.length);
    expect(red).toEqual(images.map((id) => id.startsWith("red/")));
    await labeler.answer(task);
  }

  expect(await connector.result()).toMatchObject({
    status: "finished",
    images: 1020,
    groups: [{ pattern: { colour: "red" }, verdict: "uncovered", atLeast: 4, atMost: 4 }],
  });
  expect(inbound).toEqual([]);
  const tasks = await tasksOf(labelStudio, labeler.project);
  expect(JSON.stringify([tasks, connector.output])).not.toContain(s3.env.AWS_SECRET_ACCESS_KEY);
  expect(connector.output.stderr).not.toMatch(/warning/i);
});

it("reads keys as they stand, and notices one that was replaced", async () => {
  const [red, blue] = await Promise.all([
    solid([220, 0, 0]).png().toBuffer(),
    solid([0, 0, 220]).png().toBuffer(),
  ]);
  const names = ["100%.png", "a b+c.png", "a/b?c#d.PNG", "zoë&<x>.png"];
  const junk = {
    "a/": Buffer.alloc(0),
    "._x.png": "junk",
    "__MACOSX/y.png": "junk",
    "Thumbs.db": "junk",
  };
  await s3.put("odd-keys", { ...junk, ...Object.fromEntries(names.map((name) => [name, red])) });
  const dataset = await open({ s3: "odd-keys" });
  expect(dataset.images).toEqual(names);
  for (const name of names) expect(await dataset.read(name)).toEqual(red);

  await s3.put("odd-keys", { "100%.png": blue });
  const later = await open({ s3: "odd-keys" });
  expect(await later.stamp("100%.png")).not.toBe(await dataset.stamp("100%.png"));
  expect(await later.stamp("a b+c.png")).toBe(await dataset.stamp("a b+c.png"));
});

it("reads a manifest's rows from a bucket, and tells a corrupt one from a missing one", async () => {
  const picture = await solid([220, 0, 0]).png().toBuffer();
  await s3.put("listed", { "x/1 a.png": picture, "y/2.png": picture, "x/bad.png": "no picture" });
  const rows = "1 a.png\ns3://listed/y/2.png\nbad.png\ngone.png\n";
  const folder = scratchFolder({ "list.txt": rows });
  const dataset = await open({ manifest: "list.txt", root: "s3://listed/x" }, folder);
  expect(await dataset.read("1 a.png")).toEqual(picture);
  expect(await dataset.read("s3://listed/y/2.png")).toEqual(picture);
  expect(await dataset.stamp("1 a.png")).toMatch(/[\da-f]{32}/);

  const fit = { width: 8, height: 8, enlarge: false };
  expect(await pictureOf(dataset.read, "bad.png", fit)).toBeInstanceOf(CorruptImageError);
  await expect(dataset.read("gone.png")).rejects.toBeInstanceOf(UnreachableImageError);
});

it("reads zip, tar and parquet in place, named or below a prefix", async () => {
  const names = ["zip64.zip", "webdataset/000.tar", "webdataset/001.tar", "pages-v1.parquet"];
  await s3.put("shipped", Object.fromEntries(names.map((name) => [name, shipped(name)])));
  const openInStore = (source: object, folder = ".") =>
    openSpots({ ...source, endpoint: s3.endpoint }, folder, { env: s3.env });
  for (const source of [
    { s3: "shipped/zip64.zip", mapping: { spot: "folder" } },
    { s3: "shipped/webdataset" },
    { s3: "shipped/pages-v1.parquet" },
  ]) {
    const dataset = await openInStore(source);
    const pictures = picturesIn(dataset);
    dataset.close();
    expect(await pictures).toEqual(LABELED);
  }
  const folder = scratchFolder({ list: PATHS.join("\n") });
  const listed = await openInStore({ manifest: "list", root: "s3://shipped/zip64.zip" }, folder);
  expect(await picturesIn(listed)).toEqual(UNLABELED);

  await s3.put("shipped", { "zip64.zip": shipped("python.tar") });
  expect(await refusalOf(listed.read(PATHS[0]))).toMatch(/zip64.zip has changed since/);
});

it("explains a wrong bucket and a wrong prefix", async () => {
  await s3.put("archives", { "Sets/all.7z": "zip" });
  expect(await refusalOf(open({ s3: "s3://nowhere" }))).toMatch(/bucket that does not exist/);
  expect(await refusalOf(open({ s3: "s3://archives/sets" }))).toMatch(/no images\. .*letter case/);
  expect(await refusalOf(open({ s3: "s3://archives/Sets" }))).toMatch(/only 1 archive .*"all.7z"/);
});

it("reads boxes from label files among the images, or elsewhere in a bucket", async () => {
  await s3.put("scenes", {
    ...images("set/images/val/"),
    ...yoloFiles("set/labels/val/"),
    "set/data.yaml": "val: images/val\nnames: [person, bicycle]",
    "coco/instances_val.json": JSON.stringify(coco()),
  });
  const boxesOf = async (address: string, from: string) => {
    const dataset = await open({ s3: address, boxes: { from } });
    expect(await dataset.read(dataset.images[0])).toEqual(PICTURE);
    dataset.close();
    return dataset.images;
  };
  expect(await boxesOf("s3://scenes/set", "data.yaml")).toEqual(idsIn("images/val/"));
  for (const from of ["set/data.yaml", "coco/instances_val.json", "coco"]) {
    expect(await boxesOf("s3://scenes/set/images/val", `s3://scenes/${from}`)).toEqual(idsIn());
  }
});
