// Runs the tests that depend on Label Studio's release against older ones, installing each first:
// npm run test:releases [-- 1.17.0 …]
import { spawnSync } from "node:child_process";

const RELEASES = ["1.15.0", "1.20.0"];
const TESTS = [
  "browser-audit",
  "doctor",
  "editor",
  "hosted",
  "queue",
  "releases/",
  "run/labelers",
  "run/referee",
  "run/stored-pictures",
  "screens",
  "source-project/",
];

const asked = process.argv.slice(2);
const runs = (asked.length > 0 ? asked : RELEASES).map((release) => ({
  name: `Label Studio ${release}`,
  env: { COVERAGE_TEST_RELEASE: release } as Record<string, string>,
  tests: TESTS,
}));
if (asked.length === 0) {
  const env = { COVERAGE_TEST_BACKGROUND_IMPORTS: "1" };
  runs.push({ name: "The newest, with background imports", env, tests: ["hosted", "releases/"] });
}

for (const { name, env, tests } of runs) {
  console.log(`\n${name}`);
  const config = ["--config", "vitest.e2e.config.ts", "--maxWorkers", "1"];
  const files = tests.map((test) => `test/e2e/${test}`);
  const { status } = spawnSync("npx", ["vitest", "run", ...config, ...files], {
    env: { ...process.env, ...env },
    stdio: "inherit",
  });
  if (status !== 0) process.exitCode = 1;
}
