import { describe, expect, it } from "vitest";
import { toyAudit } from "../../support/toy-audit.ts";
import { startConnector } from "../support/connector.ts";
import { freePort } from "../support/label-studio-process.ts";
import { startProxy } from "../support/proxy.ts";
import { scriptedLabeler } from "../support/scripted-labeler.ts";
import { sharedLabelStudio } from "../support/shared-label-studio.ts";
import { expectCleanEnd } from "./checks.ts";

const labelStudio = sharedLabelStudio();
const WRONG_JWT = ["eyJhbGciOiJIUzI1NiJ9", "e30", "wrong"].join(".");

async function refusal(env: object) {
  const { file } = await toyAudit({ images: 6 });
  const { code, stdout, stderr } = await startConnector(labelStudio, file, { env }).exited;
  expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
  expect(stderr).toMatch(/^Error: .+\nFix: .+\n$/);
  return stderr;
}

describe("one clear message", () => {
  it("for an address where nothing listens", async () => {
    const url = `http://127.0.0.1:${await freePort()}`;
    expect(await refusal({ LABEL_STUDIO_URL: url })).toContain(
      `${url} (nothing is listening there)`,
    );
  });

  it("for an address with a wrong path", async () => {
    const message = await refusal({ LABEL_STUDIO_URL: `${labelStudio.url}/studio` });
    expect(message).toContain("does not answer like Label Studio");
  });

  it.each(["0000000000000000000000000000000000000bad", WRONG_JWT])(
    "for the wrong token %s",
    async (token) => {
      const message = await refusal({ LABEL_STUDIO_API_KEY: token });
      expect(message).toContain("does not accept the token in LABEL_STUDIO_API_KEY");
      expect(message).not.toContain(token);
    },
  );

  it("for a busy port", async () => {
    const { port } = new URL(labelStudio.url);
    expect(await refusal({ COVERAGE_PORT: port })).toContain(
      `Port ${port} on 127.0.0.1 is already in use`,
    );
  });

  it("for a missing variable", async () => {
    expect(await refusal({ LABEL_STUDIO_API_KEY: undefined })).toContain(
      "Error: LABEL_STUDIO_API_KEY is not set",
    );
  });
});

it("works with a personal access token, and renews access when it is refused", async () => {
  const { file, truth } = await toyAudit({ images: 24 });
  const token = await labelStudio.personalAccessToken();
  const expired = new Set<string>();
  let current: string;
  let refreshes = 0;
  // Access lasts five minutes. Rather than wait, this spoils it, and Label Studio refuses it.
  const url = await startProxy(labelStudio.url, ({ path, headers }, send) => {
    if (path === "/api/token/refresh/") refreshes++;
    else if (expired.has(headers.authorization)) headers.authorization += "spoilt";
    else current = headers.authorization;
    return send();
  });
  const connector = startConnector({ url, legacyToken: token }, file);
  const labeler = await scriptedLabeler(labelStudio, connector, truth);
  await labeler.work(1);
  expect(refreshes).toBe(1);
  expired.add(current);
  await labeler.work();

  await expectCleanEnd(labelStudio, connector);
  expect(refreshes).toBeGreaterThan(1);
  expect(connector.output.stderr).not.toContain(token);
});
