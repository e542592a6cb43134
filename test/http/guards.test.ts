import { request } from "node:http";
import { text } from "node:stream/consumers";
import { describe, expect, it } from "vitest";
import { refusalOf } from "../support/scratch.ts";
import { begun, testHost } from "../support/test-host.ts";
import { toyAudit } from "../support/toy-audit.ts";

const TOKEN = "a-token-of-some-length";
const BEARER = { authorization: `Bearer ${TOKEN}` };
const AUDITS = "/api/v1/audits";

/** Always to the test's own server: `fetch` would not let the Host header be set. */
function send({ ownUrl }, path: string, headers = {}, method = "GET") {
  return new Promise((resolve, reject) => {
    request(ownUrl + path, { method, headers }, async (response) => {
      const body = await text(response);
      const code = /"code":"([\w-]+)"/.exec(body)?.[1];
      resolve({ status: response.statusCode, headers: response.headers, body, code });
    })
      .on("error", reject)
      .end();
  });
}

const statusOf = async (...args: Parameters<typeof send>) => (await send(...args)).status;

describe("the token", () => {
  it.each([AUDITS, "/API/v1/audits", "/metrics"])("is needed for %s once set", async (path) => {
    const host = await testHost({ token: TOKEN });
    expect(await send(host, path)).toMatchObject({ status: 401, code: "unauthorized" });
    expect(await statusOf(host, path, { authorization: `Bearer ${TOKEN}x` })).toBe(401);
    expect(await statusOf(host, `${path}?token=${TOKEN}`)).toBe(401);
    expect(await statusOf(host, path, BEARER)).toBe(200);
  });

  it.each([
    [{ publicUrl: "https://coverage.example" }, {}],
    [{ webhookUrl: "https://tunnel.example" }, {}],
    [{}, { "x-forwarded-for": "192.0.2.1" }],
  ])("cannot be done without, given %j and the headers %j", async (options, headers) => {
    const host = await testHost(options);
    expect(await send(host, AUDITS, headers)).toMatchObject({ status: 403, code: "token-missing" });
    expect(await statusOf(host, "/healthz", headers)).toBe(200);
  });

  it("is refused when it is short", async () => {
    expect(await refusalOf(testHost({ token: "secret" }))).toContain("at least 16");
  });

  it("is not stood in for by the labelers' link, which needs no token", async () => {
    const host = await testHost({ token: TOKEN, connectQueue: undefined });
    const { handle } = await host.start(await toyAudit({ images: 6 }));
    const secret = new URLSearchParams(new URL(handle.labelingUrl).hash.slice(1)).get("secret");
    expect(secret).toHaveLength(32);
    expect(await statusOf(host, AUDITS, { authorization: `Bearer ${secret}` })).toBe(401);
    expect(handle.labelingUrl).not.toContain(TOKEN);
  });
});

describe("the Host header", () => {
  it.each([
    ["localhost:8477", 200],
    ["[::1]:8477", 200],
    ["rebound.example", 403],
    ["localhost.rebound.example", 403],
    ["localhost@rebound.example", 403],
  ])("%s gets %i", async (name, status) => {
    expect(await statusOf(await testHost(), AUDITS, { host: name })).toBe(status);
  });

  it("may be the public one, or any when the token comes with it", async () => {
    const host = await testHost({ token: TOKEN, publicUrl: "https://coverage.example" });
    expect(await statusOf(host, AUDITS, { host: "Coverage.example" })).toBe(401);
    expect(await send(host, "/label/", { host: "x.example" })).toMatchObject({
      code: "foreign-host",
    });
    expect(await statusOf(host, "/metrics", { host: "connector:8477", ...BEARER })).toBe(200);
  });
});

describe("a page of another site", () => {
  it.each([
    [{ "sec-fetch-site": "cross-site" }],
    [{ "sec-fetch-site": "same-site", origin: "http://127.0.0.1:8080" }],
    [{ "sec-fetch-site": "cross-site", "sec-fetch-dest": "document" }],
    [{ origin: "https://other.example" }],
    [{ origin: "null" }],
  ])("changes nothing with %j", async (headers) => {
    const host = await testHost();
    for (const path of [AUDITS, "/label/anything"]) {
      expect(await send(host, path, headers, "POST")).toMatchObject({ code: "cross-site" });
    }
  });

  it("may link here, but neither read nor frame anything", async () => {
    const host = await testHost();
    const from = (dest) => ({ "sec-fetch-site": "cross-site", "sec-fetch-dest": dest });
    const { status, headers } = await send(host, AUDITS, from("document"));
    expect([status, headers["x-frame-options"]]).toEqual([200, "DENY"]);
    expect(headers).not.toHaveProperty("access-control-allow-origin");
    for (const dest of ["image", "iframe"])
      expect(await statusOf(host, AUDITS, from(dest))).toBe(403);
    expect(await statusOf(host, AUDITS, { origin: host.ownUrl })).toBe(200);
  });
});

it("refuses an API request past the size limit", async () => {
  const { ownUrl } = await testHost();
  const response = await fetch(ownUrl + AUDITS, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ name: "x".repeat(1_100_000) }),
  });
  expect(response.status).toBe(413);
});

it("works under a path prefix, whether or not the proxy strips it", async () => {
  const publicUrl = "https://team.example/tools/coverage";
  const { host, task } = await begun(await toyAudit({ images: 6 }), { publicUrl, token: TOKEN });
  expect(task.data.image.startsWith(`${publicUrl}/audits/`)).toBe(true);
  for (const prefix of ["", "/tools/coverage"]) {
    expect(await statusOf(host, prefix + task.data.image.slice(publicUrl.length))).toBe(200);
    expect(await statusOf(host, prefix + AUDITS)).toBe(401);
    expect(await statusOf(host, prefix + AUDITS, BEARER)).toBe(200);
  }
  expect((await send(host, "/tools/coverage")).headers.location).toBe("/tools/coverage/");
});

it("tells Prometheus how audits stand, with no secret, and is not ready once it stops", async () => {
  const audit = await begun(await toyAudit({ images: 6, name: 'A "B"' }));
  const { host, task, handle } = audit;
  await fetch(task.data.image);
  await audit.finish();
  const { body } = await send(host, "/metrics");
  for (const line of [
    'coverage_audit_status{audit="A \\"B\\"",status="finished"} 1',
    'coverage_audit_groups{audit="A \\"B\\"",verdict="uncovered"} 1',
    'coverage_audit_answers{audit="A \\"B\\""} 1',
    'coverage_http_request_duration_seconds_count{kind="webhook",status="204"} 1',
    "process_resident_memory_bytes",
  ]) {
    expect(body).toContain(line);
  }
  expect(body).not.toMatch(new RegExp(`${task.key}|${handle.id}`));

  expect(await statusOf(host, "/readyz")).toBe(200);
  await host.service.close();
  expect([await statusOf(host, "/readyz"), await statusOf(host, "/healthz")]).toEqual([503, 200]);
});
