import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { runCommand } from "../support/run-command.ts";
import { refusalOf, scratchFolder } from "../support/scratch.ts";
import { testHost } from "../support/test-host.ts";
import { toyAudit } from "../support/toy-audit.ts";

it.each([
  [["--host", "0.0.0.0"], "Set COVERAGE_TOKEN"],
  [["--public-url", "https://coverage.example"], "Set COVERAGE_TOKEN"],
  [["--allow-root", "test, no-such-folder"], "no-such-folder, which is not a folder"],
  [["no-such-audit.yaml"], "no-such-audit.yaml"],
])("serve %j is refused before it listens", async (args, expected) => {
  for (const name of ["COVERAGE_TOKEN", "LABEL_STUDIO_URL"]) vi.stubEnv(name, "");
  onTestFinished(() => void vi.unstubAllEnvs());
  const refusal = await refusalOf(runCommand("serve", "--state", scratchFolder(), ...args));
  expect(refusal).toContain(expected);
});

it("serve does not start afresh an audit that has a store of its own, nor two of one name", async () => {
  const [a, b] = [
    await toyAudit({ images: 6, name: "a" }),
    await toyAudit({ images: 6, name: "b" }),
  ];
  const host = await testHost({ state: join(b.folder, ".coverage") });
  await (await host.start(b)).finish();
  await host.close();
  const refusal = () => refusalOf(runCommand("serve", "--port", "0", a.file, b.file));
  expect(await refusal()).toContain(`"b" in ${host.state} would not count`);
  b.rewrite({ name: "a" });
  expect(await refusal()).toContain(`${a.file} and ${b.file} are both called "a"`);
});
