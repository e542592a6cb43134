import { describe, expect, it } from "vitest";
import { eventually } from "../../support/test-host.ts";
import { toyApi } from "./client.ts";

describe("an audit through the API", () => {
  it("is created, worked, changed, reported and deleted", async () => {
    const { call, refusal, create, document } = await toyApi({ quality: "standard" });
    const { path, read, work, finish, handle } = await create();
    expect(await refusal("POST", "/audits", document)).toMatch(/^409 audit-exists/);

    await work(() => handle.view.result().tasks >= 5);
    const underWay = await read();
    expect(underWay).toMatchObject({ status: "running", forecast: { secondsPerTask: 1 } });
    expect(underWay.labelingEverything.tasks).toBe(60);

    await finish();
    const { result, forecast } = await read();
    expect(result.groups).toMatchObject([{ verdict: "uncovered", atLeast: 4, atMost: 4 }]);
    expect(forecast).toBeNull();
    expect((await call("GET", "/audits")).body.items).toMatchObject([
      { name: document.name, status: "finished", totals: { images: 60, uncovered: 1 } },
    ]);

    const changed = (await call("PATCH", path, { threshold: 4 })).body;
    expect(changed.settings.threshold).toBe(4);
    await eventually(async () => (await read()).result?.groups[0].verdict).toBe("covered");
    expect((await read()).result.tasks).toBe(result.tasks);

    const report = await call("GET", `${path}/report?format=json`);
    expect(report.headers.get("content-disposition")).toMatch(/^attachment; filename=.*\.json/);
    expect(JSON.parse(report.text).groups[0].verdict).toBe("covered");
    expect((await call("GET", `${path}/report`)).text).toContain("data:image/");
    expect((await call("GET", `${path}/report?images=false`)).text).not.toContain("<img");
    expect((await call("GET", `${path}/exports/labels`)).text).toContain("0.png,red");
    expect((await call("GET", `${path}/exports/answers?raw=true`)).text).toMatch(/^task,worker/);

    expect((await call("DELETE", path)).status).toBe(204);
    expect(await refusal("GET", path)).toMatch(/^404 unknown-audit/);
  });

  it("pauses and resumes, and stops at its budget until that is lifted", async () => {
    const { call, create } = await toyApi({ budget: 2 });
    const { path, read, queue, finish } = await create();
    expect((await call("POST", `${path}/pause`)).body.status).toBe("paused");
    expect(queue.offered()).toEqual([]);
    await call("POST", `${path}/resume`);
    await eventually(async () => (await read()).status).toBe("running");

    await finish();
    expect(await read()).toMatchObject({ status: "paused", trouble: [{ code: "budget-spent" }] });
    await call("PATCH", path, { budget: null });
    await eventually(async () => (await read()).status).toBe("running");
  });

  it("drops an excluded labeler's answers, and takes them back", async () => {
    const { call, refusal, create } = await toyApi();
    const { path, read, finish } = await create();
    const labeler = '../<b>A & "B"</b>';
    await finish([labeler]);
    const verdict = async () => (await read()).result?.groups[0].verdict;

    await call("PUT", `${path}/standings`, { labeler, standing: "excluded" });
    await eventually(verdict).toBe("undecided");
    await call("PUT", `${path}/standings`, { labeler, standing: "reinstated" });
    await eventually(verdict).toBe("uncovered");
    expect(
      await refusal("PUT", `${path}/standings`, { labeler: "x", standing: "excluded" }),
    ).toMatch(/^404 unknown-labeler/);
  });

  it("shows why it failed, and has no report", async () => {
    const { refusal, create } = await toyApi({ dataset: { folder: "./nowhere" } });
    const { path, read } = await create();
    expect(await read()).toMatchObject({
      status: "failed",
      result: null,
      trouble: [{ message: expect.stringContaining("nowhere"), remedy: expect.any(String) }],
    });
    expect(await refusal("GET", `${path}/report`)).toMatch(/^409 audit-not-ready/);
  });

  it("answers a poll with 304 until something changes", async () => {
    const { base, call, create } = await toyApi();
    const { path, finish } = await create();
    await finish();
    const headers = { "if-none-match": (await call("GET", path)).headers.get("etag") };
    expect((await fetch(base + path, { headers })).status).toBe(304);
    await call("PATCH", path, { threshold: 3 });
    expect((await fetch(base + path, { headers })).status).toBe(200);
  });
});

it("names the cause and the fix of a bad request", async () => {
  const { base, host, refusal, create, document } = await toyApi();
  const { path, read } = await create();
  const cases = [
    ["POST", "/audits", { ...document, treshold: 3 }, /^400 invalid-audit.*"threshold"/],
    ["POST", "/audits", [], /^400 invalid-request.*an empty list/],
    ["POST", "/audits", undefined, /^415 not-json/],
    ["POST", "/audits", { ...document, dataset: { folder: ".." } }, /^403 access-denied/],
    ["POST", "/audits", { name: "x".repeat(1e6) }, /^413 /],
    ["PATCH", path, { threshold: 0 }, /^400 .*threshold cannot be 0.*at least 1/],
    ["PATCH", path, { confidence: 1 }, /^400 .*below 1/],
    ["PATCH", path, { gridSize: 3 }, /^400 .*unknown key "gridSize"/],
    ["GET", `${path}/report?format=pdf`, undefined, /^400 .*"html"/],
    ["GET", `${path}/overrules?limit=5000`, undefined, /^400 .*1 to 1000/],
    ["PUT", "/demo", { simulating: true }, /^404 no-demo/],
  ] as const;
  for (const [method, address, body, expected] of cases) {
    expect(await refusal(method, address, body)).toMatch(expected);
  }
  const unknown = await fetch(`${base}/nothing`);
  expect([unknown.status, (await unknown.json()).error.code]).toEqual([404, "unknown-route"]);
  expect((await read()).settings.threshold).toBe(5);
  expect(host.errors).toEqual([]);
});

it("passes the demo's switch on", async () => {
  const demo = {
    ...{ auditId: undefined, about: "About", credit: "Credit", simulating: false },
    setSimulating(on: boolean) {
      demo.simulating = on;
    },
  };
  const { call } = await toyApi({ images: 1 }, { demo });
  await call("PUT", "/demo", { simulating: true });
  expect((await call("GET", "/service")).body.demo).toMatchObject({ simulating: true });
});
