import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Checkup } from "../../connector/doctor/checkup.ts";
import { examine } from "../../connector/doctor/examine.ts";
import { checkToken, checkVersion } from "../../connector/doctor/instance-checks.ts";
import { checkServedPictures } from "../../connector/doctor/picture-checks.ts";
import { toyAudit } from "../support/toy-audit.ts";
import { startWebServer } from "../support/web-server.ts";

async function findingsOf(check: (checkup: Checkup) => Promise<unknown>) {
  const checkup = new Checkup();
  await check(checkup);
  return checkup.findings.map(
    ({ status, check, message, remedy = "" }) => `${status} ${check}: ${message} ${remedy}`,
  );
}

async function problemsOf(auditFile: string) {
  const address = { host: "127.0.0.1", port: 0 };
  const findings = await findingsOf((checkup) =>
    examine(checkup, { auditFile, sampleSize: 25, address, env: {} }),
  );
  return findings.filter((finding) => /^(warning|failed)/.test(finding));
}

describe("doctor, on an audit for the built-in editor,", () => {
  it("finds nothing wrong with a sound one", async () => {
    expect(await problemsOf((await toyAudit({ images: 6 })).file)).toEqual([]);
  });

  it("warns of a corrupt image and of too few images, and fails when all are corrupt", async () => {
    const { folder, file } = await toyAudit({ images: 2 });
    const spoil = (name: string) => writeFileSync(join(folder, "images", name), "\x89PNG cut");
    spoil("0.png");
    expect(await problemsOf(file)).toEqual([
      expect.stringMatching(/^warning dataset: With fewer images than the threshold of 5/),
      expect.stringMatching(/^warning images: 1 of 2 images tried would be left out.*0\.png/),
    ]);
    spoil("1.png");
    expect((await problemsOf(file))[1]).toMatch(/^failed images: 2 of 2/);
  });

  it("fails on images that are out of reach", async () => {
    const { folder, file, rewrite } = await toyAudit({ images: 5 });
    const rows = [0, 1, 2, 3, 4].map((index) => `images/${index}.png`);
    writeFileSync(join(folder, "list.txt"), rows.join("\n"));
    rewrite({ dataset: { manifest: "list.txt" } });
    rmSync(join(folder, "images", "3.png"));
    expect(await problemsOf(file)).toEqual([
      expect.stringMatching(/^failed images: 1 of 5 images tried cannot be shown.*3\.png/),
    ]);
  });

  it("fails on a missing folder", async () => {
    const { file } = await toyAudit({ images: 1, dataset: { folder: "gone" } });
    expect(await problemsOf(file)).toEqual([expect.stringMatching(/^failed dataset: .*gone/)]);
  });
});

describe("the address of pictures", () => {
  const picture = { data: Buffer.from("picture"), contentType: "image/jpeg" };

  const studioAt = (url: string) => ({ url, publicUrl: url });

  async function findingFor({ cors = "*", policy = "", status = 200, body = picture.data }) {
    const publicUrl = await startWebServer((_request, response) => {
      const headers = { "content-type": "image/jpeg", "access-control-allow-origin": cors };
      response.writeHead(status, headers).end(body);
    });
    const pageUrl = await startWebServer((_request, response) => {
      const filled = policy.replaceAll("CONNECTOR", publicUrl);
      response.writeHead(200, policy ? { "content-security-policy": filled } : {}).end();
    });
    const probe = { publicUrl, pictureUrl: `${publicUrl}/a.jpg`, picture };
    return (
      await findingsOf((checkup) => checkServedPictures(checkup, probe, studioAt(pageUrl)))
    )[0];
  }

  it.each([
    [{}, /^ok/],
    [{ cors: "*, *" }, /^failed.*Access-Control-Allow-Origin: \*, \*/],
    [{ status: 401 }, /^failed.*status 401.*no login/],
    [{ body: Buffer.from("<form>") }, /^failed.*something else/],
    [{ policy: "frame-ancestors 'none'" }, /^ok/],
    [{ policy: "default-src *" }, /^ok/],
    [{ policy: "default-src 'self'; img-src CONNECTOR; connect-src http:" }, /^ok/],
    [{ policy: "default-src 'self'; img-src CONNECTOR" }, /^failed.*Content-Security-Policy/],
  ])("with %o", async (settings, expected) => {
    expect(await findingFor(settings)).toMatch(expected);
  });

  it("must not be HTTP under HTTPS", async () => {
    const publicUrl = "http://coverage.invalid";
    const probe = { publicUrl, pictureUrl: `${publicUrl}/a.jpg`, picture };
    // The two addresses are enough to tell, so neither is contacted.
    const check = (checkup) =>
      checkServedPictures(checkup, probe, studioAt("https://studio.invalid"));
    expect(await findingsOf(check)).toEqual([expect.stringMatching(/^failed.*uses HTTPS/)]);
  });
});

it.each([
  [{ release: "1.23.9", edition: "Community" }, /^ok/],
  [{ release: "1.15.0" }, /^ok/],
  [{ release: "1.14.0" }, /^warning.*Upgrade/],
  [{ release: "1.9.2.post0" }, /^warning.*Upgrade to Community 1\.23/],
  [{ release: "1.24.0", edition: "Community" }, /^warning(?!.*Upgrade)/],
  [{ release: "1.23.0", edition: "Enterprise" }, /^warning.*Enterprise.*members.*_WORKSPACE/],
  [undefined, /^warning.*unknown release/],
])("judges the version %o", async (version, expected) => {
  const client = { version: async () => version };
  expect((await findingsOf((checkup) => checkVersion(checkup, client)))[0]).toMatch(expected);
});

it.each([
  [3, 2],
  [300, 1],
])("warns of a token's expiry only when it is near: %i days", async (days, findings) => {
  const claims = JSON.stringify({ exp: Date.now() / 1000 + days * 86_400 });
  const token = `head.${Buffer.from(claims).toString("base64url")}.signature`;
  const client = { url: "http://127.0.0.1", whoAmI: async () => "owner@example.com" };
  expect(await findingsOf((checkup) => checkToken(checkup, client, token))).toHaveLength(findings);
});
