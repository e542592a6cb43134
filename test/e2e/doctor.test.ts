import { describe, expect, it } from "vitest";
import { toyAudit } from "../support/toy-audit.ts";
import { startCommand } from "./support/connector.ts";
import { diagnose } from "./support/doctor.ts";
import { HAS_PERSONAL_ACCESS_TOKENS, LABEL_STUDIO_VERSION } from "./support/install.ts";
import { freePort } from "./support/label-studio-process.ts";
import { startProxy } from "./support/proxy.ts";
import { sharedLabelStudio } from "./support/shared-label-studio.ts";

const labelStudio = sharedLabelStudio();

/** Label Studio behind a proxy that notes the projects made through it. */
async function watched(change = (_request, send) => send()) {
  const projects: number[] = [];
  const url = await startProxy(labelStudio.url, async (request, send) => {
    const reply = await change(request, send);
    if (request.method === "POST" && request.path === "/api/projects/" && reply.ok) {
      projects.push((await reply.clone().json()).id);
    }
    return reply;
  });
  async function expectAllDeleted(count: number) {
    expect(projects).toHaveLength(count);
    for (const id of projects) {
      await expect(labelStudio.api("GET", `/api/projects/${id}/`)).rejects.toThrow(": 404 ");
    }
  }
  return { ...labelStudio, url, expectAllDeleted };
}

function withHeaders(reply: Response, change: (headers: Headers) => void) {
  const copy = new Response(reply.body, reply);
  change(copy.headers);
  return copy;
}

describe("the command", () => {
  it("passes a sound set-up, and leaves nothing behind", async () => {
    const { file } = await toyAudit({ images: 30 });
    const instance = await watched();
    const { code, stdout } = await startCommand(instance, ["doctor", file]).exited;
    const passed = [...stdout.matchAll(/^ok +(\S+)/gm)].map(([, check]) => check);
    expect(passed.join(" ")).toBe(
      "audit dataset images token version port config queue webhook pictures clean-up",
    );
    expect(stdout).toMatch(/25 of 25 images.*\n\nReady\.\n$/s);
    expect(stdout).toContain(`Community ${LABEL_STUDIO_VERSION}.`);
    expect(code).toBe(0);
    await instance.expectAllDeleted(1);
  });

  it("names every independent failure at once, each with its fix", async () => {
    const args = ["doctor", "missing.yaml", "--json", "--port", new URL(labelStudio.url).port];
    const token = "0000000000000000000000000000000000000bad";
    const { code, stdout } = await startCommand(labelStudio, args, { LABEL_STUDIO_API_KEY: token })
      .exited;
    const { ok, findings } = JSON.parse(stdout);
    expect(findings.filter(({ status }) => status !== "skipped")).toMatchObject([
      { check: "audit", status: "failed", remedy: expect.any(String) },
      { check: "token", status: "failed", remedy: expect.stringContaining("Account & Settings") },
      { check: "port", status: "failed", remedy: expect.stringContaining("--port") },
    ]);
    expect({ ok, code }).toEqual({ ok: false, code: 1 });
    expect(stdout).not.toContain(token);
  });

  it("deletes its trial project after Ctrl+C", async () => {
    const instance = await watched(({ path }, send) => {
      if (path.endsWith("/next/")) command.kill("SIGINT");
      return send();
    });
    const command = startCommand(instance, ["doctor"]);
    expect((await command.exited).code).toBe(130);
    await instance.expectAllDeleted(1);
  });
});

describe("doctor finds", () => {
  it("a personal access token that is not of this instance", async () => {
    const { token } = await diagnose({ ...labelStudio, legacyToken: "head.claims.signature" });
    expect(token).toMatch(
      HAS_PERSONAL_ACCESS_TOKENS ? /does not accept the token/ : /before 1\.17/,
    );
  });

  it("a proxy that drops the webhook's secret and the pictures' CORS header", async () => {
    const port = await freePort();
    const url = await startProxy(`http://127.0.0.1:${port}`, async ({ headers }, send) => {
      delete headers["x-coverage-secret"];
      return withHeaders(await send(), (passed) => passed.delete("access-control-allow-origin"));
    });
    expect(await diagnose(labelStudio, { port, publicUrl: `${url}/coverage` })).toMatchObject({
      webhook: expect.stringMatching(/^warning: .*without its secret.*X-Coverage-Secret/),
      pictures: expect.stringMatching(/^failed: .*no CORS header/),
    });
  });

  it("addresses that lead nowhere", async () => {
    const url = `http://127.0.0.1:${await freePort()}`;
    expect(await diagnose(labelStudio, { publicUrl: url, webhookUrl: url })).toMatchObject({
      webhook: expect.stringMatching(/^failed: .*did not arrive.*--webhook-url/),
      pictures: expect.stringMatching(/^failed: .*nothing is listening.*grids: label-studio/),
    });
  });

  it("a webhook host without a dot, and a policy that shuts out foreign pictures", async () => {
    // What LS_CSP_REPORT_ONLY=false does, without starting another instance.
    const instance = await watched(async (_request, send) =>
      withHeaders(await send(), (headers) =>
        headers.set("content-security-policy", headers.get("content-security-policy-report-only")),
      ),
    );
    // Label Studio refuses this address by its form, and so never looks it up.
    expect(await diagnose(instance, { webhookUrl: "http://connector:8477" })).toMatchObject({
      webhook: expect.stringMatching(/^failed: .*a host name with a dot/),
      pictures: expect.stringMatching(/^failed: .*Content-Security-Policy.*LS_CSP_REPORT_ONLY/),
    });
  });

  it("that pictures can be stored in Label Studio, unless a proxy refuses their size", async () => {
    const { file } = await toyAudit({ images: 6, grids: "label-studio" });
    let limit = Number.POSITIVE_INFINITY;
    const instance = await watched(({ body }, send) =>
      body?.length > limit ? new Response("Too large", { status: 413 }) : send(),
    );
    const pictures = async () =>
      (await diagnose(instance, { auditFile: file, webhookUrl: false })).pictures;
    expect(await pictures()).toMatch(/^ok: Label Studio stores a picture/);
    // The default of nginx.
    limit = 2 ** 20;
    expect(await pictures()).toMatch(/^failed: .*client_max_body_size/);
    await instance.expectAllDeleted(4);
  });
});
