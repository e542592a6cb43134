import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/e2e/**"],
    maxWorkers: "100%",
    // Generous, because no test measures time and CI machines are small.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
