import { expect, it } from "vitest";
import { describeEmbedding } from "../../connector/report/embedding-words.ts";
import { describeMethod } from "../../connector/report/method.ts";
import { circumstances, result } from "./results.ts";

it("names the model or file, and what it found", () => {
  const method = (embeddings, extra) =>
    describeMethod(result([], extra), circumstances({ embeddings })).join(" ");
  const model = { model: "team/model", size: 112 };
  expect(method(model, { foundByRanker: 41 })).toMatch(/team\/model at 112 px.*found 41 members/);
  expect(method({ file: "/a/v.npy" }, {})).toContain("from the file /a/v.npy");
  expect(method(model, { strategy: "paper" })).not.toContain("embeddings");
  expect(method(undefined, { foundByRanker: 1 })).toMatch(/found 1 member .* The others came/);
});

it("says how far embedding has come, until there is nothing to wait for", () => {
  const progress = { downloadedBytes: 12e6, done: 500, total: 3000, secondsLeft: 120 };
  const at = (stage) => describeEmbedding({ ...progress, stage });
  expect(["preparing", "computing", "done", "stopped"].map(at)).toEqual([
    "Getting the embedding model: 12 MB so far",
    "Computing embeddings: 500 of 3,000 images, 2 min left",
    undefined,
    undefined,
  ]);
});
