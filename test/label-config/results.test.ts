import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { Question } from "../../connector/engine/questions.ts";
import { readResult, writeResult } from "../../label-config/index.ts";
import { AWKWARD_NAMES, attribute } from "./fixtures.ts";

const age = attribute("age", ["child", "adult"]);
const gender = attribute("gender", ["female", "male"]);
const grid = { images: ["a", "b", "c"], target: [{ age: "child" }], reverse: false };
const pick: Question = { kind: "pick", ...grid };
const any: Question = { kind: "any", ...grid };
const point: Question = { kind: "point", images: ["a"] };

function chose(control: string, ...choices: unknown[]) {
  return { id: "x", from_name: control, to_name: "image", type: "choices", value: { choices } };
}
const adult = chose("attribute-0", '["age","adult"]');
const unsure = chose("attribute-1", '["gender",null]');

describe("readResult", () => {
  it.each([
    ["tiles in the order of clicking", pick, [chose("tiles", "3", "1")], { picked: [0, 2] }],
    ["an explicit none", pick, [chose("none", "none")], { picked: [] }],
    ["an emptied control", pick, [chose("tiles"), chose("none", "none")], { picked: [] }],
    ["yes", any, [chose("any", "yes")], { yes: true }],
    ["no", any, [chose("any", "no")], { yes: false }],
    ["a value and can't tell", point, [unsure, adult], { values: { age: "adult", gender: null } }],
  ])("reads %s", (_, question, result, answer) => {
    expect(readResult(question, result, [age, gender])).toEqual({
      answer: { kind: question.kind, ...answer },
    });
  });

  it.each([
    [pick, [], /nothing was chosen/],
    [pick, [chose("tiles")], /nothing was chosen/],
    [any, [], /nothing was chosen/],
    [pick, null, /not a list/],
    [pick, [chose("tiles", 1)], /not a list/],
    [pick, [{ from_name: "tiles", type: "keypoint", value: { x: 1 } }], /not a list/],
    [pick, [chose("tiles", "1"), chose("none", "none")], /both tiles and "none"/],
    [pick, [chose("tiles", "4")], /"4" is not one of/],
    [pick, [chose("tiles", "0")], /"0" is not one of/],
    [pick, [chose("tiles", "1.0")], /"1.0" is not one of/],
    [pick, [chose("none", "yes")], /"yes" is not one of/],
    [pick, [chose("tiles", "1"), chose("tiles", "2")], /answered twice/],
    [pick, [chose("tiles", "1"), chose("any", "yes")], /"any" is not part/],
    [any, [chose("none", "none")], /"none" is not part/],
    [any, [chose("any", "yes", "no")], /both "yes" and "no"/],
    [any, [chose("any", "maybe")], /"maybe" is not one of/],
    [point, [adult], /"gender" was left unanswered/],
    [point, [adult, chose("attribute-1", '["age",null]')], /"age" has more than one/],
    [point, [chose("attribute-0", '["age","old"]'), unsure], /"old" is not one of/],
    [point, [chose("attribute-0", "adult"), unsure], /"adult" is not one of/],
  ])("refuses result %#", (question, result, problem) => {
    expect(readResult(question, result, [age, gender])).toEqual({
      problem: expect.stringMatching(problem),
    });
  });

  it("reads a stored result after attributes were reordered and values added", () => {
    const later = [gender, attribute("age", ["baby", "child", "adult"])];
    expect(readResult(point, [adult, unsure], later)).toEqual({
      answer: { kind: "point", values: { age: "adult", gender: null } },
    });
  });

  it("expects only the attributes that the question offered", () => {
    const earlier = { ...point, offered: [{ name: "age", values: ["child", "adult"] }] };
    expect(readResult(earlier, [adult], [age, gender])).toEqual({
      answer: { kind: "point", values: { age: "adult" } },
    });
  });
});

describe("writeResult", () => {
  it("round-trips any names", () => {
    const name = fc.oneof(fc.constantFrom(...AWKWARD_NAMES), fc.string({ unit: "binary" }));
    fc.assert(
      fc.property(name, name, fc.boolean(), (attributeName, value, cantTell) => {
        const attributes = [attribute(attributeName, [value])];
        const values = { [attributeName]: cantTell ? null : value };
        const answer = { kind: "point", values } as const;
        const result = writeResult(point, answer, attributes);
        expect(readResult(point, result, attributes)).toEqual({ answer });
      }),
    );
  });

  it.each([
    [pick, { kind: "pick", picked: [0, 2] }],
    [pick, { kind: "pick", picked: [] }],
    [any, { kind: "any", yes: true }],
    [any, { kind: "any", yes: false }],
  ] as const)("round-trips grid answer %#", (question, answer) => {
    expect(readResult(question, writeResult(question, answer, []), [])).toEqual({ answer });
  });

  it("refuses an answer of another kind", () => {
    expect(() => writeResult(pick, { kind: "any", yes: true }, [])).toThrow(/does not fit/);
  });
});
