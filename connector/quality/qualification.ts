import { at, range, sumOf } from "../engine/collections.ts";
import {
  type Answer,
  isSought,
  type Pattern,
  type Question,
  valueIn,
} from "../engine/questions.ts";
import { createRandom, shuffled } from "../engine/random.ts";
import type { EngineSettings } from "../engine/settings.ts";
import { UserError } from "../errors.ts";

/** Test questions made from the example images, laid out like the audit's own. */
export function makeTest(settings: EngineSettings, count: number): Question[] {
  const { examples = [], attributes, gridSize, strategy } = settings;
  const random = createRandom(settings.seed, "qualification");
  const topics = attributes.flatMap(({ name, values }) =>
    values
      .filter((value) => examples.some((example) => valueIn(example.values, name) === value))
      .map((value) => ({ name, value })),
  );
  if (topics.length === 0) {
    throw new UserError(
      "no-examples",
      "A qualification test is made from example images, and this audit has none.",
      "Give some attribute values `examples`, or turn `qualification` off.",
    );
  }
  const order = shuffled(topics, random);
  return range(count).map((index): Question => {
    const { name, value } = at(order, index % order.length);
    const known = shuffled(
      examples.filter(({ values }) => valueIn(values, name) !== null),
      random,
    );
    const members = known.filter(({ values }) => values[name] === value).map(({ id }) => id);
    const others = known.filter(({ values }) => values[name] !== value).map(({ id }) => id);
    if (strategy === "baseline")
      return { kind: "point", images: [at(members, 0)], offered: attributes };

    const kind = strategy === "pick" ? "pick" : "any";
    // Half the yes-or-no questions deserve a "no", so that no fixed answer passes.
    const isEmpty = kind === "any" && index % 2 === 1 && others.length > 0;
    const shown = isEmpty ? [] : members.slice(0, kind === "any" ? 1 : Math.ceil(gridSize / 5));
    const images = shuffled([...shown, ...others].slice(0, gridSize), random);
    return { kind, images, target: [{ [name]: value }], reverse: false };
  });
}

/** From 0 to 1. In `pick`: the right clicks, out of all tiles that were or should be clicked. */
export function markAnswer(question: Question, answer: Answer, known: readonly Pattern[]): number {
  if (question.kind === "point") {
    const expected = Object.entries(at(known, 0));
    const given = answer.kind === "point" ? answer.values : {};
    return (
      sumOf(expected, ([name, value]) => Number(valueIn(given, name) === value)) / expected.length
    );
  }
  const due = range(known.length).filter((tile) => isSought(at(known, tile), question));
  if (answer.kind !== "pick") return Number(answer.kind === "any" && answer.yes === due.length > 0);
  const involved = new Set([...due, ...answer.picked]).size;
  return involved === 0 ? 1 : due.filter((tile) => answer.picked.includes(tile)).length / involved;
}
