import { describe, expect, it } from "vitest";
import { NO_QUALITY } from "../../connector/quality/settings.ts";
import { estimateEffort } from "../../connector/simulation/estimate.ts";
import { mean, minorities, oneGroup, runs } from "../support/populations.ts";

async function chosenFor({ settings }, changes, rates) {
  const plan = { ...settings, imageCount: settings.images.length, quality: NO_QUALITY };
  const { options } = await estimateEffort({ ...plan, ...changes, onlyChosen: true }, rates);
  return options[0];
}

describe("an estimate", () => {
  it("is one sweep for one group under pick, at any size", async () => {
    const { likely, worst } = await chosenFor(oneGroup(1, 0), { imageCount: 5_000_000 });
    expect([likely.tasks, worst.tasks, worst.imagesShown]).toEqual([100_000, 100_000, 5_000_000]);
  });

  it.each([
    ["paper", undefined],
    ["yes-no", undefined],
    ["pick", 0.95],
  ])("for %s, when extrapolated, is near a simulation in full", async (strategy, confidence) => {
    const subject = oneGroup(8000, 10, { strategy, confidence, threshold: 20, gridSize: 8 });
    const ratio = (await chosenFor(subject)).likely.tasks / mean(runs(5, subject));
    expect(Math.abs(ratio - 1)).toBeLessThan(confidence ? 0.4 : 0.1);
  });

  it("has a worst case above what other datasets cost", async () => {
    const extra = { strategy: "paper", threshold: 10 };
    const { worst } = await chosenFor(minorities(1000, [0, 0, 0], extra));
    for (const counts of [
      [0, 1, 2],
      [5, 6, 6],
      [9, 30, 100],
    ]) {
      expect(mean(runs(3, minorities(1000, counts, extra)))).toBeLessThan(worst.tasks);
    }
  });

  it("prices by the task or by the hour", async () => {
    const subject = oneGroup(1000, 0);
    const pace = { secondsPerTask: 90, secondsPerImage: 0, secondsPerClick: 0 };
    expect((await chosenFor(subject)).likely.price).toBeNull();
    expect((await chosenFor(subject, {}, { perTask: 0.5 })).likely.price).toBe(10);
    const { likely } = await chosenFor(subject, {}, { ...pace, perHour: 30 });
    expect(likely).toMatchObject({ hours: 0.5, price: 15 });
  });
});
