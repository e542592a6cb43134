import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { Pace, paceOf } from "../../connector/label-studio/pace.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const READ = "/api/tasks/";
const IMPORT = "/api/projects/1/import";

/** When each of these requests, all made at once, is let go. */
async function timesOf(pace: Pace, paths: string[]) {
  const start = performance.now();
  const times = paths.map(async (path) => {
    await pace.turn(path, Number.POSITIVE_INFINITY);
    return performance.now() - start;
  });
  await vi.runAllTimersAsync();
  return Promise.all(times);
}

function mostWithin(ms: number, times: number[]) {
  return Math.max(...times.map((from) => times.filter((t) => t >= from && t <= from + ms).length));
}

it("holds nothing back until a server sets a limit, and then all that it asks", async () => {
  const pace = paceOf("http://studio.invalid", "token");
  expect(await timesOf(pace, [READ, IMPORT, IMPORT])).toEqual([0, 0, 0]);
  pace.holdOff(READ, 7000);
  expect(Math.min(...(await timesOf(pace, [READ, IMPORT])))).toBe(7000);
});

it("keeps within the hosted service's limits from the start", async () => {
  const paths = Array.from({ length: 600 }, (_, index) => (index % 20 ? READ : IMPORT));
  const times = await timesOf(paceOf("https://app.humansignal.com", "token"), paths);
  const imports = times.filter((_, index) => paths[index] === IMPORT);
  expect(mostWithin(1000, imports)).toBe(1);
  expect(mostWithin(1000, times)).toBeLessThanOrEqual(10);
  expect(mostWithin(60_000, times)).toBeLessThanOrEqual(500);
  expect(mostWithin(60_000, times)).toBeGreaterThan(450);
});

it("lets other requests pass imports that are waiting", async () => {
  const pace = new Pace(false);
  pace.holdOff(IMPORT, 5000);
  expect(await timesOf(pace, [IMPORT, READ])).toEqual([5000, 0]);
});
