import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { loadTruth } from "../../connector/datasets/truth.ts";
import { refusalOf, scratchFile, scratchFolder } from "../support/scratch.ts";

const ATTRIBUTES = [
  { name: "gender", values: ["female", "male"] },
  { name: "age", values: ["0-2", "très âgé"] },
];
const HEADER = "image,gender,age\n";
const CLEAN = `${HEADER}b/2.jpg,female,0-2\na/zoë.jpg,,très âgé\n3.jpg,male,\n`;
const EXPECTED = [
  ["b/2.jpg", { gender: "female", age: "0-2" }],
  ["a/zoë.jpg", { gender: null, age: "très âgé" }],
  ["3.jpg", { gender: "male", age: null }],
];

async function read(content, attributes = ATTRIBUTES) {
  const warnings = [];
  const path = scratchFile("truth.csv", content);
  const truth = await loadTruth(path, attributes, (message) => warnings.push(message));
  return { rows: [...truth], warnings };
}

const quoted = (text) => text.replace(/[^,\n]+/g, '"$&"');

describe("a table as people save it", () => {
  it.each([
    ["clean", CLEAN],
    ["a byte-order mark", `\ufeff${quoted(CLEAN)}`],
    ["UTF-16 LE", iconv.encode(CLEAN, "utf-16le", { addBOM: true })],
    ["UTF-16 BE", iconv.encode(CLEAN, "utf-16be", { addBOM: true })],
    ["UTF-16 without a mark", iconv.encode(CLEAN, "utf-16le")],
    ["UTF-32", iconv.encode(CLEAN, "utf-32le", { addBOM: true })],
    ["Windows-1252", iconv.encode(CLEAN, "windows-1252")],
    ["semicolons", CLEAN.replaceAll(",", ";")],
    ["Excel's sep line", `sep=;\n${CLEAN.replaceAll(",", ";")}`],
    ["tabs", CLEAN.replaceAll(",", "\t")],
    ["tabs and quotes", quoted(CLEAN).replaceAll(",", "\t")],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["no last line break", CLEAN.trim()],
    ["Ctrl-Z at the end", `${CLEAN}\x1a`],
    ["title rows", `Faces; "draft, 2\nimage\n,,\n\n${CLEAN}`],
    ["empty rows", CLEAN.replaceAll("\n", "\n\n,,\n  \n")],
    ["comments", `# exported\n${CLEAN}# the end, at last\n`],
    ["a Markdown fence", `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ["a total row", `${CLEAN}Total,,\n`],
    ["two exports joined", CLEAN + CLEAN],
    [
      "other letter case",
      CLEAN.replace("image,gender", "Image,GENDER").replace("female", "FEMALE"),
    ],
    ["stray spaces", CLEAN.replaceAll(",", " ,\u00a0")],
    ["spaces around quotes", quoted(CLEAN).replaceAll(",", " , ")],
    ["typographic marks", CLEAN.replace("0-2", "0 – 2").replace("female", "female.")],
    ["decomposed accents", CLEAN.replace("très âgé", "très_âgé".normalize("NFD"))],
    ["backslashes", CLEAN.replace("b/", ".\\b\\")],
    ["trailing delimiters", CLEAN.replace("0-2", "0-2,,")],
    ["an index column", CLEAN.replace(/^(?=.)/gm, (_, at) => (at ? `${at},` : ","))],
    ["another name for the image column", CLEAN.replace("image", "File Name")],
  ])("reads the same with %s", async (_kind, content) => {
    expect(await read(content)).toEqual({ rows: EXPECTED, warnings: [] });
  });

  it.each([
    ["an empty file", "\n,,\n", /is empty/],
    ["a header alone", HEADER, /header but no rows/],
    ["no header", "1.jpg,male,0-2\n", /line 1: no column "image" among "1.jpg"/],
    ["a missing column", "Title\nimage;gendre;age\n", /line 2: no column "gender".*mean "gendre"/],
    ["a doubled column", "image,gender,age,age\n", /columns 3 and 4 are both named "age"/],
    ["too many cells", `${CLEAN}4,5.jpg,male,0-2\n`, /line 5: the row has 4 cells/],
    ["an open quote", `${HEADER}1.jpg,,\n"2.jpg,,\n3.jpg,,\n`, /line 3: a double quote/],
    ["quotes that swallow a row", `${HEADER}"2.jpg,,\n3.jpg",,\n`, /line 2: a double quote/],
    ["a row without an image", `${HEADER},male,\n`, /line 2: the row has values but no image/],
    ["rows that disagree", `${CLEAN}3.jpg,female,\n`, /line 5: "3.jpg".*"female".*after "male"/],
    ["a workbook", Buffer.from("PK\x03\x04..."), /is a workbook/],
    ["binary data", `${CLEAN}\0`, /binary data/],
    ["Cyrillic", iconv.encode(`${HEADER}1.jpg,муж,\n`, "windows-1251"), /line 2: .*Save .* UTF-8/],
    ["Mac Roman", iconv.encode(`${HEADER}café.jpg,,\n`, "macroman"), /line 2: .*Save .* UTF-8/],
    ["mixed encodings", Buffer.concat([Buffer.from(CLEAN), Buffer.of(0xe9)]), /line 3: .*UTF-8/],
  ])("names the cause of %s", async (_kind, content, message) => {
    expect(await refusalOf(read(content))).toMatch(message);
  });

  it("names a path that is not a file", async () => {
    const folder = scratchFolder();
    expect(await refusalOf(loadTruth(folder, ATTRIBUTES))).toMatch(/is a folder/);
    expect(await refusalOf(loadTruth(`${folder}/x.csv`, ATTRIBUTES))).toMatch(/does not exist/);
  });

  it("counts lines through cells that span several", async () => {
    const content = 'image,gender,age,note\r\n1.jpg,,,"a,\r\nb"\r\n\r\n,male,,\r\n';
    expect(await refusalOf(read(content))).toMatch(/line 5:/);
  });

  it.each(["", '"'])("keeps rows and lines across chunks, with quote %j", async (mark) => {
    const names = Array.from({ length: 20_000 }, (_, index) => `é${index}.jpg`);
    const body = names.map((name) => `${mark}${name}${mark},male,0-2\r\n`).join("");
    expect((await read(HEADER + body)).rows.map(([name]) => name)).toEqual(names);
    expect(await refusalOf(read(`${HEADER}${body},male,`))).toMatch(/line 20002:/);
  });

  it("reads back any quoted file name", async () => {
    const name = fc.string({ unit: fc.constantFrom(...'ab é,;|\t"') }).map((s) => `x${s}.jpg`);
    await fc.assert(
      fc.asyncProperty(name, fc.constantFrom(",", ";", "\t"), async (image, delimiter) => {
        const lines = [
          ["image", "gender", "age"],
          [`"${image.replaceAll('"', '""')}"`, "", "0-2"],
        ];
        const { rows } = await read(lines.map((cells) => cells.join(delimiter)).join("\n"));
        expect(rows).toEqual([[image, { gender: null, age: "0-2" }]]);
      }),
    );
  });
});

describe("loadTruth", () => {
  it("shares one object among equal rows", async () => {
    const { rows } = await read(`${HEADER}1,male,0-2\n2,Male,0-2\n`);
    expect(rows[0][1]).toBe(rows[1][1]);
  });

  it("counts the values that the audit does not list", async () => {
    const { rows, warnings } = await read(`${HEADER}1,male,adult\n2,male,adult\n3,male,9-Mar\n`);
    expect(rows[0][1]).toEqual({ gender: "male", age: null });
    expect(warnings).toEqual([
      expect.stringMatching(/3 rows .*"adult" \(2 rows from line 2\), "9-Mar" \(line 4\).* dates/),
    ]);
  });

  it("reports rows that end early", async () => {
    const { rows, warnings } = await read(`${HEADER}1,male\n`);
    expect(rows).toEqual([["1", { gender: "male", age: null }]]);
    expect(warnings).toEqual([expect.stringMatching(/fewer cells .* line 2/)]);
  });

  it("matches values that a spreadsheet rewrote, preferring the exact one", async () => {
    const attributes = [{ name: "k", values: ["01", "1.5", "true", "a", "A", "__proto__"] }];
    const { rows } = await read("image;k\nu;1\nv;1,5\nw;TRUE\nx;A\ny;__proto__", attributes);
    expect(rows.map(([, { k }]) => k)).toEqual(["01", "1.5", "true", "A", "__proto__"]);
  });

  it("refuses a value that fits two", async () => {
    const attributes = [{ name: "k", values: ["01", "1.0"] }];
    expect(await refusalOf(read("image,k\nu,1", attributes))).toMatch(/line 2: "1" could be any/);
  });
});
