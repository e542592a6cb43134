import { rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parseAudit } from "../../connector/audit-file/audit-file.ts";
import { openDataset } from "../../connector/datasets/open-dataset.ts";
import { refusalOf, scratchFolder } from "../support/scratch.ts";
import { openIn } from "./open.ts";

/** Each file holds its own name. */
const folderOf = (...names) => scratchFolder(Object.fromEntries(names.map((name) => [name, name])));

const open = (base, values = ["a"]) =>
  openDataset(parseAudit({ dataset: { folder: "images" }, attributes: { k: values } }, base));

describe("a folder dataset", () => {
  it("lists images at any depth and passes over junk", async () => {
    const images = ["A.JPG", "b/c/d.HeIc", "b/e f.webp", "folder.png/g.tiff"];
    const junk = [".DS_Store", "._A.JPG", "b/Thumbs.db", "__MACOSX/x.jpg", ".git/x.png", "a.txt"];
    const base = folderOf(...[...junk, ...images].map((name) => `images/${name}`));
    expect((await open(base)).images).toEqual(images);
  });

  it("warns of pictures that it passes over, and of nothing else", async () => {
    const names = ["1.jpg", "1.json", "LICENSE", "raw/2.DNG", "blob"];
    const { warnings } = await openIn(folderOf(...names), { folder: "." });
    expect(warnings).toEqual([expect.stringMatching(/2 files that may hold a picture .*"blob"/)]);
  });

  it("follows links, counts what they reach once, and survives loops", async () => {
    const base = folderOf("images/z/1.jpg", "outside/2.jpg", "store/blob", "beside/3.jpg");
    for (const [link, target] of [
      ["images/a", "z"],
      ["images/copy.jpg", "z/1.jpg"],
      ["images/z/loop", ".."],
      ["images/up", ".."],
      ["images/self", "self"],
      ["images/more", "../outside"],
      ["outside/back", "../images"],
      ["images/4.jpg", "../store/blob"],
    ]) {
      symlinkSync(target, join(base, link));
    }
    expect((await open(base)).images).toEqual(["4.jpg", "more/2.jpg", "z/1.jpg"]);
  });

  it("keeps an image whose link is broken, and fails only when it is read", async () => {
    const base = folderOf("images/1.jpg");
    symlinkSync("../unmounted/2.jpg", join(base, "images/2.jpg"));
    const dataset = await open(base);
    expect(dataset.images).toEqual(["1.jpg", "2.jpg"]);
    expect(await refusalOf(dataset.read("2.jpg"))).toMatch(/2.jpg does not exist/);
  });

  it("refuses to go without what may be a linked folder", async () => {
    const base = folderOf("images/1.jpg");
    symlinkSync("../unmounted", join(base, "images/more"));
    expect(await refusalOf(open(base))).toMatch(/more leads nowhere/);
  });

  // Other systems do not allow such names.
  it.runIf(process.platform === "linux")("names a file whose name is not UTF-8", async () => {
    const base = folderOf("images/1.jpg");
    const path = Buffer.concat([Buffer.from(base), Buffer.from("/images/é.jpg", "latin1")]);
    writeFileSync(path, "");
    expect(await refusalOf(open(base))).toMatch(/is not in UTF-8. Rename it/);
    rmSync(path);
  });

  it("reads images and examples when asked, and nothing else", async () => {
    const base = folderOf("images/a/1.jpg", "images/2.jpg", "known/a.jpg", "other.jpg");
    const dataset = await open(base, [{ value: "a", examples: ["known/a.jpg"] }]);
    expect(String(await dataset.read("a/1.jpg"))).toBe("images/a/1.jpg");
    expect(String(await dataset.read("example:known/a.jpg"))).toBe("known/a.jpg");
    for (const id of ["../other.jpg", "example:other.jpg"]) {
      expect(await refusalOf(dataset.read(id))).toMatch(/is not in the dataset/);
    }
    rmSync(join(base, "images/2.jpg"));
    expect(await refusalOf(dataset.read("2.jpg"))).toMatch(/does not exist/);
  });

  it.each([
    ["other/1.jpg", /image folder .* does not exist/],
    ["images", /is a file/],
    ["images/.DS_Store", /holds no images\./],
    ["images/all.csv", /holds no images, only files such as "all.csv"/],
    ["images/all.7z", /no images that can be read, only 1 archive .*"all.7z".* Unpack it/],
  ])("explains a folder that has just %s", async (file, message) => {
    expect(await refusalOf(open(folderOf(file)))).toMatch(message);
  });

  it("says so when the audit has no dataset", async () => {
    const audit = parseAudit({ attributes: { k: ["a"] } }, ".");
    expect(await refusalOf(openDataset(audit))).toMatch(/names no dataset.*folder: /);
  });
});
