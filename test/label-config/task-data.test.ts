import { parseHTML } from "linkedom";
import { describe, expect, it } from "vitest";
import { buildInstructions, buildLabelConfig, buildTaskData } from "../../label-config/index.ts";
import { STYLE } from "../../label-config/style.ts";
import { attribute } from "./fixtures.ts";

const URL = "http://127.0.0.1/grid";
const PEOPLE = /nobody|anybody|someone|everyone|person|people|faces?\b/i;
const markup = "<img src=x>";
const described = {
  name: markup,
  values: [
    { value: markup, description: `grey hair ${markup}`, examples: [] },
    { value: "young", description: "under 30", examples: [] },
  ],
};
const grid = { images: ["senior/1.jpg"], target: [{ [markup]: markup }], reverse: false };
const questions = [
  { kind: "pick", ...grid },
  { kind: "any", ...grid },
  { kind: "point", images: ["senior/1.jpg"] },
] as const;

describe("buildTaskData", () => {
  it.each(questions)("gives a $kind task every variable of the config", (question) => {
    const variables = new Set(buildLabelConfig().match(/(?<=\$)\w+/g));
    expect(variables.size).toBeGreaterThan(0);
    expect(Object.keys(buildTaskData(question, URL, [described]))).toEqual(
      expect.arrayContaining([...variables]),
    );
  });

  it.each(questions)("keeps file names out of a $kind task", (question) => {
    expect(JSON.stringify(buildTaskData(question, URL, [described]))).not.toContain("senior");
  });

  it("describes the values that are asked about, as text", () => {
    const { prompt } = buildTaskData(questions[0], URL, [described]);
    expect(prompt).toContain("grey hair &lt;img src=x&gt;");
    expect(prompt).not.toContain(markup);
    expect(prompt).not.toContain("under 30");
  });

  it.each(["pick", "any"] as const)("marks a reverse %s question, and only that", (kind) => {
    const reverse = buildTaskData({ kind, ...grid, reverse: true }, URL, []);
    expect(reverse.question).toContain("does NOT match");
    expect(reverse.prompt).toMatch(/coverage-reverse.*exception.*can’t tell/);
    expect(JSON.stringify(buildTaskData({ kind, ...grid }, URL, []))).not.toMatch(
      /NOT|reverse|exception/,
    );
  });

  it("says that a referee's task is a ruling, and only that", () => {
    const ruling = buildTaskData({ ...questions[0], forReferee: true }, URL, []);
    expect(ruling.question).toMatch(/^Ruling on disputed images. Click every image/);
    expect(ruling.prompt).toMatch(/Ruling on disputed images.*is final/);
    expect(JSON.stringify(buildTaskData(questions[0], URL, []))).not.toMatch(/ruling/i);
  });

  it.each(questions)(
    "assumes no people in a $kind task, and says which subject counts",
    (question) => {
      for (const reverse of [false, true]) {
        const { prompt } = buildTaskData({ ...question, reverse }, URL, []);
        expect(prompt).not.toMatch(PEOPLE);
        expect(prompt).toContain("judge only the largest.");
      }
    },
  );

  it.each(questions)("shows the auditor's text with a $kind task, line by line", (question) => {
    const instructions = `Judge the ${markup}.\r\n\nIgnore $image.`;
    const { prompt } = buildTaskData(question, URL, [], { instructions });
    expect(prompt).toContain("<p>Judge the &lt;img src=x&gt;.</p><p>Ignore $image.</p>");
    expect(prompt).toContain("unless the instructions say otherwise");
  });

  it("lets no address of a picture end the style or the attribute that holds it", () => {
    const { prompt } = buildTaskData(questions[0], '/a b"><b>\\.jpg?x=1&y=2', []);
    const sheet = parseHTML(String(prompt)).document.querySelector(".coverage-sheet");
    expect(sheet.getAttribute("style")).toContain('url("/a%20b%22><b>%5C.jpg?x=1&y=2");');
  });

  it.each([
    [[9, 2, 7], "1234567890 qwe asdfgjkl"],
    [[11, 2], "1234567890qw asd"],
    [[1, 1, 1, 1, 1], "12 34 56 78 90"],
  ])("gives attributes of %j values the keys %s", (counts, keys) => {
    const attributes = counts.map((count) => attribute("a", Array(count).fill("v")));
    const controls = buildTaskData(questions[2], URL, attributes).attributes;
    const rows = controls.map(({ options }) => options.map(({ hotkey }) => hotkey).join(""));
    expect(rows.join(" ")).toBe(keys);
  });

  it("gives no two values the same hotkey, however many there are", () => {
    const values = Array.from({ length: 30 }, (_, index) => `value ${index}`);
    const data = buildTaskData(questions[2], URL, [attribute("a", values), attribute("b", values)]);
    expect(new Set(JSON.stringify(data).match(/"hotkey":"."/g)).size).toBe(62);
  });
});

it("keeps the style free of characters that the editor's sanitiser rewrites", () => {
  expect(STYLE).not.toMatch(/[<>&]/);
});

it("puts the auditor's text first in the instructions, and lists the values, as text", () => {
  const html = buildInstructions({ attributes: [described], instructions: `${markup}\nSecond` });
  expect(html).toMatch(/^<h3>.*?<\/h3><p>&lt;img src=x&gt;<\/p><p>Second<\/p>/);
  expect(html).not.toMatch(PEOPLE);
  expect(html).toContain("<b>young</b>: under 30");
  expect(html).not.toContain(markup);
});

describe("a task about boxes", () => {
  const images = ["senior/1.jpg#xywh=percent:1,2,30,40"];

  it.each(questions)("of kind $kind says to judge the framed one, not the largest", (question) => {
    const data = buildTaskData({ ...question, images } as never, URL, [described], {
      closeUpsUrl: URL,
    });
    expect(data.prompt).toContain("the white frame fits");
    expect(JSON.stringify(data)).not.toMatch(/largest|senior|xywh/);
    expect(data.plugin).toHaveProperty("hasScenes", true);
  });

  it("comes with instructions that say the same", () => {
    const dataset = { folder: "/images", boxes: {} };
    const text = buildInstructions({ attributes: [described], dataset } as never);
    expect(text).toContain("that the frame fits");
    expect(text).not.toContain("largest");
  });
});
