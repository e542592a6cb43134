import fc from "fast-check";
import { expect } from "vitest";
import { fits } from "../../connector/engine/questions.ts";
import { createRandom, randomBelow } from "../../connector/engine/random.ts";
import { honestTeam } from "../../connector/simulation/simulate.ts";
import { vectorsFor } from "./made-up-vectors.ts";
import { trueCount } from "./populations.ts";

export const STRATEGIES = ["pick", "yes-no", "paper", "baseline"];

/** COVERAGE_PROPERTY_RUNS=20 tries twenty times as many cases, with a new seed. */
export function cases(count: number) {
  const factor = Number(process.env.COVERAGE_PROPERTY_RUNS);
  return factor
    ? { numRuns: count * factor, endOnFailure: true }
    : { numRuns: count, seed: 20240325, endOnFailure: true };
}

/** Small audits of every shape: skewed or empty cells, valueless images, wrong predictions. */
export const randomAudits = fc
  .record({
    widths: fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 1, maxLength: 4 }),
    size: fc.integer({ min: 0, max: 120 }),
    threshold: fc.oneof(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 130 })),
    gridSize: fc.constantFrom(1, 2, 5, 16, 50),
    valueless: fc.constantFrom(0, 0, 0.1, 0.7),
    namedGroups: fc.constantFrom(0, 0, 1, 3),
    predictionErrors: fc.constantFrom(undefined, undefined, 0, 0.3, 1),
    vectorNoise: fc.constantFrom(undefined, undefined, 0.2, 5),
    labelers: fc.constantFrom(1, 2, 5),
    seed: fc.nat(),
  })
  .map((shape) => ({ ...build(shape), toString: () => JSON.stringify(shape) }));

function build(shape) {
  const { widths, size, threshold, gridSize, valueless, predictionErrors, seed } = shape;
  const random = createRandom(seed, "audit");
  const attributes = widths.map((width, index) => ({
    name: `a${index}`,
    values: Array.from({ length: width }, (_, value) => `v${value}`),
  }));
  const skew = 1 + 5 * random();
  const draw = (absent) =>
    Object.fromEntries(
      attributes.map(({ name, values }) => [
        name,
        random() < absent ? null : values[Math.floor(random() ** skew * values.length)],
      ]),
    );
  const labels = new Map(Array.from({ length: size }, (_, i) => [`${i}.jpg`, draw(valueless)]));
  const groups = Array.from({ length: shape.namedGroups }, () =>
    Object.fromEntries(Object.entries(draw(0.4)).filter(([, value]) => value !== null)),
  );
  const predict = ([image, values]) => [
    image,
    { values: random() < predictionErrors ? draw(0.1) : values, scores: { a0: random() } },
  ];
  const settings = {
    ...{ attributes, images: [...labels.keys()], threshold, gridSize, seed },
    groups: groups.length > 0 ? groups : undefined,
    predictions: predictionErrors === undefined ? undefined : new Map([...labels].map(predict)),
    embeddings: shape.vectorNoise && vectorsFor(labels, attributes, shape.vectorNoise, seed),
  };
  const truth = (image) => labels.get(image);
  const team = honestTeam(settings, truth, { labelers: shape.labelers });
  return { settings, labels, truth, team, random: () => createRandom(seed, "turns") };
}

/** Lets a team work in random order. `check` may change the audit before each task is handed out. */
export function drive(inquiry, team, random, { limit, check = () => {}, onAssign } = {}) {
  const names = [...team.keys()];
  const held = new Map();
  for (let answered = 0; answered !== limit; answered++) {
    if (answered > 5000) expect.fail("The audit goes round in circles");
    check();
    for (const labeler of names.filter((name) => !held.has(name))) {
      const assignment = inquiry.assign(names, labeler);
      if (!assignment) continue;
      onAssign?.(assignment, labeler);
      held.set(labeler, assignment);
    }
    if (held.size === 0) return;
    const [labeler, { id, asked }] = [...held][randomBelow(held.size, random)];
    held.delete(labeler);
    const answer = team.get(labeler)(asked.question);
    const annotation = { questionId: asked.id, labeler, answer, seconds: null };
    inquiry.record({ id: `${asked.id}/${labeler}`, ...annotation });
    inquiry.release(id);
  }
  for (const { id } of held.values()) inquiry.release(id);
}

export function expectValidBounds({ groups }, labels) {
  for (const { pattern, atLeast, atMost } of groups) {
    const count = trueCount(labels, pattern);
    if (atLeast > count || atMost < count) {
      expect.fail(`${JSON.stringify(pattern)} has ${count}, outside ${atLeast} to ${atMost}`);
    }
  }
}

function everyPattern(attributes) {
  return attributes.reduce(
    (patterns, { name, values }) =>
      patterns.flatMap((pattern) => [pattern, ...values.map((v) => ({ ...pattern, [name]: v }))]),
    [{}],
  );
}

const keysOf = (patterns) => [
  ...new Set(patterns.map((pattern) => JSON.stringify(Object.entries(pattern).sort())).sort()),
];

/** Compares a finished audit with brute force. */
export function expectTrueResult(result, labels, { attributes, groups, threshold }) {
  const audited = groups ?? everyPattern(attributes);
  const uncovered = audited.filter((pattern) => trueCount(labels, pattern) < threshold);
  const isAbove = (upper, lower) => fits(lower, upper) && !fits(upper, lower);
  const mups = uncovered.filter((lower) => !uncovered.some((upper) => isAbove(upper, lower)));
  const found = (verdict) =>
    keysOf(result.groups.filter((group) => group.verdict === verdict).map((g) => g.pattern));

  expect(result.finished).toBe(true);
  expectValidBounds(result, labels);
  expect(found("uncovered")).toEqual(keysOf(uncovered));
  expect(found("covered")).toEqual(keysOf(audited.filter((one) => !uncovered.includes(one))));
  expect(keysOf(result.mups)).toEqual(keysOf(mups));
}
