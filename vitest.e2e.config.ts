import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** As in `npm run test:releases`. */
const IS_OTHER_INSTANCE =
  process.env.COVERAGE_TEST_RELEASE || process.env.COVERAGE_TEST_BACKGROUND_IMPORTS;
const SLOWEST = /package|browser-audit|faults|editor|labelers|states/;

/** Or one worker would still be at a long file when the other has finished. */
class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const isSlow = ({ moduleId }: TestSpecification) => Number(SLOWEST.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}

export default defineConfig({
  test: {
    include: ["test/e2e/**/*.test.ts"],
    exclude: IS_OTHER_INSTANCE ? [] : ["test/e2e/releases/**"],
    globalSetup: "test/e2e/support/global-setup.ts",
    // Each has a Label Studio, a Chromium and a connector.
    maxWorkers: 2,
    sequence: { sequencer: SlowestFirst },
    testTimeout: 300_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 30_000, interval: 100 } },
  },
});
