import { afterAll, beforeAll, expect, it } from "vitest";
import { toyAudit } from "../support/toy-audit.ts";
import { expectCleanEnd } from "./run/checks.ts";
import { startConnector } from "./support/connector.ts";
import { diagnose } from "./support/doctor.ts";
import { type OwnLabelStudio, startLabelStudio } from "./support/label-studio.ts";
import { scriptedLabeler } from "./support/scripted-labeler.ts";
import { sharedLabelStudio } from "./support/shared-label-studio.ts";

// Label Studio as it comes: no webhooks to private addresses, no legacy tokens.
let own: OwnLabelStudio;
beforeAll(async () => {
  own = await startLabelStudio({ env: { SSRF_PROTECTION_ENABLED: undefined } });
});
afterAll(() => own.stop());

it("reaches the same verdict across a restart, by polling, since the webhook is refused", async () => {
  const { file, truth } = await toyAudit({ images: 30 });
  const connector = startConnector(own, file);
  const labeler = await scriptedLabeler(own, connector, truth);
  await labeler.work(2);
  await own.restart(() => connector.says(/Cannot reach Label Studio.*Waiting.*\n.*Check that/));
  await labeler.work();

  expect((await expectCleanEnd(own, connector)).tasks).toBe(5);
  expect(connector.output.stderr.match(/SSRF_PROTECTION_ENABLED=false/g)).toHaveLength(1);
  expect(connector.output.stderr).toContain("Connected again");

  // The same audit must not be taken up in another Label Studio by accident.
  const elsewhere = await startConnector(sharedLabelStudio(), file).exited;
  expect(elsewhere.stderr).toContain(`was started in Label Studio at ${own.url}`);
  expect(elsewhere.code).toBe(1);
});

// Last, since the tests' own calls use a legacy token.
it("has doctor name the switches for legacy tokens and for the webhook", async () => {
  const personal = await own.personalAccessToken();
  const settings = { api_tokens_enabled: true, legacy_api_tokens_enabled: false };
  await own.api("POST", "/api/jwt/settings", settings);
  expect((await diagnose(own)).token).toMatch(/^failed: .*legacy token, and those are turned off/);
  expect(await diagnose({ ...own, legacyToken: personal })).toMatchObject({
    token: expect.stringMatching(/^ok: .*personal access token/),
    webhook: expect.stringMatching(/^warning: .*SSRF_PROTECTION_ENABLED=false/),
    pictures: expect.stringMatching(/^ok/),
  });
});
