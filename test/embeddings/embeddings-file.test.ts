import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { parseAudit } from "../../connector/audit-file/audit-file.ts";
import { loadEmbeddingsFile } from "../../connector/embeddings/embeddings-file.ts";
import { openEmbeddings } from "../../connector/embeddings/open-embeddings.ts";
import { range } from "../../connector/engine/collections.ts";
import { refusalOf, scratchFile, scratchFolder } from "../support/scratch.ts";

const FILES = join(import.meta.dirname, "files");
const IMAGES = range(6).map((row) => `café/${row}.jpg`);
const lines = (line: (image: string, row: number) => string) => IMAGES.map(line).join("\n");
const list = (text: string | Buffer) => scratchFile("ids.txt", text);

async function load(embeddings, images = IMAGES, extra = {}) {
  const audit = parseAudit({ attributes: { age: ["old"] }, embeddings }, FILES);
  const warnings = [];
  const warn = (text) => warnings.push(text);
  const table = await loadEmbeddingsFile({ ...audit, ...extra }, audit.embeddings, images, {
    warn,
  });
  return { table, warnings };
}

/** The table holds differences from its first row. */
function expectRows(table, rows: Record<string, number>) {
  const numberAt = (row, column) => ((row * (column + 3)) % 7) - column / 4;
  const vector = new Float32Array(8);
  expect(table.size).toBe(Object.keys(rows).length);
  for (const [image, row] of Object.entries(rows)) {
    table.read(table.rowOf(image), vector);
    const expected = range(8).map((at) => numberAt(row, at) - numberAt(rows[table.imageAt(0)], at));
    expect([...vector]).toEqual(expected.map((number) => expect.closeTo(number, 1)));
  }
}
const ALL = Object.fromEntries(IMAGES.map((image, row) => [image, row]));

it.each([
  { file: "f2.npy", images: "names.npy" },
  { file: "f4-pooled.npy", images: "numbers.npy" },
  { file: "f8-big-endian.npy", images: "names.npy" },
  { file: "f4-fortran.npy", images: "names.npy" },
  { file: "lists.parquet" },
  { file: "small-pages.parquet" },
  { file: "spread.parquet" },
])("reads $file as NumPy or pyarrow wrote it", async (source) => {
  const { table, warnings } = await load(source, IMAGES.toReversed());
  expectRows(table, ALL);
  expect(warnings).toEqual([]);
});

it.each([
  ["plain lines", `${IMAGES.join("\n")}\n\n`],
  ["Windows paths", `\ufeff${lines((_, row) => `D:\\set\\café\\${row}.JPG\r`)}`],
  ["UTF-16", Buffer.from(`\ufeff${IMAGES.join("\r\n")}`, "utf16le")],
  ["a table", `age,Image\n${lines((image) => `"old, very",${image}`)}`],
  ["a table with a title", `Export\nid;file name\n${lines((image, row) => `${9 - row};${image}`)}`],
  ["a table without a header", lines((image, row) => `${9 - row}\t${image}`)],
  ["an unknown header", `picture\n${IMAGES.join("\n")}`],
  ["a pandas series", `,0\n${lines((image, row) => `${row},${image}`)}`],
  ["paths with classes", lines((image) => `${image} 3`)],
  ["stems", lines((_, row) => `${row}`)],
  ["JSON", JSON.stringify(IMAGES, null, 1)],
])("reads the images from %s", async (_, text) => {
  const { table, warnings } = await load({ file: "f2.npy", images: list(text) });
  expectRows(table, ALL);
  expect(warnings).toEqual([]);
});

it("reports rows without an image and images without a row, and keeps the rest in place", async () => {
  const images = list("image,n\nold/a.jpg,1\n,2\nb.jpg,3\nx/a.jpg,4\nknown/e.jpg,5\ny/b.jpg,6");
  const values = [{ value: "old", examples: [join(FILES, "known/e.jpg")] }];
  const { table, warnings } = await load(
    { file: "f2.npy", images },
    ["x/a.jpg", "x/b.jpg", "y/b.jpg"],
    { attributes: [{ name: "age", values }] },
  );
  expectRows(table, { "x/a.jpg": 3, "example:known/e.jpg": 4, "y/b.jpg": 5 });
  expect(warnings).toEqual([
    expect.stringContaining('1 row left out for matching no image of the dataset: ""'),
    expect.stringMatching(/1 row left out for matching several images.*"b.jpg"/),
    expect.stringMatching(/1 row left out for naming an image that has another row: "old\/a.jpg"/),
    expect.stringContaining('no embedding for 1 image: "x/b.jpg"'),
  ]);
});

it("leaves out rows that are null, empty, NaN or zero", async () => {
  const { table, warnings } = await load({ file: "holes.parquet" });
  expectRows(table, { "café/1.jpg": 1, "café/5.jpg": 5 });
  expect(warnings[0]).toContain("4 rows left out for being empty");
});

it("says what is wrong with a file", async () => {
  const cut = (name, end) => scratchFile(name, readFileSync(join(FILES, name)).subarray(0, end));
  const images = "names.npy";
  for (const [source, reason] of [
    [{ file: "f2.npy" }, "does not say which image"],
    [{ file: "f2.npy", images: list(IMAGES.slice(1).join("\n")) }, /6 rows, but .* 5 images/],
    [{ file: "f2.npy", images: list(`a.jpg\n${IMAGES.join("\n")}`) }, /6 rows, but .* 7 images/],
    [{ file: "f2.npy", images: list(lines((_, row) => `b${row}.jpg`)) }, 'It names "b0.jpg"'],
    [{ file: "f2.npy", images: "objects.npy" }, "pickled Python objects"],
    [{ file: "tokens.npy", images }, "shape (6, 2, 4)"],
    [{ file: "names.npy", images }, "not floating-point numbers"],
    [{ file: cut("f2.npy", -2), images }, "ends 2 bytes early"],
    [{ file: cut("f2.npy", 9), images }, "damaged header"],
    [{ file: cut("lists.parquet", -20) }, "cannot be read as Parquet"],
    [{ file: "ragged.parquet" }, "3 numbers in row 2, and 8"],
    [{ file: "no-vectors.parquet" }, 'no column "embedding" among "image", "score"'],
    [{ file: scratchFile("a.npz", "PK\x03\x04"), images }, "np.savez"],
    [{ file: scratchFolder(), images }, "is a folder"],
    [{ file: "missing.npy", images }, "does not exist"],
  ]) {
    expect(await refusalOf(load(source))).toMatch(reason);
  }
});

it("reads or refuses a Parquet file, whichever of its pages' bytes is damaged", async () => {
  const bytes = readFileSync(join(FILES, "holes.parquet"));
  const file = scratchFile("damaged.parquet", "");
  const outcomes = new Set();
  for (const at of range(bytes.length - bytes.readUInt32LE(bytes.length - 8))) {
    writeFileSync(file, Buffer.from(bytes).fill(0xff, at, at + 1));
    outcomes.add(
      await load({ file }).then(
        () => "read",
        ({ name }) => name,
      ),
    );
  }
  expect(outcomes).toEqual(new Set(["read", "UserError"]));
});

it("shares a table until the files or the images change, and opens none for another strategy", async () => {
  const embeddings = { file: "f2.npy", images: list(IMAGES.join("\n")) };
  const audit = parseAudit({ attributes: { age: ["old"] }, embeddings }, FILES);
  const warnings = [];
  const open = (images, changes = {}) =>
    openEmbeddings({ ...audit, ...changes }, images, { warn: (text) => warnings.push(text) });
  const first = await open(IMAGES.slice(1));
  expect(await open(IMAGES.slice(1), { threshold: 9 })).toBe(first);
  expect(warnings).toEqual([expect.stringContaining("matching no image"), warnings[0]]);
  expectRows(await open(IMAGES), ALL);
  writeFileSync(embeddings.images, `${IMAGES.toReversed().join("\n")}\n`);
  expect((await open(IMAGES)).imageAt(0)).toBe(IMAGES[5]);
  expect(await open(IMAGES, { strategy: "paper" })).toBeUndefined();
  expect(warnings.at(-1)).toContain("not used");
});

it("reads only what the service may read", () => {
  const access = { roots: [FILES], hosts: [] };
  for (const embeddings of [{ file: "../a.npy" }, { file: "f2.npy", images: "../ids.txt" }]) {
    const parse = () => parseAudit({ attributes: { age: ["old"] }, embeddings }, FILES, access);
    expect(parse).toThrow("outside the folders");
  }
});
