import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { tarOf } from "../support/pack.ts";
import { refusalOf, scratchFolder } from "../support/scratch.ts";
import { openSpots, shipped } from "./shipped.ts";

const folderOf = (names) => scratchFolder(Object.fromEntries(names.map((name) => [name, name])));
const openNames = (names, settings = {}) =>
  openSpots({ folder: ".", ...settings }, folderOf(names));
const three = (pattern: string) => ["a", "b", "c"].map((name) => pattern.replace("%", name));

describe("what may hold images and is not read", () => {
  it.each([
    ...["a.7z", "a.RAR", "a.z01", "a.zip.001", "a.tar.aa", "a.tar.gz", "a.tgz", "a.tar.zst"],
    ...["a.tfrecord", "a.tfrecord-00001-of-00004", "train-00000-of-01024", "a.tfrecords.gz"],
    ...["data-00000-of-00001.arrow", "a.lmdb/data.mdb", "a.h5", "a.npz", "a.nii.gz", "train.rec"],
    ...[
      "t10k-images-idx3-ubyte.gz",
      "clips/a.mp4",
      "scan.pdf",
      "a.zip.part",
      "b.jpg?w=2",
      "a.dcm",
      "1.2.840.5",
    ],
  ])("is named: %s", async (name) => {
    const { omissions, warnings } = await openNames(["1.jpg", name]);
    expect(omissions).toMatchObject([{ kind: "unread", count: 1, names: [name] }]);
    expect(warnings).toEqual([expect.stringContaining(`"${name}"`)]);
    const excluded = await openNames(["1.jpg", name], { exclude: [name] });
    expect([excluded.warnings, excluded.omissions[0].kind]).toEqual([[], "excluded"]);
  });

  it("is not seen in labels and paperwork", async () => {
    const names = ["labels.csv.gz", "1.xml", "README.md", "LICENSE.pdf", "SHA256SUMS", "load.py"];
    expect((await openNames(["1.jpg", ...names])).omissions).toEqual([]);
  });

  it.each([
    ["a.zip", "password.zip", /4 images behind a password \("a.zip\/light/],
    ["a.zip", "bzip2.zip", /12 images packed by a method other than deflate/],
    ["a.tar", "whole.tar.gz", /compressed as a whole \("a.tar"\).*gunzip/],
    [
      "t-00000-of-00002.parquet",
      "hub/train-00000-of-00002.parquet",
      /missing .*"t-00001-of-00002.parquet"/,
    ],
  ])("is named in %s, a copy of %s", async (name, file, message) => {
    const folder = scratchFolder({ "1.jpg": "", [name]: shipped(file) });
    expect((await openSpots({ folder: "." }, folder)).warnings).toEqual([
      expect.stringMatching(message),
    ]);
  });

  it("is named inside an archive, as is a tar file that ends early", async () => {
    const tar = await tarOf([
      ["1.jpg", ""],
      ["more.zip", ""],
    ]);
    const folder = scratchFolder({ "a.tar": tar.subarray(0, 1024) });
    expect((await openSpots({ folder: "." }, folder)).warnings).toEqual([
      expect.stringMatching(/not to have arrived whole \("a.tar"\)/),
      expect.stringMatching(/inside another \("a.tar\/more.zip"\)/),
    ]);
  });

  it("is named where a series of shards has a gap, and where a zip is split", async () => {
    const tar = await tarOf([["1.jpg", ""]]);
    const names = ["s-000.tar", "s-001.tar", "s-003.tar", "2019.tar", "2021.tar", "a.z01", "a.zip"];
    const folder = scratchFolder(Object.fromEntries(names.map((name) => [name, tar])));
    const { omissions } = await openSpots({ folder: "." }, folder);
    expect(omissions).toMatchObject([{ names: ["a.z01", "a.zip"] }, { names: ["s-002.tar"] }]);
    const one = await openSpots({ folder: "hub/train-00000-of-00002.parquet" });
    expect(one.omissions).toMatchObject([{ names: ["train-00001-of-00002.parquet"] }]);
  });

  it("is refused as the whole dataset, with the way out", async () => {
    expect(await refusalOf(openSpots({ folder: "whole.tar.gz" }))).toMatch(/decompress it/);
  });
});

describe("images that seem made from others", () => {
  it.each([
    ["masks/train/%.png", "masks/**"],
    ["images/thumbnails/x%.jpg", "thumbnails/**"],
    ["voc/SegmentationClass/%.png", "**/SegmentationClass/**"],
    ["train_masks/%.png", "train_masks/**"],
    ["annotations/%.png", "annotations/**"],
    ["images/%_mask.png", "*_mask.*"],
    ["images/%_mask_1.png", "*_mask_*.*"],
    ["images/%.depth.png", "*.depth.*"],
    ["images/%-150x150.jpg", "*-150x150.*"],
    ["images/thumb_%.jpg", "thumb_*"],
    ["images/%.png", "*.png"],
  ])("are named, with a pattern that leaves them out: %s", async (derived, pattern) => {
    const names = [...three("images/%.jpg"), ...three(derived)];
    const { images, warnings, omissions } = await openNames(names);
    expect(images).toHaveLength(6);
    expect(omissions).toMatchObject([{ kind: "derived", names: three(derived) }]);
    const [, proposed] = /add "(.*)" to dataset.exclude/.exec(warnings[0]);
    expect(proposed).toContain(pattern);
    const narrowed = await openNames(names, { exclude: [proposed] });
    expect([narrowed.images, narrowed.warnings]).toEqual([three("images/%.jpg"), []]);
  });

  it("are told from originals that have a doubtful word too", async () => {
    const { omissions } = await openNames([
      ...three("images_small/%.jpg"),
      ...three("masks_small/%.jpg"),
    ]);
    expect(omissions).toMatchObject([{ names: three("masks_small/%.jpg") }]);
  });

  it.each([
    ["classes", [...three("with_mask/1%.jpg"), ...three("mask/2%.jpg"), ...three("bare/%.jpg")]],
    ["a dataset of thumbnails", [...three("thumbs/a/%.jpg"), ...three("thumbs/b/%.jpg")]],
    ["mixed formats", [...three("%.jpg"), ...three("x%.png"), "a.png"]],
  ])("are not seen in %s", async (_, names) => {
    expect((await openNames(names)).omissions).toEqual([]);
  });
});

describe("exclude", () => {
  const NAMES = [
    "1.jpg",
    "a/1.jpg",
    "a/old/2.png",
    "old/3.jpg",
    "copy (2)/[4].jpg",
    "zoe\u0308/5.jpg",
  ];

  it.each([
    ["old/**", ["old/3.jpg"]],
    ["./old", ["old/3.jpg"]],
    ["/old/", ["old/3.jpg"]],
    ["old", ["a/old/2.png", "old/3.jpg"]],
    ["a\\old\\*", ["a/old/2.png"]],
    ["*.{png,gif}", ["a/old/2.png"]],
    ["a/*.jpg", ["a/1.jpg"]],
    ["copy (2)", ["copy (2)/[4].jpg"]],
    ["zoë", ["zoe\u0308/5.jpg"]],
  ])("reads %s alike in a folder, an archive and a manifest", async (pattern, gone) => {
    const tar = await tarOf(NAMES.map((name) => [name, ""]));
    const folder = scratchFolder({
      ...Object.fromEntries(NAMES.map((name) => [`set/${name}`, ""])),
      "packed/a.tar": tar,
      list: `image,spot\n${NAMES.map((name) => `${name},light`).join("\n")}`,
    });
    const kept = NAMES.filter((name) => !gone.includes(name)).sort();
    for (const source of [
      { folder: "set" },
      { folder: "packed" },
      { manifest: "list", root: "set" },
    ]) {
      const dataset = await openSpots({ ...source, exclude: [pattern] }, folder);
      expect(dataset.images.map((id) => id.replace("a.tar/", "")).sort()).toEqual(kept);
      expect(dataset.omissions).toMatchObject([{ kind: "excluded", count: gone.length }]);
      expect([dataset.has(gone[0]), dataset.known?.has(gone[0]) ?? false]).toEqual([false, false]);
    }
  });

  it("fits URLs", async () => {
    const folder = scratchFolder({
      list: "https://example.com/a/1.jpg\nhttps://example.com/old/1.jpg",
    });
    for (const exclude of ["old", "**/old/**", "https://example.com/old"]) {
      const { images } = await openSpots({ manifest: "list", exclude }, folder);
      expect(images).toEqual(["https://example.com/a/1.jpg"]);
    }
  });

  it("passes over a link that leads nowhere, and keeps what is linked from an excluded folder", async () => {
    const folder = folderOf(["raw/1.jpg", "2.jpg"]);
    symlinkSync("unmounted", join(folder, "more"));
    symlinkSync("raw/1.jpg", join(folder, "chosen.jpg"));
    const { images } = await openSpots({ folder: ".", exclude: ["more", "raw"] }, folder);
    expect(images).toEqual(["2.jpg", "chosen.jpg"]);
  });

  it("tells of a pattern that fits nothing, or everything", async () => {
    const { warnings } = await openNames(NAMES, { exclude: ["Old/**"] });
    expect(warnings).toEqual([expect.stringMatching(/"Old\/\*\*" .* fits nothing/)]);
    expect(await refusalOf(openNames(NAMES, { exclude: "**" }))).toMatch(/No image .* is left/);
  });

  it.each(["!old", "*a*a*a*a*a*a*a*b"])("refuses %s", async (exclude) => {
    expect(await refusalOf(openNames(NAMES, { exclude }))).toMatch(/must be a pattern of/);
  });
});
