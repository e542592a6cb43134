import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { Subjects } from "../../connector/datasets/subjects.ts";
import { boxId } from "../../connector/imaging/box.ts";
import { packListing, unpackListing } from "../../connector/store/listing.ts";
import { tarOf } from "../support/pack.ts";
import { runCommand } from "../support/run-command.ts";
import { refusalOf, scratchFolder } from "../support/scratch.ts";
import { IMAGES, openIn, openManifest } from "./open.ts";
import { openSpots } from "./shipped.ts";

const subject = "patient";
const table = (...names) =>
  ["image;Patient", ...names.map((name, i) => `${IMAGES[i]};${name}`)].join("\n");
const filesOf = (...paths) => scratchFolder(Object.fromEntries(paths.map((path) => [path, path])));

/** The images of each subject. */
function groupsOf({ subjects }) {
  const groups = new Map();
  for (const [image, token] of subjects) groups.set(token, [...(groups.get(token) ?? []), image]);
  return [...groups.values()];
}

const NAMES = ["Ann Lee", "Ann Lee", "Bo", "Ann Lee"];
const GROUPS = [[IMAGES[0], IMAGES[1], IMAGES[3]], [IMAGES[2]]];
const rows = IMAGES.map((image, i) => ({ image, patient: NAMES[i] }));

describe("a manifest's subjects", () => {
  it.each([
    ["a table", table(...NAMES)],
    ["gzip", gzipSync(table(...NAMES))],
    ["JSON", JSON.stringify(rows.map(({ image, patient }) => ({ image, meta: { patient } })))],
    ["an export", JSON.stringify(rows.map((data, id) => ({ id, data })))],
  ])("come from %s, without their names", async (_, content) => {
    const dataset = await openManifest(content, { subject });
    expect(groupsOf(dataset)).toEqual(GROUPS);
    expect(JSON.stringify([...dataset.subjects])).not.toMatch(/ann|bo/i);
    expect(dataset.warnings).toEqual([]);
  });

  it.each([
    ["7", "7.0", "70", "007"],
    ["Ann Lee", " ANN  LEE ", "Nan", "ann_lee"],
    ["1000", "1,000", "1.5", "1000,0"],
  ])("are one in the spellings %s and %s", async (...names) => {
    const dataset = await openManifest(table(...names), { subject });
    expect(groupsOf(dataset)).toEqual(GROUPS);
    expect(dataset.warnings).toEqual([expect.stringMatching(/1 subject, as at line 2 and line 5/)]);
  });

  it("stay apart where digits differ", async () => {
    const dataset = await openManifest(table("1.1", "1.10", "1e5", "100000"), { subject });
    expect(groupsOf(dataset)).toHaveLength(4);
  });

  it.each(["", "N/A", "NaN", "#N/A", "-", "unknown", "-1"])("cannot be %j", async (blank) => {
    const refusal = await refusalOf(openManifest(table("Ann", blank, "Bo", blank), { subject }));
    expect(refusal).toMatch(/2 of 4 images have no subject under "patient": line 3, line 5\./);
    expect(refusal).not.toMatch(/Ann|Bo/);
  });

  it("are not needed of excluded images, or in every row of one", async () => {
    const content = `${table("Ann", "Ann", "")}\n${IMAGES[0]};`;
    const dataset = await openManifest(content, { subject, exclude: "b/**" });
    expect(groupsOf(dataset)).toEqual([IMAGES.slice(0, 2)]);
  });

  it.each([
    [`${table("Ann", "Bo")}\n${IMAGES[0]};Cy`, /more than one subject .*: line 4/],
    [JSON.stringify([{ image: IMAGES[0], patient: ["Ann", "Bo"] }]), /more than one subject/],
    [table("1.23457E+15", "7"), /too long .*: line 2/],
    [`[{ "image": "4.jpg", "patient": 12345678901234567890 }]`, /too long/],
    ["image,patient_id\n4.jpg,7", /no such column or field. Did you mean "patient_id"/],
    [IMAGES.join("\n"), /no such column or field. List the images/],
  ])("are refused in %j", async (content, refusal) => {
    expect(await refusalOf(openManifest(content, { subject }))).toMatch(refusal);
  });
});

describe("subjects beside images", () => {
  it.each([
    [{ folder: "hub", subject: "label" }],
    [{ folder: "pages-v1.parquet", subject: "spot" }],
    [{ folder: "python.zip", subject: "folder" }],
  ])("come from %j", async (source) => {
    const sizes = groupsOf(await openSpots(source)).map(({ length }) => length);
    expect(sizes.sort()).toEqual([4, 8]);
  });

  const FILES = {
    "1.left.jpg": "a",
    "1.right.jpg": "b",
    "1.json": '{ "patient": 7 }',
    "2.jpg": "c",
    "2.json": '{ "patient": 8, "gender": "male" }',
  };

  it("come from side files, in shards or loose", async () => {
    const expected = [["1.left.jpg", "1.right.jpg"], ["2.jpg"]];
    const shards = scratchFolder({ "0.tar": await tarOf(Object.entries(FILES)) });
    const packed = await openIn(shards, { folder: "0.tar", subject });
    expect(groupsOf(packed)).toEqual(expected);
    expect(packed.known).toEqual({ "2.jpg": { gender: "male" } });
    const loose = await openIn(scratchFolder(FILES), { folder: ".", subject });
    expect(groupsOf(loose)).toEqual(expected);
    expect([loose.known, loose.predictions]).toEqual([undefined, undefined]);
  });

  it("are refused where a side file is missing, or two disagree", async () => {
    const open = (more) => openIn(scratchFolder({ ...FILES, ...more }), { folder: ".", subject });
    expect(await refusalOf(open({ "3.jpg": "d" }))).toMatch(/no subject .*"3.jpg"/);
    expect(await refusalOf(open({ "2.patient": "9" }))).toMatch(/more than one .*"2.jpg"/);
  });
});

describe("subjects as folders", () => {
  const open = (paths, subject = "folder") => openIn(filesOf(...paths), { folder: ".", subject });

  it("are the same in train and test", async () => {
    const dataset = await open(["test/a/1.jpg", "train/a/2.jpg", "train/b/3.jpg"]);
    expect(groupsOf(dataset)).toEqual([["test/a/1.jpg", "train/a/2.jpg"], ["train/b/3.jpg"]]);
    expect(dataset.warnings).toEqual([]);
  });

  it("need a level where there are several", async () => {
    const paths = ["a/left/1.jpg", "a/right/2.jpg", "b/left/3.jpg"];
    expect(await refusalOf(open(paths))).toMatch(/`subject: folder 1` or `subject: folder 2`/);
    expect(groupsOf(await open(paths, "folder 1"))).toEqual([paths.slice(0, 2), [paths[2]]]);
    expect((await open(paths, "folder 2")).warnings).toEqual([expect.stringMatching(/one name/)]);
  });

  it("are refused for an image outside them", async () => {
    expect(await refusalOf(open(["a/1.jpg", "b/2.jpg", "3.jpg"]))).toMatch(/no subject .*"3.jpg"/);
  });
});

it("gives a box the subject of its image, and keeps that with the listing", async () => {
  const reader = new Subjects(subject, "list");
  for (const [image, name] of Object.entries({ a: "Ann", b: "Bo", c: "Ann" })) {
    reader.add(image, [name]);
  }
  const images = ["c", "c", "b", "a"].map((id, x) => boxId(id, { x, y: 0, width: 1, height: 1 }));
  const packed = await packListing({ images, subjects: reader.of(images, () => {}) });
  expect([...(await unpackListing(packed)).subjects.values()]).toEqual(["a", "a", "b", "a"]);
});

describe("simulate", () => {
  // 30 images of 3 seniors, and 70 of 14 adults.
  const each = (row) =>
    Array.from(
      { length: 100 },
      (_, i) => `${i}.jpg,${Math.floor(i / (i < 30 ? 10 : 5))},${row(i < 30)}`,
    );
  const run = (flag, lines, more = "") => {
    const folder = scratchFolder({
      "audit.yaml": `dataset: { folder: ., subject: patient }\nattributes: { age: [adult, senior] }\nthreshold: 10\nquality: none\n${more}`,
      "table.csv": lines.join("\n"),
    });
    const files = [join(folder, "audit.yaml"), flag, join(folder, "table.csv")];
    return runCommand("simulate", ...files, "--json");
  };

  it.each([
    ["--truth", ["image,patient,age", ...each((is) => (is ? "senior" : "adult"))]],
    ["--votes", ["image,patient,adult,senior", ...each((is) => (is ? "0,3" : "3,0"))]],
  ])("counts the subjects of %s", async (flag, lines) => {
    const { runs, summary } = JSON.parse((await run(flag, lines)).stdout);
    expect(runs[0].groups.map(({ verdict }) => verdict)).toEqual([
      "covered",
      "covered",
      "uncovered",
    ]);
    expect(summary.groups.map(({ members }) => members)).toEqual([17, 14, 3]);
    expect(summary.right).toBe(1);
  });

  it("refuses a table without them, and a strategy that cannot count them", async () => {
    const lines = ["image,age", "1.jpg,adult"];
    expect(await refusalOf(run("--truth", lines))).toMatch(/table.csv has no such column/);
    expect(await refusalOf(run("--truth", lines, "strategy: yes-no"))).toMatch(/pick or baseline/);
  });
});
