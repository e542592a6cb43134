import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { LocalBytes } from "../../connector/datasets/archives/byte-source.ts";
import { checkRuns } from "../../connector/datasets/archives/page-runs.ts";
import { UnreachableImageError } from "../../connector/imaging/image-errors.ts";
import { tarOf } from "../support/pack.ts";
import { refusalOf, scratchFolder } from "../support/scratch.ts";
import {
  LABELED,
  looseFiles,
  NUMBERS,
  numberOf,
  openSpots,
  PATHS,
  picturesIn,
  shipped,
  UNLABELED,
} from "./shipped.ts";

const openFiles = (files, settings = {}) =>
  openSpots({ folder: ".", ...settings }, scratchFolder(files));
const BY_FOLDER = { mapping: { spot: "folder" } };

describe("an archive as the dataset", () => {
  it.each(["python.zip", "info-zip.zip", "zip64.zip", "streamed.zip", "python.tar", "v7.tar"])(
    "%s has the ids and the pictures of the folder that it was made from",
    async (folder) => {
      const dataset = await openSpots({ folder, ...BY_FOLDER });
      expect(dataset.images).toEqual(PATHS.toSorted());
      expect(await picturesIn(dataset)).toEqual(LABELED);
      expect(dataset.warnings).toEqual([]);
    },
  );

  it.each(["gnu", "pax", "ustar"])("has the long names of a %s tar", async (format) => {
    const { images, read } = await openSpots({ folder: `long-${format}.tar` });
    const folder = "a folder with a long name é/".repeat(5);
    expect(images).toEqual([`${folder}dark/4.png`, `${folder}light/0.png`]);
    expect(await numberOf(await read(images[0]))).toBe(4);
  });

  it.each([
    ["utf-8", ["zoë.png", "写真.png"]],
    ["cp437", ["müller.png", "zoë.png"]],
    ["shift_jis", ["こどもたちのしゃしんです.png", "これは高齢の女性の写真の表.png"]],
  ])("has names in %s", async (encoding, names) => {
    expect((await openSpots({ folder: `names-${encoding}.zip` })).images).toEqual(names);
  });

  it("is known by its content", async () => {
    const folder = scratchFolder({ download: shipped("python.zip") });
    expect((await openSpots({ folder: "download" }, folder)).images).toHaveLength(12);
  });

  it("counts a linked image once, and names a link that leads out", async () => {
    const { images, warnings } = await openSpots({ folder: "links.tar" });
    expect(images).toEqual(["light/0.png", "light/1.png"]);
    expect(warnings).toEqual([expect.stringMatching(/1 link inside an archive \("broken.png"\)/)]);
  });

  it("keeps names that lead upwards, drops junk, and tells of a name used twice", async () => {
    const first = await tarOf([
      ["../up.jpg", "up"],
      ["/1.jpg", "old"],
      ["__MACOSX/._1.jpg", ""],
    ]);
    const joined = Buffer.concat([first, await tarOf([["1.jpg", "new"]])]);
    const { images, read, warnings } = await openFiles({ "a.tar": joined });
    expect(images).toEqual(["a.tar/1.jpg", "a.tar/up.jpg"]);
    expect(String(await read("a.tar/1.jpg"))).toBe("new");
    expect(warnings).toEqual([expect.stringMatching(/hidden by a later entry.*"a.tar\/1.jpg"/)]);
  });

  it("is not read by an index that it no longer fits", async () => {
    const folder = scratchFolder({ "a.tar": await tarOf([["1.jpg", "one"]]) });
    const before = await openSpots({ folder: "a.tar" }, folder);
    writeFileSync(
      join(folder, "a.tar"),
      await tarOf([
        ["0.jpg", "new"],
        ["1.jpg", "two"],
      ]),
    );
    expect(await refusalOf(before.read("1.jpg"))).toMatch(/a.tar has changed since/);
    const after = await openSpots({ folder: "a.tar" }, folder);
    expect(await after.stamp("1.jpg")).not.toBe(await before.stamp("1.jpg"));
  });

  it("stamps a zip's entries by their content", async () => {
    const [one, other] = await Promise.all(
      ["python.zip", "zip64.zip"].map((folder) => openSpots({ folder })),
    );
    expect(await one.stamp(PATHS[0])).toBe(await other.stamp(PATHS[0]));
    expect(await one.stamp(PATHS[0])).not.toBe(await one.stamp(PATHS[1]));
  });

  it("is read only within a service's roots", async () => {
    const base = scratchFolder({ "open/1.jpg": "", "closed/a.zip": shipped("python.zip") });
    symlinkSync("../closed/a.zip", join(base, "open/a.zip"));
    const access = { roots: [join(base, "open")], hosts: [] };
    expect(await refusalOf(openSpots({ folder: "open" }, base, { access }))).toMatch(/outside/);
  });
});

describe("archives in a folder", () => {
  it("are read beside the loose images", async () => {
    const { images, warnings } = await openFiles({ "a/b.zip": shipped("python.zip"), "1.jpg": "" });
    expect(images).toEqual(["1.jpg", ...PATHS.toSorted().map((path) => `a/b.zip/${path}`)]);
    expect(warnings).toEqual([]);
  });

  it.each(["", "all/"])("are not listed again where they were unpacked to '%s'", async (to) => {
    const { [to + PATHS[0]]: _, ...most } = await looseFiles(to);
    const dataset = await openFiles({ ...most, "all.zip": shipped("python.zip") });
    expect(await picturesIn(dataset)).toEqual(UNLABELED);
    expect(dataset.omissions).toMatchObject([{ kind: "unpacked", count: 11 }]);
  });

  it("are listed where other files only have their names and sizes", async () => {
    const { images } = await openFiles({
      "1.bmp": "one",
      "a.tar": await tarOf([["1.bmp", "two"]]),
    });
    expect(images).toEqual(["1.bmp", "a.tar/1.bmp"]);
  });
});

describe("parquet", () => {
  it.each([
    [{ folder: "hub", mapping: { spot: "label" } }, "train-00000-of-00002.parquet/0.png"],
    [{ folder: "pages-v1.parquet" }, "row-0"],
    [{ manifest: "pages-v2.parquet" }, "row-0"],
  ])("gives the images and labels of %j", async (source, first) => {
    const dataset = await openSpots(source);
    expect(dataset.images[0]).toBe(first);
    expect(await picturesIn(dataset)).toEqual(LABELED);
    expect(dataset.warnings).toEqual([]);
    dataset.close();
    expect(await numberOf(await dataset.read(first))).toBe(0);
  });

  it.each(["blocks-v1.parquet", "blocks-v2.parquet"])(
    "reads only an image's part of a page that it has seen, in %s",
    async (folder) => {
      const { images, read } = await openSpots({ folder });
      await read(images[0]);
      const files = await looseFiles();
      const reads = vi.spyOn(LocalBytes.prototype, "read");
      onTestFinished(() => reads.mockRestore());
      for (const i of NUMBERS) {
        const whole = Buffer.concat([files[PATHS[i]], Buffer.alloc(40_000, i)]);
        expect((await read(`row-${i}`)).equals(whole)).toBe(true);
      }
      const longest = Math.max(...reads.mock.calls.map(([, length]) => length));
      expect(reads).toHaveBeenCalledTimes(12);
      expect(longest).toBeLessThan(shipped(folder).length / 3);
    },
  );

  it("tells of rows and columns that it does not read", async () => {
    const { images, read, warnings } = await openSpots({ folder: "holes.parquet" });
    expect(images).toEqual(["row-0-1.png", "row-3-1.png"]);
    expect(await numberOf(await read(images[1]))).toBe(1);
    expect(warnings).toEqual([
      expect.stringMatching(/1 parquet row with a path .*"far.png"/),
      expect.stringMatching(/1 parquet column .*\("right"\)/),
    ]);
    const right = await openSpots({ folder: "holes.parquet", imageField: "right" });
    expect([right.images.length, right.warnings]).toEqual([4, []]);
    const wrong = openSpots({ folder: "holes.parquet", imageField: "rigth" });
    expect(await refusalOf(wrong)).toMatch(/Did you mean "right"/);
  });

  it("is a manifest if it lists paths", async () => {
    const folder = scratchFolder({ ...(await looseFiles()), list: shipped("paths.parquet") });
    expect(await picturesIn(await openSpots({ manifest: "list" }, folder))).toEqual(LABELED);
    expect(await refusalOf(openSpots({ folder: "paths.parquet" }))).toMatch(/dataset.manifest/);
  });
});

describe("a manifest", () => {
  it("may be gzipped", async () => {
    const rows = PATHS.map((image) => JSON.stringify({ image, spot: image.split("/")[0] }));
    const packed = gzipSync(rows.join("\n"));
    const files = { ...(await looseFiles()), "a.jsonl.gz": packed, cut: packed.subarray(0, -20) };
    const folder = scratchFolder(files);
    expect(await picturesIn(await openSpots({ manifest: "a.jsonl.gz" }, folder))).toEqual(LABELED);
    expect(await refusalOf(openSpots({ manifest: "cut" }, folder))).toMatch(/cut is .*cut off/);
  });

  it.each([
    ["an archive beside it", "", {}],
    ["an archive of that folder's name", "images/", {}],
    ["the archive that they name", "images.zip/", {}],
    ["an archive as their root", "", { root: "images.zip" }],
  ])("finds its rows in %s", async (_, prefix, settings) => {
    const list = PATHS.map((path) => prefix + path).join("\n");
    const folder = scratchFolder({ list, "images.zip": shipped("python.zip") });
    const dataset = await openSpots({ manifest: "list", ...settings }, folder);
    expect(await picturesIn(dataset)).toEqual(UNLABELED);
    expect(await dataset.stamp(dataset.images[0])).toMatch(/crc/);
  });
});

describe("labels that come with the images", () => {
  it.each([
    [undefined],
    [{ spot: "txt" }],
    [{ spot: "exif.kind" }],
    [{ spot: { from: "cls", values: { 0: "dark", 1: "light" } } }],
  ])("are read from WebDataset's side files with the mapping %j", async (mapping) => {
    const dataset = await openSpots({ folder: "webdataset", mapping });
    expect(dataset.images[0]).toBe("000.tar/0.png");
    expect(await picturesIn(dataset)).toEqual(LABELED);
    expect(dataset.warnings).toEqual([]);
  });

  it("come from folders and loose side files only when the mapping asks", async () => {
    const sides = PATHS.map((path) => [
      path.replace("png", "json"),
      `{"spot":"${path.split("/")[0]}"}`,
    ]);
    const files = {
      ...(await looseFiles("train/")),
      ...Object.fromEntries(sides.map(([path, text]) => [`train/${path}`, text])),
    };
    const unasked = await openFiles(files);
    expect([unasked.known, unasked.predictions, unasked.warnings]).toEqual([
      undefined,
      undefined,
      [],
    ]);
    expect(await picturesIn(await openFiles(files, BY_FOLDER))).toEqual(LABELED);
    expect(await picturesIn(await openFiles(files, { mapping: { spot: "spot" } }))).toEqual(
      LABELED,
    );
    expect(await refusalOf(openFiles(files, { mapping: { spot: "kind" } }))).toMatch(
      /It has "spot"/,
    );
  });

  it("are not taken from folders that disagree or mean nothing", async () => {
    const files = { "light/x/1.jpg": "", "light/dark/2.jpg": "", "other/3.jpg": "", "4.jpg": "" };
    const { known, warnings } = await openFiles(files, BY_FOLDER);
    expect([...known]).toEqual([["light/x/1.jpg", { spot: "light" }]]);
    expect(warnings[0]).toMatch(/2 labels not used.*"light\/dark".*"other" \("other\/3.jpg"\)/);
  });

  it("do not come unasked into a folder of loose images", async () => {
    const files = { "a.jpg": "", "000.tar": shipped("webdataset/000.tar") };
    const { known, predictions, warnings } = await openFiles(files);
    expect([known, predictions.size]).toEqual([undefined, 6]);
    expect(warnings).toEqual([expect.stringMatching(/beside loose images.*trustLabels: true/)]);
    expect((await openFiles(files, { trustLabels: true })).known.size).toBe(6);
  });

  it("do not count for two images of one sample, nor from a broken file", async () => {
    const light = '{"spot":"light"}';
    const tar = await tarOf(
      Object.entries({
        "1.jpg": "",
        "1.left.jpg": "",
        "1.json": light,
        "2.jpg": "",
        "2.json": "{",
        "3.rgb.jpg": "",
        "3.json": light,
      }),
    );
    const { known, warnings } = await openFiles({ "a.tar": tar });
    expect([...known.keys()]).toEqual(["a.tar/3.rgb.jpg"]);
    expect(warnings.join()).toMatch(
      /not valid JSON.*"a.tar\/2.json".*several images: "a.tar\/1.json"/,
    );
    expect((await openFiles({ "a.tar": tar }, { exclude: "*.left.jpg" })).known.size).toBe(2);
  });
});

describe("a malformed file", () => {
  it("is refused before a run of a billion values is decoded", () => {
    const header = { data_page_header: { num_values: 4, encoding: "PLAIN" } };
    const check = (...run) => {
      const page = Buffer.from([run.length, 0, 0, 0, ...run]);
      return () => checkRuns(header, page, page, 1);
    };
    expect(check(0x08, 1)).not.toThrow();
    expect(check(0xfe, 0xff, 0xff, 0xff, 0x07, 1)).toThrow(/run length/);
  });

  const changed = (name, change) => {
    const file = shipped(name);
    change(file);
    return file;
  };
  const indexOf = (file) => file.indexOf("PK\x01\x02", 0, "latin1");

  it.each(
    [
      ["a.zip", shipped("python.zip").subarray(0, 900), /a.zip is damaged.*truncated/],
      [
        "a.zip",
        changed("python.zip", (file) => file.fill(1, indexOf(file) + 57, indexOf(file) + 61)),
        /a.zip is damaged after the entry "light\/0.png"/,
      ],
      [
        "a.tar",
        shipped("python.tar").subarray(0, 1550),
        /at the entry "light\/1.png": it is cut off/,
      ],
      [
        "a.tar",
        changed("python.tar", (file) => file.fill(7, 1030, 1040)),
        /after the entry "light\/0.png"/,
      ],
      [
        "a.tar",
        Buffer.from("<html>Sign in</html>"),
        /a.tar is damaged: it does not start as a tar/,
      ],
      [
        "a.tar",
        Buffer.from("version https://git-lfs.github.com/spec/v1"),
        /a.tar is only a pointer/,
      ],
      ["a.parquet", shipped("pages-v1.parquet").subarray(0, -9), /a.parquet is damaged or cut off/],
      [
        "a.parquet",
        changed("pages-v1.parquet", (file) => file.fill(255, 4, 40)),
        /in the column "spot" of row group 1/,
      ],
      [
        "a.zip",
        changed("python.zip", (file) => file.writeUInt32LE(4e9, indexOf(file) + 24)),
        /passes the limit of 200 times its size at the entry "light\/0.png"/,
      ],
      [
        "a.zip",
        changed("zip64.zip", (file) =>
          file.writeUInt32LE(3e6, file.indexOf("PK\x06\x06", 0, "latin1") + 32),
        ),
        /limit of 2,000,000 entries/,
      ],
    ].map(([name, content, message]) => ({ name, content, message })),
  )("is refused: $message", async ({ name, content, message }) => {
    const files = { [name]: content, "1.jpg": "" };
    expect(await refusalOf(openFiles(files))).toMatch(message);
    expect((await openFiles(files, { exclude: [name] })).images).toEqual(["1.jpg"]);
  });

  it.each([
    ["its bytes are changed", (file) => file.fill(9, 60, 64)],
    ["it unpacks to more than it says", (file) => file.writeUInt32LE(5, indexOf(file) + 24)],
  ])("keeps an entry in the bounds if %s", async (_, change) => {
    const { read } = await openFiles({ "a.zip": changed("python.zip", change) });
    const error = await read("a.zip/light/0.png").catch((error) => error);
    expect(error).toBeInstanceOf(UnreachableImageError);
    expect(error.message).toMatch(/a.zip is damaged at the entry "light\/0.png"/);
  });
});
