import pLimit from "p-limit";
import { afterEach, expect, it, vi } from "vitest";
import { download } from "../../connector/datasets/download.ts";
import { HostPace } from "../../connector/datasets/host-pace.ts";
import { solid } from "../imaging/pixels.ts";
import { refusalOf } from "../support/scratch.ts";
import { startWebServer } from "../support/web-server.ts";

const picture = await solid([9, 99, 199]).png().toBuffer();

afterEach(() => void vi.useRealTimers());

it.each([
  ["says how long to wait", 2000],
  ["does not", undefined],
])("is seldom refused by a host that allows 20 requests in 2 s, and %s", async (_how, asked) => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
  const pace = new HostPace();
  let [start, used, requests] = [0, 0, 0];
  const fetchOne = async () => {
    for (;;) {
      await pace.turn(() => new Error("too long"));
      requests++;
      if (performance.now() - start > 2000) [start, used] = [performance.now(), 0];
      const isRefused = ++used > 20;
      await new Promise((resolve) => setTimeout(resolve, 5));
      if (!isRefused) return pace.noteReply();
      pace.noteRefusal(asked);
    }
  };
  const all = pLimit(8).map(Array(200).keys(), fetchOne);
  await vi.runAllTimersAsync();
  await all;
  expect(requests).toBeLessThan(230);
  // On the simulated clock, the allowance itself needs 18 s.
  expect(performance.now()).toBeLessThan(45_000);
});

it.each([429, 503])("asks again after a %i with Retry-After", async (status) => {
  let requests = 0;
  const url = await startWebServer((_request, response) =>
    requests++ === 0
      ? response.writeHead(status, { "retry-after": "0.05" }).end()
      : response.end(picture),
  );
  expect(await download(`${url}/1.png`)).toEqual(picture);
  expect(requests).toBe(2);
});

it("leaves alone a host that asks for an hour, but no other", async () => {
  let requests = 0;
  const later = new Date(Date.now() + 3600_000).toUTCString();
  const busy = await startWebServer((_request, response) => {
    requests++;
    response.writeHead(429, { "retry-after": later }).end();
  });
  for (const name of ["1.png", "2.png"]) {
    expect(await refusalOf(download(`${busy}/${name}`))).toMatch(/wants no request for 3\d{3} s/);
  }
  expect(requests).toBe(1);
  const other = await startWebServer((_request, response) => response.end(picture));
  expect(await download(`${other}/1.png`)).toEqual(picture);
});
