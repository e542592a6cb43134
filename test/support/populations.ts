import { fits } from "../../connector/engine/questions.ts";
import { NO_QUALITY } from "../../connector/quality/settings.ts";
import { simulate } from "../../connector/simulation/simulate.ts";

/** `[labels, count]` pairs become a truth table, sorted by class as real folders are. */
export function population(parts) {
  const labels = new Map();
  for (const [values, count] of parts) {
    for (let made = 0; made < count; made++) labels.set(`image-${labels.size}.jpg`, values);
  }
  return labels;
}

export function scenario(attributes, labels, extra = {}) {
  const settings = {
    attributes: Object.entries(attributes).map(([name, values]) => ({ name, values })),
    images: [...labels.keys()],
    threshold: 50,
    gridSize: 50,
    strategy: "pick",
    seed: 1,
    ...extra,
  };
  return { settings, labels, truth: (image) => labels.get(image) ?? {} };
}

export const RARE = { kind: "rare" };

/** One named group with this many members. */
export function oneGroup(size, members, extra = {}) {
  const labels = population([
    [RARE, members],
    [{ kind: "common" }, size - members],
  ]);
  return scenario({ kind: ["rare", "common"] }, labels, { groups: [RARE], ...extra });
}

/** One attribute, with these minorities and the rest in a majority. Every pattern is audited. */
export function minorities(size, counts, extra = {}) {
  const values = counts.map((_, index) => `minority ${index + 1}`);
  const labels = population([
    [{ kind: "majority" }, size - counts.reduce((sum, count) => sum + count, 0)],
    ...counts.map((count, index) => [{ kind: values[index] }, count]),
  ]);
  return scenario({ kind: ["majority", ...values] }, labels, extra);
}

/** Predictions for `oneGroup`, from a classifier with these true and false positives. */
export function classifier({ labels }, truePositives, falsePositives) {
  const left = { rare: truePositives, common: falsePositives };
  const [yes, no] = [{ values: RARE }, { values: { kind: "common" } }];
  return new Map([...labels].map(([image, { kind }]) => [image, left[kind]-- > 0 ? yes : no]));
}

export function run(
  { settings, truth },
  { quality = NO_QUALITY, labelers, miss, falseAlarm, budget, ...changes } = {},
) {
  return simulate({ ...settings, ...changes }, quality, truth, {
    labelers,
    miss,
    falseAlarm,
    budget,
  });
}

export function runs(count, subject, options = {}) {
  return Array.from({ length: count }, (_, index) => run(subject, { ...options, seed: index + 1 }));
}

export function mean(results, field = "tasks") {
  return results.reduce((sum, result) => sum + result[field], 0) / results.length;
}

/** Brute force. */
export function trueCount(labels, pattern) {
  let count = 0;
  for (const values of labels.values()) if (fits(values, pattern)) count++;
  return count;
}

/** Whether any verdict is false, or was never reached. */
function isWrong({ groups, threshold }, { labels }) {
  return groups.some(
    ({ pattern, verdict }) =>
      verdict !== (trueCount(labels, pattern) >= threshold ? "covered" : "uncovered"),
  );
}

export function shareWrong(results, subject) {
  return results.filter((result) => isWrong(result, subject)).length / results.length;
}

/** Two values by four, with six rare cells of 26 to 30. */
export function twoByFour(size, extra = {}) {
  const attributes = { side: ["left", "right"], kind: ["a", "b", "c", "d"] };
  const rare = [26, 27, 28, 28, 29, 30];
  const common = (size - rare.reduce((sum, count) => sum + count)) / 2;
  const counts = [common, common, ...rare];
  const cells = attributes.kind.flatMap((kind) => attributes.side.map((side) => ({ side, kind })));
  return scenario(attributes, population(cells.map((cell, i) => [cell, counts[i]])), extra);
}
