import { describe, expect, it } from "vitest";
import { range } from "../../connector/engine/collections.ts";
import { createRandom } from "../../connector/engine/random.ts";
import { binomialTail, mostMembers } from "../../connector/engine/statistics.ts";
import { STANDARD_QUALITY } from "../../connector/quality/settings.ts";
import { classifier, minorities, oneGroup, run, runs, shareWrong } from "../support/populations.ts";

const shareOf = (count, happens) => range(count).filter(happens).length / count;
const ways = (n, k) => range(k).reduce((product, i) => (product * (n - i)) / (i + 1), 1);

describe("the statistics", () => {
  it("reject a count just where the mixture, written out in full, does", () => {
    const likelihood = (count, found, hidden) =>
      count < found ? 0 : ways(count, found) * hidden ** (count - found);
    for (const [found, hidden] of [
      [0, 0.9],
      [3, 0.8],
      [12, 0.4],
      [30, 0.05],
    ]) {
      const isRejected = (count) => {
        const weights = range(count).map((smaller) => 1 / Math.sqrt(smaller + 1));
        const mixed = weights.reduce(
          (sum, w, smaller) => sum + w * likelihood(smaller, found, hidden),
          0,
        );
        return mixed / weights.reduce((a, b) => a + b) / likelihood(count, found, hidden) >= 20;
      };
      const bound = mostMembers([{ known: 0, found, stillHidden: hidden }], 0.05, 1000);
      expect(
        range(150)
          .filter((count) => count > found && !isRejected(count))
          .at(-1),
      ).toBe(bound);
    }
  });

  it("keep the bound on members above the truth at all times, but for the risk", () => {
    const random = createRandom(1, "keys");
    const everFails = () => {
      const keys = range(30)
        .map(random)
        .sort((a, b) => a - b);
      return keys.some(
        (key, found) => mostMembers([{ known: 0, found, stillHidden: 1 - key }], 0.1, 30) < 30,
      );
    };
    const share = shareOf(3000, everFails);
    expect(share).toBeLessThan(0.11);
    expect(share).toBeGreaterThan(0.04);
  });

  it("sum a binomial tail", () => {
    expect(binomialTail(2, 10, 0.5)).toBeCloseTo(56 / 1024, 9);
  });
});

describe("an audit with confidence", () => {
  const settings = { threshold: 10, gridSize: 10, confidence: 0.8 };
  const borderline = oneGroup(200, 10, settings);

  it("stops long before the end when the group is far short", () => {
    const { imagesShown, groups } = run(oneGroup(20_000, 0), { confidence: 0.95 });
    expect(imagesShown).toBeLessThan(2500);
    expect(groups).toMatchObject([{ verdict: "uncovered", atLeast: 0 }]);
  });

  it.each([
    ["one labeler", borderline, {}],
    ["answers out of order", borderline, { labelers: 6 }],
    ["predictions", borderline, { predictions: classifier(borderline, 6, 10) }],
    ["many patterns", minorities(200, [10, 10, 10, 10], settings), {}],
    ["misses", borderline, { quality: { ...STANDARD_QUALITY, rating: null }, miss: 0.3 }],
    ["single images", oneGroup(60, 10, settings), { strategy: "baseline" }],
  ])("keeps its promise for a group at the threshold, with %s", (_, subject, options) => {
    expect(shareWrong(runs(150, subject, options), subject)).toBeLessThanOrEqual(0.22);
  });

  it.each(["paper", "yes-no"])("is refused by %s", (strategy) => {
    expect(() => run(borderline, { strategy })).toThrow(/cannot stop early/);
  });
});
