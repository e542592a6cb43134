import { expect, it } from "vitest";
import { createRandom } from "../../../connector/engine/random.ts";
import { forecast } from "../../../connector/http/api/forecast.ts";
import { Inquiry } from "../../../connector/quality/inquiry.ts";
import { STANDARD_QUALITY } from "../../../connector/quality/settings.ts";
import { honestTeam, work } from "../../../connector/simulation/simulate.ts";
import { oneGroup } from "../../support/populations.ts";

/** The result after each task of a simulated audit. */
function course(rare: number, confidence?: number) {
  const { settings, truth } = oneGroup(5000, rare, { confidence });
  const inquiry = new Inquiry(settings, STANDARD_QUALITY);
  const team = honestTeam(settings, truth);
  const random = createRandom(1, "turns");
  const results = [inquiry.result()];
  while (!inquiry.finished) {
    work(inquiry, team, random, inquiry.tasks + 1);
    results.push(inquiry.result());
  }
  return results;
}

it.each([
  [10, undefined],
  [100, undefined],
  [10, 0.95],
])("is typically within a factor of three, with %i members (confidence %s)", (rare, confidence) => {
  const results = course(rare, confidence);
  const ratios = results
    .map((result, done) => forecast(result, 1)?.tasksLeft / (results.length - done))
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
  expect(ratios.length).toBeGreaterThan(results.length / 3);
  const ratio = ratios[Math.floor(ratios.length / 2)];
  expect(ratio).toBeGreaterThan(1 / 3);
  expect(ratio).toBeLessThan(3);
  expect([forecast(results[0], 1), forecast(results.at(-1), 1)]).toEqual([null, null]);
});

it("takes the speed from timed answers only, and shares the work out", () => {
  const result = course(10)[40];
  expect(forecast(result, 1)).toMatchObject({ secondsPerTask: null, secondsLeft: null });
  const [labeler] = result.labelers;
  const timed = { ...result, labelers: [labeler, { ...labeler, tasks: 10, seconds: 200 }] };
  const { tasksLeft, secondsLeft } = forecast(timed, 4);
  expect(secondsLeft).toBe((tasksLeft * 20) / 4);
  expect(forecast(timed, 0).secondsLeft).toBe(tasksLeft * 20);
});
