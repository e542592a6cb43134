import { expect, it } from "vitest";
import { parseAudit } from "../../connector/audit-file/audit-file.ts";
import {
  type Draft,
  documentOf,
  EMPTY_DRAFT,
  splitValues,
  whatIsMissing,
} from "../../connector/dashboard/create/draft.ts";
import { proposalsOf } from "../../connector/dashboard/create/proposals.ts";

const attribute = (name: string, values: string, notes = []) => ({ name, values, notes });
const FILLED: Draft = {
  ...EMPTY_DRAFT,
  source: "images",
  attributes: [attribute("age", "child, senior"), attribute("gender", "female, male")],
};
const auditOf = (changes: Partial<Draft>) =>
  parseAudit(JSON.parse(JSON.stringify(documentOf({ ...FILLED, ...changes }))), "/data");

it.each([
  [" child ,adult,, senior, ", ["child", "adult", "senior"]],
  ['"Hispanic, Latino", other', ["Hispanic, Latino", "other"]],
  ['<b>A & "B"</b>, $image, =1+1', ['<b>A & "B"</b>', "$image", "=1+1"]],
  ['"tall" people, 6" heels', ['"tall" people', '6" heels']],
  ["女性、男性，其他", ["女性", "男性", "其他"]],
  ["pasted\tcells", ["pasted", "cells"]],
])("splits %j", (typed, values) => {
  expect(splitValues(typed)).toEqual(values);
});

it("makes a valid audit of every kind of source", () => {
  expect(auditOf({})).toMatchObject({ dataset: { folder: "/data/images" }, threshold: 50 });
  expect(auditOf({ sourceKind: "manifest", ownLabels: "ignore" }).dataset.trustLabels).toBe(false);
  expect(auditOf({ sourceKind: "s3", source: "s3://faces/2024" }).dataset.s3).toContain("faces");
  expect(auditOf({ sourceKind: "labelStudioProject", source: "12" }).dataset).toMatchObject({
    labelStudioProject: 12,
  });
});

it("sends referees only where there are picks to rule on", () => {
  const referees = "ana@example.com, Bo Li";
  const named = { referees: ["ana@example.com", "Bo Li"] };
  expect(auditOf({ referees }).quality).toMatchObject({ ...named, votes: 1 });
  expect(auditOf({ referees, quality: "votes" }).quality).toMatchObject({ ...named, votes: 3 });
  expect(auditOf({ referees, quality: "none" }).quality.referees).toBeUndefined();
  expect(auditOf({ referees, strategy: "paper" }).quality.referees).toBeUndefined();
});

it("sends the notes that were typed, and no others", () => {
  const notes = {
    instructions: "Judge the largest.\nSkip drawings.",
    purpose: "A release",
    owner: "Data team",
    thresholdReason: "Policy",
  };
  expect(auditOf(notes)).toMatchObject(notes);
  expect(JSON.stringify(documentOf({ ...FILLED, owner: " " }))).not.toMatch(/owner|instructions/);
});

it("sends the embeddings that were chosen, where the strategy uses them", () => {
  const typed = { embeddingsModel: "team/model", embeddingsFile: "v.npy", embeddingsImages: "ids" };
  const sent = (embeddings, strategy = "pick") =>
    auditOf({ ...typed, embeddings, strategy }).embeddings;
  expect([sent("none"), sent("built-in", "paper")]).toEqual([undefined, undefined]);
  expect(sent("built-in").model).toBe("facebook/dinov2-small");
  expect(sent("model").model).toBe("team/model");
  expect(sent("file")).toEqual({ file: "/data/v.npy", images: "/data/ids" });
  expect(whatIsMissing({ ...FILLED, embeddings: "file" })).toBe("Name the embeddings file.");
});

it("leaves out what the form no longer shows", () => {
  const notes = [
    { value: "child", description: "under 12" },
    { value: "teen", description: "gone" },
  ];
  const audit = auditOf({
    attributes: [attribute("age", "child, senior", notes), attribute("", "")],
    ...{ scope: "named", groups: [{ age: "senior", gender: "male" }, { age: "" }] },
    ...{ strategy: "paper", confidence: "0.95", endpoint: "left over" },
  });
  expect(audit.attributes).toMatchObject([
    { values: [{ value: "child", description: "under 12" }, { value: "senior" }] },
  ]);
  expect([audit.groups, audit.confidence]).toEqual([[{ age: "senior" }], undefined]);
  expect(auditOf({ scope: "1", groups: [{ age: "senior" }] })).toMatchObject({
    maxDepth: 1,
    groups: undefined,
  });
});

it.each([
  [{ source: " " }, /where the images are/],
  [{ attributes: [attribute("age", "child"), attribute("", "a, b")] }, /a name and its values/],
  [{ attributes: [attribute("age", "child"), attribute("age ", "old")] }, /Two attributes/],
  [{ scope: "named", groups: [{ age: "teen" }] }, /at least one group/],
])("does not send %j", (changes, advice) => {
  expect(whatIsMissing(FILLED)).toBeUndefined();
  expect(whatIsMissing({ ...FILLED, ...changes })).toMatch(advice);
});

it("takes up what was found in the dataset, once", () => {
  const survey = {
    exclude: { text: "masks", patterns: ["masks/**", "*.{png,gif}"] },
    boxes: { text: "boxes", from: ["a, b/data.yaml"], people: ["person", "rider"] },
    subject: { text: "subject", field: "video" },
    labels: [],
  };
  let draft: Draft = { ...FILLED, exclude: "old/**", minSize: "20", nearCopies: "each" };
  const next = () => proposalsOf(survey, draft).find(({ isTaken }) => !isTaken);
  for (let step = 0; step < 4; step++) draft = { ...draft, ...next().changes };
  expect(next()).toBeUndefined();
  expect(auditOf(draft).dataset).toMatchObject({
    exclude: ["old/**", "masks/**", "*.{png,gif}"],
    boxes: { from: ["/data/a, b/data.yaml"], classes: ["person", "rider"], minSize: 20 },
    subject: "video",
    nearCopies: "each",
    mapping: { class: { from: "class" } },
  });
});
