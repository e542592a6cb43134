import { expect, it, onTestFinished, vi } from "vitest";
import { asTyped } from "../../connector/cli/as-typed.ts";

it("names the command that the user has", () => {
  onTestFinished(() => vi.unstubAllEnvs());
  const hint = "Stop the other ls-coverage process, then try `ls-coverage run audit.yaml`.";
  vi.stubEnv("npm_lifecycle_event", "start");
  vi.stubEnv("npm_package_name", "their-project");
  expect(asTyped(hint)).toBe(hint);
  vi.stubEnv("npm_package_name", "label-studio-coverage");
  expect(asTyped(hint)).toBe(
    "Stop the other ls-coverage process, then try `npm start -- run audit.yaml`.",
  );
});
