import { describe, expect, it } from "vitest";
import { ImageMatcher } from "../../connector/datasets/image-matcher.ts";
import { loadPredictions } from "../../connector/datasets/predictions.ts";
import { refusalOf, scratchFile } from "../support/scratch.ts";

const ATTRIBUTES = [
  { name: "gender", values: ["female", "male"] },
  { name: "age", values: ["child", "adult"] },
];
const IMAGES = ["a/1.jpg", "b/1.jpg", "a/2.jpg", "c/d/zoë.png", "3.jpg", "3.png"];

async function read(content) {
  const warnings = [];
  const path = scratchFile("predicted.csv", content);
  const found = await loadPredictions(path, ATTRIBUTES, IMAGES, (text) => warnings.push(text));
  return { predictions: Object.fromEntries(found), warnings };
}

describe("ImageMatcher", () => {
  it.each([
    ["a/1.jpg", "a/1.jpg"],
    [".\\b\\1.jpg", "b/1.jpg"],
    ["C:\\Data\\B\\1.JPG", "b/1.jpg"],
    ["/home/x/a//1.jpg", "a/1.jpg"],
    ["2.jpg", "a/2.jpg"],
    ["2", "a/2.jpg"],
    ["b/1", "b/1.jpg"],
    ["crops/2.png", "a/2.jpg"],
    ["d/zoë.png".normalize("NFD"), "c/d/zoë.png"],
    ["x/3.png", "3.png"],
    ["1.jpg", "ambiguous"],
    ["3", "ambiguous"],
    ["12.jpg", undefined],
    ["", undefined],
  ])("takes %j for %j", (name, expected) => {
    const match = new ImageMatcher(IMAGES).match(name);
    expect(IMAGES[match?.position] ?? match).toBe(expected);
  });
});

describe("loadPredictions", () => {
  it("reads a model's own column names, and only the attributes that it has", async () => {
    const content = "image_id,model,face_confidence,Gender,gender_confidence\n2,m,0.9,Male,88.5\n";
    expect(await read(content)).toEqual({
      predictions: { "a/2.jpg": { values: { gender: "male" }, scores: { gender: 88.5 } } },
      warnings: [],
    });
  });

  it.each([
    ["0,25", 0.25],
    ["99.9 %", 0.999],
    ["1E-3", 0.001],
    ["−3.5", -3.5],
    ["1,234.5", 1234.5],
    ["1.234,5", 1234.5],
    ["1 234,5", 1234.5],
    ["０.５", 0.5],
  ])("reads the score %s", async (typed, score) => {
    const { predictions } = await read(`image;age;score\n2;child;${typed}\n`);
    expect(predictions["a/2.jpg"].scores).toEqual({ age: score });
  });

  it("reports everything that it leaves out", async () => {
    const { predictions, warnings } = await read(
      "image,age,age_score\n2,child,n/a\n9.jpg,child,1\n1.jpg,child,1\n3.jpg,teen,\n2,adult,1\n",
    );
    expect(predictions).toEqual({
      "a/2.jpg": { values: { age: "child" } },
      "3.jpg": { values: { age: null } },
    });
    expect(warnings).toEqual([
      expect.stringMatching(/1 score left out.*"n\/a" \(line 2\)/),
      expect.stringMatching(/does not list.*"teen" \(line 5\)/),
      expect.stringMatching(/no image.*"9.jpg" \(line 3\)/),
      expect.stringMatching(/several images.*"1.jpg" \(line 4\)/),
      expect.stringMatching(/another row.*"2" \(line 6\)/),
    ]);
  });

  it.each(["z/2.jpg,adult\na/2.jpg,child", "a/2.jpg,child\nz/2.jpg,adult"])(
    "prefers the row that names an image more closely: %j",
    async (rows) => {
      const { predictions, warnings } = await read(`image,age\n${rows}`);
      expect(predictions).toEqual({ "a/2.jpg": { values: { age: "child" } } });
      expect(warnings).toEqual([
        expect.stringMatching(rows.startsWith("z") ? /another row.*line 2/ : /another row.*line 3/),
      ]);
    },
  );

  it("keeps a warning short however many rows it covers", async () => {
    const rows = Array.from({ length: 2000 }, (_, index) => `x${index},child\n`).join("");
    const { warnings } = await read(`image,age\n2,child\n${rows}`);
    expect(warnings).toEqual([expect.stringMatching(/2,000 rows left out.* and 1,995 more rows/)]);
  });

  it.each([
    ["image,age\n9.jpg,child", /No row .* names "9.jpg".* such as "a\/1.jpg"/],
    ["image,age\n2,0\n3.jpg,1", /no image a value .* It has "0", "1"/],
    ["image,label\n2,child", /no column for an attribute .* "gender", "age"/],
    ["image,age\n", /header but no rows/],
    ["image,age,score\n2,child,0,5", /line 2: the row has 4 cells/],
    ["image;age;score\n2;child;0.5\n3.jpg;child;1,234", /line 3: the score "1,234" is ambiguous/],
  ])("refuses %j", async (content, message) => {
    expect(await refusalOf(read(content))).toMatch(message);
  });
});
