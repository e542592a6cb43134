import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { steadyNow } from "../../connector/clock.ts";
import { Stalls } from "../../connector/loop/stalls.ts";
import { Team } from "../../connector/loop/team.ts";

const IDLE = 120_000;
const HOUR = 3_600_000;

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

it.each([-HOUR, HOUR])("a step of the clock by %i ms changes no wait", (step) => {
  const [stalls, team] = [new Stalls(IDLE), new Team(new Map(), IDLE, [])];
  const open = [{ passedOver: true, skippedBy: new Set(), waitingSince: steadyNow() }];
  team.saw("a");
  vi.setSystemTime(Date.now() + step);
  expect([stalls.take(open, ["a"]), team.atWork()]).toEqual([[], ["a"]]);
  vi.advanceTimersByTime(IDLE + 1);
  expect([stalls.take(open, ["a"]), team.atWork()]).toEqual([open, []]);
});

it("someone who was last seen by a faster clock does not stay at work", () => {
  const team = new Team(new Map([["a", Date.now() + HOUR]]), IDLE, []);
  vi.advanceTimersByTime(IDLE + 1);
  expect(team.atWork()).toEqual([]);
});
