import { expect, it } from "vitest";
import { pluginData, shownExamples } from "../../label-config/guide.ts";

const files = (name: string, count: number) =>
  Array.from({ length: count }, (_, index) => `/${name}/${index}.jpg`);
const attributes = [
  {
    name: "age",
    values: [
      { value: "child", examples: files("child", 1) },
      { value: "adult", examples: [] },
      { value: "senior", description: "over 70", examples: files("senior", 9) },
    ],
  },
  { name: "hat", values: [{ value: "yes", examples: files("hat", 4) }] },
];
const pick = {
  kind: "pick",
  images: ["a", "b"],
  target: [{ age: "senior" }],
  reverse: false,
} as const;

it("shows the first half of a value's examples, and three at most", () => {
  expect(shownExamples(attributes)).toEqual([
    ...files("child", 1),
    ...files("senior", 3),
    ...files("hat", 2),
  ]);
});

it("explains only the values asked about, and names no file", () => {
  const examples = [2, 3, 4].map((number) => `URL/examples/${number}`);
  expect(pluginData(pick, attributes, "URL").guide).toEqual([
    { attribute: "age", value: "senior", description: "over 70", examples },
  ]);
  const { guide } = pluginData({ kind: "point", images: ["a"] }, attributes, "URL");
  expect(guide.map(({ value }) => value)).toEqual(["child", "senior", "yes"]);
});

it("links to nothing where the connector cannot be reached", () => {
  expect(pluginData(pick, attributes, undefined)).toMatchObject({
    tileUrl: undefined,
    guide: [{ examples: [] }],
  });
});
