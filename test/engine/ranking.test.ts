import { describe, expect, it } from "vitest";
import { TrackRecord } from "../../connector/engine/checks/track-records.ts";
import { range } from "../../connector/engine/collections.ts";
import { createRandom } from "../../connector/engine/random.ts";
import { mostMembers } from "../../connector/engine/statistics.ts";
import { VectorTable } from "../../connector/engine/vector-table.ts";
import { Inquiry } from "../../connector/quality/inquiry.ts";
import { marksFor } from "../../connector/quality/rating.ts";
import { NO_QUALITY, STANDARD_QUALITY } from "../../connector/quality/settings.ts";
import { honestTeam } from "../../connector/simulation/simulate.ts";
import { noisyVectors, vectorsFor } from "../support/made-up-vectors.ts";
import {
  classifier,
  mean,
  oneGroup,
  population,
  RARE,
  run,
  runs,
  scenario,
  shareWrong,
} from "../support/populations.ts";
import { drive } from "../support/random-audits.ts";
import { audit } from "../support/real-people.ts";
import { tasksOf } from "../support/workload.ts";

const SMALL = { threshold: 20, gridSize: 20 };
const numberOf = (image) => Number(image.match(/\d+/)[0]);

/** Members are listed first. The vectors know those for which `isKnown` holds. */
const knowing = ({ settings, labels }, isKnown = () => true, noise = 0.15) =>
  noisyVectors(
    settings.images,
    (image) => [+(labels.get(image).kind === "rare" && isKnown(numberOf(image)))],
    noise,
  );

describe("a table of vectors", () => {
  it("keeps the differences between rows, however much they have in common", () => {
    const table = new VectorTable();
    table.add("a", [1000, 1000]);
    table.add("b", [1000.5, 999]);
    const vector = new Float32Array(2);
    table.read(table.rowOf("b"), vector);
    expect([...vector]).toEqual([expect.closeTo(0.5, 2), expect.closeTo(-1, 2)]);
  });

  it("takes no second row for an image, none that is not finite, and none of another width", () => {
    const table = new VectorTable();
    expect([[Number.NaN], [1], [2]].map((row) => table.add("a", row))).toEqual([
      false,
      true,
      false,
    ]);
    expect(() => table.add("b", [1, 2])).toThrow(/has 2 numbers, where the others have 1/);
  });
});

describe("the search with embeddings", () => {
  const subject = oneGroup(4000, 40, SMALL);
  const embeddings = knowing(subject);
  const without = mean(runs(10, subject));

  it.each([
    ["unchecked", NO_QUALITY],
    ["checked", STANDARD_QUALITY],
  ])("covers a rare group many times sooner, %s", (_, quality) => {
    const results = runs(10, subject, { embeddings, quality });
    expect(shareWrong(results, subject)).toBe(0);
    expect(mean(results)).toBeLessThan(without / 6);
    expect(mean(results, "foundByRanker")).toBeGreaterThan(15);
  });

  it("starts from examples, trusted labels or predictions, with no sweep at all", () => {
    const table = knowing(subject);
    table.add("example.jpg", [1, ...range(12).fill(0)]);
    const starts = [
      { examples: [{ id: "example.jpg", values: RARE }] },
      { known: new Map(range(3).map((i) => [`image-${i}.jpg`, RARE])) },
      { predictions: classifier(subject, 3, 0) },
    ];
    for (const start of starts)
      expect(run(subject, { embeddings: table, ...start }).tasks).toBeLessThanOrEqual(3);
  });

  it("shares what it learns of a value among the groups that have it", () => {
    const attributes = { age: ["old", "young"], side: ["left", "right"] };
    const labels = population([
      [{ age: "old", side: "left" }, 30],
      [{ age: "old", side: "right" }, 30],
      [{ age: "young", side: "left" }, 2000],
      [{ age: "young", side: "right" }, 2000],
    ]);
    const groups = ["left", "right"].map((side) => ({ age: "old", side }));
    const two = scenario(attributes, labels, { ...SMALL, groups });
    // None of these is old and on the right.
    const known = new Map([...labels].filter((_, i) => i < 20 || (i >= 60 && i % 100 === 0)));
    const vectors = vectorsFor(labels, two.settings.attributes, 0.15);
    expect(mean(runs(5, two, { embeddings: vectors, known }))).toBeLessThan(4);
  });

  it.each([
    ["useless", () => false],
    ["right about a few members only", (index) => index % 8 === 0],
  ])("gives way to the sweep when the vectors are %s", (_, isKnown) => {
    const misled = runs(10, subject, { embeddings: knowing(subject, isKnown) });
    expect(shareWrong(misled, subject)).toBe(0);
    expect(mean(misled)).toBeLessThan(1.15 * without);
  });

  it("bars a labeler who always answers none, but nobody for rejecting look-alikes", () => {
    const change = (team) => team.set("simulated-3", () => ({ kind: "pick", picked: [] }));
    const rich = oneGroup(4000, 45);
    const { labelers } = audit(rich, { embeddings: knowing(rich), labelers: 3, change });
    expect(labelers.map(({ status }) => status)).toEqual(["counted", "counted", "failed-rating"]);

    const record = (fields) => Object.assign(new TrackRecord(), fields);
    const third = record({ answers: 4, tiles: 200, knownMatches: 14, misses: 12, rightPicks: 2 });
    const faultBeside = (hasRanked) =>
      marksFor(third, [record({ tiles: 400, rightPicks: 30, hasRanked })], STANDARD_QUALITY.rating)
        .fault;
    expect([faultBeside(false), faultBeside(true)]).toEqual([expect.any(String), undefined]);
  });

  it("looks at every image once for a gap, also those that have no vector", () => {
    const gap = oneGroup(1000, 19, SMALL);
    const table = vectorsFor(gap.labels, gap.settings.attributes, 0.2);
    expect(run(gap, { embeddings: table })).toMatchObject({
      imagesShown: 1000,
      groups: [{ verdict: "uncovered", atLeast: 19, atMost: 19 }],
    });
  });

  it("tries again when more vectors have come, though the first few were of no use", () => {
    const table = new VectorTable();
    const add = (rows) => {
      for (const [image, { kind }] of rows) table.add(image, [+(kind === "rare"), 1]);
    };
    const rows = [...subject.labels];
    const known = new Map(rows.slice(0, 1));
    add([rows[0], ...rows.slice(-300)]);
    const inquiry = new Inquiry({ ...subject.settings, known, embeddings: table }, NO_QUALITY);
    const team = honestTeam(subject.settings, subject.truth);
    drive(inquiry, team, createRandom(1, "turns"), { limit: 5 });
    add(rows);
    drive(inquiry, team, createRandom(1, "turns"));
    expect(inquiry.tasks).toBe(6);
  });

  it("takes in vectors that arrive after their images were answered", () => {
    const table = new VectorTable();
    const inquiry = new Inquiry({ ...subject.settings, embeddings: table }, NO_QUALITY);
    const team = honestTeam(subject.settings, subject.truth);
    drive(inquiry, team, createRandom(1, "turns"), { limit: 20 });
    for (const [image, { kind }] of subject.labels) table.add(image, [+(kind === "rare"), 1]);
    drive(inquiry, team, createRandom(1, "turns"));
    expect(inquiry.tasks).toBeLessThanOrEqual(22);
  });
});

describe("the bound, with members found ahead of the sweep", () => {
  it("stays above the truth at all times, but for the risk", () => {
    const random = createRandom(1, "keys");
    // After each find of the sweep, a search ahead finds each hidden member with this chance.
    const everFails = (chance) => () => {
      let hidden = range(30)
        .map(random)
        .sort((a, b) => a - b);
      const stretches = [];
      for (let start = 0; hidden.length > 0; ) {
        const [known, key] = [30 - hidden.length, hidden.shift()];
        const stretch = { known, found: 0, stillHidden: (1 - key) / (1 - start) };
        if (mostMembers([...stretches, stretch], 0.1, 30) < 30) return true;
        stretches.push({ ...stretch, found: 1 });
        hidden = hidden.filter(() => random() >= chance);
        start = key;
      }
      return false;
    };
    for (const chance of [0.05, 0.3, 0.8]) {
      const share = range(2000).filter(everFails(chance)).length / 2000;
      expect(share).toBeLessThan(0.11);
      expect(share).toBeGreaterThan(0.005);
    }
  });

  const gap = oneGroup(4000, 12, { ...SMALL, confidence: 0.95 });
  it.each([
    ["embeddings", { embeddings: knowing(gap) }, {}],
    ["predictions", { predictions: classifier(gap, 12, 20) }, {}],
    ["checked picks", { embeddings: knowing(gap) }, { quality: STANDARD_QUALITY, labelers: 3 }],
  ])("proves a gap sooner with %s", (_, model, team) => {
    const results = runs(12, gap, { ...model, ...team });
    expect(shareWrong(results, gap)).toBe(0);
    expect(mean(results)).toBeLessThan(0.9 * mean(runs(12, gap, team)));
  });

  const borderline = oneGroup(200, 10, { threshold: 10, gridSize: 10, confidence: 0.8 });
  const misses = { quality: { ...STANDARD_QUALITY, rating: null }, miss: 0.4, labelers: 2 };
  it.each([
    ["a good model", () => true, { labelers: 3 }],
    ["a model that is blind to half the members", (index) => index % 2 === 0, {}],
    ["misses", () => true, misses],
  ])("keeps its promise at the threshold, with %s", (_, isKnown, options) => {
    const results = runs(100, borderline, { embeddings: knowing(borderline, isKnown), ...options });
    const wrong = results.filter(({ groups }) => groups[0].verdict === "uncovered");
    expect(wrong.length / 100).toBeLessThanOrEqual(0.22);
  });

  it("has someone else sweep what was passed on a detour", () => {
    const { inquiry } = audit(gap, { embeddings: knowing(gap), labelers: 3 });
    const passedBy = new Map();
    const again = tasksOf(inquiry).flatMap(({ question, answer, labeler }) =>
      question.images.flatMap((image, tile) => {
        if (question.decoys?.includes(tile)) return [];
        const first = passedBy.get(image);
        passedBy.delete(image);
        const isDetoured = question.detour && question.ranked.includes(tile);
        if (isDetoured && !answer.picked.includes(tile)) passedBy.set(image, labeler);
        return first ? [first === labeler] : [];
      }),
    );
    expect(again.length).toBeGreaterThan(20);
    expect(again).not.toContain(true);
  });

  it.each([
    ["unchecked", NO_QUALITY],
    ["checked", STANDARD_QUALITY],
  ])("is read alike from the stored answers without the vectors, %s", (_, quality) => {
    const { inquiry, groups, foundByRanker } = audit(gap, { embeddings: knowing(gap), quality });
    const facts = inquiry.facts();
    const questions = JSON.parse(JSON.stringify(facts.questions));
    const read = new Inquiry(gap.settings, quality, { facts: { ...facts, questions } }).result();
    expect(foundByRanker).toBeGreaterThan(0);
    expect(read).toMatchObject({ foundByRanker, finished: true });
    expect(read.groups[0].atMost).toBe(groups[0].atMost);
  });
});
