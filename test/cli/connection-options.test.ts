import { Command } from "commander";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import {
  addConnectionOptions,
  addressWarning,
  credentialsFrom,
  serverOptionsOf,
} from "../../connector/cli/connection-options.ts";

const urlFrom = (url) =>
  credentialsFrom({ LABEL_STUDIO_URL: url, LABEL_STUDIO_API_KEY: "key" }).url;

function flagsFrom(args: string[], env = {}) {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  const command = new Command().exitOverride().configureOutput({ writeErr: () => {} });
  addConnectionOptions(command);
  return command.parse(args, { from: "user" }).opts();
}

describe("Label Studio's address", () => {
  it.each([
    [" http://localhost:8080/ ", "http://localhost:8080"],
    ["https://example.com/studio/projects/3/data?tab=1", "https://example.com/studio"],
    ["http://localhost:8080/api/", "http://localhost:8080"],
  ])("%s is read as %s", (typed, url) => {
    expect(urlFrom(typed)).toBe(url);
  });

  it.each(["localhost:8080", "ftp://example.com", "http://me:pw@example.com"])(
    "%s is refused",
    (typed) => {
      expect(() => urlFrom(typed)).toThrow("LABEL_STUDIO_URL is not an address");
    },
  );

  it("is named with the token when both are missing", () => {
    expect(() => credentialsFrom({})).toThrow(
      "LABEL_STUDIO_URL and LABEL_STUDIO_API_KEY are not set",
    );
  });
});

describe("options", () => {
  it("come from variables, unless a flag is given", () => {
    const env = {
      COVERAGE_PORT: "1234",
      COVERAGE_STATE: "there",
      COVERAGE_PUBLIC_URL: "http://a.example/x/",
    };
    expect(flagsFrom(["--port", "4321"], env)).toMatchObject({
      port: 4321,
      state: "there",
      publicUrl: "http://a.example/x",
    });
  });

  it("turn the webhook off", () => {
    expect(serverOptionsOf(flagsFrom([])).webhookUrl).toBeUndefined();
    expect(serverOptionsOf(flagsFrom(["--no-webhook"])).webhookUrl).toBe(false);
    expect(serverOptionsOf(flagsFrom([], { COVERAGE_NO_WEBHOOK: "1" })).webhookUrl).toBe(false);
  });

  it.each(["", "80.5", "70000", "eighty"])("refuse the port %j", (port) => {
    expect(() => flagsFrom(["--port", port])).toThrow("whole number from 0 to 65535");
  });
});

it.each([
  ["http://localhost:8080", "http://127.0.0.1:8477", undefined],
  ["http://studio.example", "http://127.0.0.1:8477", "pictures-local"],
  ["https://studio.example", "http://coverage.example", "pictures-insecure"],
  ["https://studio.example", "https://coverage.example", undefined],
])("Label Studio at %s with pictures at %s gets the warning %s", (studio, pictures, code) => {
  expect(addressWarning(studio, pictures)?.code).toBe(code);
});
