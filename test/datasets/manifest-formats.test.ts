import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { refusalOf } from "../support/scratch.ts";
import { IMAGES, openManifest } from "./open.ts";

const KNOWN = {
  "a/1.jpg": { gender: "female", age: "0-2" },
  "a/zoë.jpg": { age: "très âgé" },
  "b/my photo.png": { gender: "male" },
};
const CSV =
  "image,gender,age\na/1.jpg,female,0-2\na/zoë.jpg,,très âgé\nb/my photo.png,male,\n4.jpg,,\n";
const ROWS = IMAGES.map((image) => ({ image, ...KNOWN[image] }));
const JSON_LIST = JSON.stringify(ROWS, null, 2);
const JSON_LINES = `${ROWS.map((row) => JSON.stringify(row)).join("\n")}\n`;
const LIST = `${IMAGES.join("\n")}\n`;

const resultOf = (labels = {}) =>
  Object.entries(labels).map(([name, value]) => ({ from_name: name, value: { choices: [value] } }));
const TASKS = IMAGES.map((image, index) => ({
  id: index + 1,
  data: { image },
  annotations: KNOWN[image] ? [{ id: index, lead_time: 2.5, result: resultOf(KNOWN[image]) }] : [],
  predictions: [7],
}));
const EXPORT = JSON.stringify(TASKS, null, 1);

const SAVED = [
  ["as it is", (text) => text],
  ["a byte-order mark", (text) => `\ufeff${text}`],
  ["UTF-16", (text) => iconv.encode(text, "utf-16le", { addBOM: true })],
  ["Windows-1252", (text) => iconv.encode(text, "windows-1252")],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["CR", (text) => text.replaceAll("\n", "\r")],
  ["empty lines", (text) => `\n${text.replaceAll("\n", "\n\n  \n")}`],
  ["a Markdown fence", (text) => `\`\`\`\n${text}\n\`\`\`\n`],
] as const;

describe.each([
  ["CSV", CSV, KNOWN],
  ["TSV", CSV.replaceAll(",", "\t"), KNOWN],
  ["JSON", JSON_LIST, KNOWN],
  ["JSON Lines", JSON_LINES, KNOWN],
  ["a Label Studio export", EXPORT, KNOWN],
  ["a plain list", LIST, undefined],
])("a manifest in %s", (_format, text, known) => {
  it.each(SAVED)("reads the same with %s", async (_kind, save) => {
    const dataset = await openManifest(save(text));
    expect(dataset).toMatchObject({ images: IMAGES, warnings: [] });
    expect(dataset.known).toEqual(known);
    expect(String(await dataset.read("a/zoë.jpg"))).toBe("a/zoë.jpg");
  });
});

describe("a manifest as people type it", () => {
  it.each([
    ["semicolons", `sep=;\n${CSV.replaceAll(",", ";")}`],
    ["title rows", `Faces, batch 2\nFrom https://example.com/logo.png\n,,\n${CSV}`],
    [
      "other letter case",
      CSV.replace("image,gender", "File Name,GENDER").replace("male,\n", "Male,\n"),
    ],
    ["stray spaces", CSV.replaceAll(",", " , ")],
    ["quotes", CSV.replace(/[^,\n]+/g, '"$&"')],
    ["backslashes", CSV.replace("a/1", ".\\a\\1").replace("b/", "b\\\\")],
    ["a detour in a path", CSV.replace("a/1", "b/../a/./1")],
    ["two exports joined", CSV + CSV],
    ["junk files", `${CSV}a/._1.jpg,,\n.DS_Store,,\nb/Thumbs.db,,\n__MACOSX/a/1.jpg,,\n`],
    ["JSON with trailing commas", JSON_LIST.replace(/("|\})\n/g, "$1,\n")],
    ["JSON with comments", `// ours\n${JSON_LIST.replace('"0-2"', '"0-2", // "sure\n')}`],
    ["JSON from Python", JSON_LINES.replaceAll("}", ', "w": NaN, "h": -Infinity}')],
    ["JSON with no-break spaces", JSON_LIST.replaceAll("  ", "\u00a0")],
    ["JSON with other keys", JSON_LIST.replace('"image"', '"Image "').replace("gender", "Gender")],
    ["JSON with lists of one", JSON_LIST.replace('"female"', '["female"]')],
    ["JSON with nested labels", JSON.stringify(IMAGES.map((url) => ({ url, labels: KNOWN[url] })))],
    ["JSON keyed by image", JSON.stringify({ ...KNOWN, "4.jpg": null })],
    [
      "a COCO file",
      JSON.stringify({ licenses: [{}], images: ROWS }).replaceAll('"image"', '"file_name"'),
    ],
    ["a page of Label Studio's API", JSON.stringify({ total: 4, tasks: TASKS })],
    ["an old export", EXPORT.replaceAll("annotations", "completions")],
    ["an export with numbers as text", EXPORT.replace(/: ([\d.]+)/g, ': "$1"')],
  ])("reads the same with %s", async (_kind, content) => {
    const { images, known, warnings } = await openManifest(content);
    expect({ images, known, warnings }).toEqual({ images: IMAGES, known: KNOWN, warnings: [] });
  });

  it.each([
    ["a title and a header", `Our faces, 2024\nFilename\n${LIST}`],
    ["a header that is repeated", `image\n${LIST}image\n${LIST}`],
    ["a header after some rows", `${LIST}image\n4.jpg\n`],
    ["comments", `# all of them\n${LIST}#\n`],
    ["empty columns", `image,,\n${LIST.replaceAll("\n", ",,\n,,\n")}`],
    [
      "a data frame's index",
      `,image\n${IMAGES.map((image, index) => `${index},${image}\n`).join("")}`,
    ],
    ["quotes", LIST.replace(/.+/g, '"$&"')],
    ["what find prints", `.\n./a\n./b\n${LIST.replace(/.+/g, "./$&")}`],
    ["a title alone", `Our faces\n${LIST}Total\n`],
    ["JSON", JSON.stringify(IMAGES)],
  ])("lists the same images with %s", async (_kind, content) => {
    expect((await openManifest(content)).images).toEqual(IMAGES);
  });

  it("takes commas and quotes in a list for parts of names", async () => {
    const names = ["4.jpg", "Smith, John.jpg", "1.jpg copy.jpg", 'the "best".png'];
    const urls = ["https://example.com/w_9,h_9/a.jpg", "https://example.com/b.jpg?crop=1,2"];
    const content = [...names.slice(0, 3), '"the ""best"".png"', ...urls].join("\n");
    expect((await openManifest(content)).images).toEqual([...names, ...urls]);
  });

  it("reports each row that it leaves out", async () => {
    const { images, warnings } = await openManifest(`${CSV}Total,,\n,male,\n`);
    expect(images).toEqual(IMAGES);
    expect(warnings).toEqual([
      expect.stringMatching(/1 row left out for naming no file: "Total" \(line 6\)/),
      expect.stringMatching(/1 row without an image left out, first on line 7/),
    ]);
  });

  it.each([
    ["nothing", "\n", /lists no images/],
    ["a header alone", "image,gender\n", /lists no images/],
    ["no header", "4.jpg,male\n", /line 1: "4.jpg,male" has several cells, and no header/],
    ["class numbers", "a/1.jpg\n4.jpg 7\n", /line 2: .* has several cells/],
    ["pairs of files", "a/1.jpg masks/1.png\n", /line 1: .* has several cells/],
    ["numbered rows", "1,a/1.jpg\n2,4.jpg\n", /such as "1,a\/1.jpg".* are not in /],
    ["numbered URLs", "1,https://example.com/1\n", /line 1: .* has several cells/],
    ["no image column", "imge,gender\n4.jpg,male\n", /line 1: no column "image".* mean "imge"/],
    ["no image key", '[\n{ "pic": "4.jpg" }]', /line 2: no key "image".* among "pic"/],
    ["a JSON list that is cut off", JSON_LIST.slice(0, -2), /ends within its list.*cut off/],
    ["an entry that is cut off", JSON_LINES.slice(0, -2), /line 4: .* is not closed/],
    ["an open quote", JSON_LINES.replace('"très âgé"', '"très'), /line 2: a double quote/],
    ["single backslashes", JSON_LINES.replace("a/zo", "a\\zo"), /line 2: .*Write a backslash/],
    ["a missing comma", JSON_LIST.replace('"female",', '"female"'), /line 2: .*not valid JSON/],
    ["rows as lists", '[{ "image": "4.jpg" },\n["a/1.jpg", "male"]]', /line 2: .*neither a path/],
    ["columns as objects", '{ "image": { "0": "4.jpg" } }', /an object of its own/],
    ["another store", "4.jpg\ngs://bucket/1.jpg\n", /line 2: .*kind of address.*signed URLs/],
    ["a broken URL", "https://exa mple.com/1.jpg\n", /line 1: .* not a valid URL/],
    ["another machine's paths", "C:\\faces\\1.jpg\n", /not on this machine.*dataset.root/],
    ["a workbook", "PK\x03\x04", /is a workbook/],
  ])("names the cause of %s", async (_kind, content, message) => {
    expect(await refusalOf(openManifest(content))).toMatch(message);
  });

  it.each([
    '[{ "image": "https://example.com/1.jpg?token=hunter2" x }]',
    '[{ "image": https://example.com/1.jpg?token=hunter2 }]',
    '["4.jpg", hunter2]',
    "https://me:hunter2@example.com/1.jpg,male",
  ])("keeps secrets out of its complaint about %s", async (content) => {
    expect(await refusalOf(openManifest(content))).not.toContain("hunter2");
  });
});
