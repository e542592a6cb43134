import { describe, expect, it } from "vitest";
import { ImageOrder } from "../../connector/engine/image-order.ts";
import { Inquiry } from "../../connector/quality/inquiry.ts";
import { NO_QUALITY } from "../../connector/quality/settings.ts";
import { honestTeam, work } from "../../connector/simulation/simulate.ts";
import { classifier, minorities, oneGroup, RARE, run, scenario } from "../support/populations.ts";

function questionsOf({ settings: given, truth }, changes = {}) {
  const settings = { ...given, strategy: "paper", ...changes };
  const inquiry = new Inquiry(settings, NO_QUALITY);
  work(inquiry, honestTeam(settings, truth), () => 0);
  return inquiry.facts().questions.map(({ question }) => question);
}

describe("Group-Coverage", () => {
  it.each([1, 2, 3])("takes 7 questions on the running example (seed %i)", (seed) => {
    const images = Array.from({ length: 16 }, (_, index) => `${index}.jpg`);
    const order = new ImageOrder(images, seed);
    const labels = new Map(
      images.map((id) => [id, [4, 7, 12, 13, 15].includes(order.rankOf(id)) ? RARE : {}]),
    );
    const extra = { groups: [RARE], threshold: 3, gridSize: 16, strategy: "paper", seed };
    expect(run(scenario({ kind: ["rare", "common"] }, labels, extra))).toMatchObject({
      tasks: 7,
      groups: [{ verdict: "covered", atLeast: 3 }],
    });
  });

  it("asks each root set once when there is no member", () => {
    const sizes = questionsOf(oneGroup(120, 0)).map(({ images }) => images.length);
    expect(sizes).toEqual([50, 50, 20]);
  });

  it("does not ask about the sibling of a “no”", () => {
    const counts = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12].map(
      (seed) => questionsOf(oneGroup(4, 1), { seed, threshold: 2 }).length,
    );
    expect([Math.min(...counts), Math.max(...counts)]).toEqual([3, 5]);
  });
});

describe("Multiple-Coverage", () => {
  it("labels 2τ images, then searches for rare siblings as one super-group", () => {
    const questions = questionsOf(minorities(2000, [1, 1, 1]));
    expect(questions.findIndex(({ kind }) => kind !== "point")).toBe(100);
    expect(questions.slice(100).map(({ target }) => target?.length)).toContain(3);
  });
});

describe("Classifier-Coverage", () => {
  const subject = oneGroup(1000, 400);
  const kindsWith = (hits, falseHits) =>
    new Set(
      questionsOf(subject, { predictions: classifier(subject, hits, falseHits) }).map((question) =>
        question.reverse ? "reverse" : question.kind,
      ),
    );

  it("partitions a precise model's guesses with the reverse question", () => {
    expect(kindsWith(200, 2)).toEqual(new Set(["point", "reverse"]));
  });

  it("labels those of an imprecise one", () => {
    expect(kindsWith(100, 300)).toEqual(new Set(["point"]));
  });

  it("searches the rest for what the model did not find", () => {
    expect(kindsWith(20, 0)).toContain("any");
  });
});
