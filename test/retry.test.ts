import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { retry, retryAfterMs } from "../connector/retry.ts";

beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

class Outage extends Error {}

/** Retries an attempt that always fails. Gives the time of each try, and the error in the end. */
async function failing(error: Error, options = {}) {
  const times: number[] = [];
  const attempt = async () => {
    times.push(Date.now());
    throw error;
  };
  const mayPass = (error: unknown) => error instanceof Outage;
  const ended = retry(attempt, { mayPass, ...options }).catch((error) => error);
  await vi.runAllTimersAsync();
  return { times, error: await ended };
}

it("doubles its pauses up to the longest, and gives up after its tries", async () => {
  const outage = new Outage();
  const { times, error } = await failing(outage, { tries: 6, longestMs: 3000 });
  expect([error, times.length]).toEqual([outage, 6]);
  for (const [index, most] of [500, 1000, 2000, 3000, 3000].entries()) {
    expect(times[index + 1] - times[index]).toBeGreaterThanOrEqual(most / 2);
    expect(times[index + 1] - times[index]).toBeLessThanOrEqual(most);
  }
});

it("does not try again after a lasting error", async () => {
  expect((await failing(new Error())).times).toEqual([0]);
});

it("ends in the middle of a pause when it is aborted", async () => {
  const stop = new AbortController();
  setTimeout(() => stop.abort(), 100);
  const { times, error } = await failing(new Outage(), { signal: stop.signal });
  expect([times, Date.now()]).toEqual([[0], 100]);
  expect(error).toBeInstanceOf(Outage);
});

it.each([
  ["2", 2000],
  ["0.5", 500],
  ["-1", 0],
  ["Thu, 01 Jan 1970 00:01:00 GMT", 60_000],
  ["soon", undefined],
  [undefined, undefined],
])("reads Retry-After: %s", (header, ms) => {
  expect(retryAfterMs(header)).toBe(ms);
});
