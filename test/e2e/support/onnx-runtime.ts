import { execSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { installCommand, RUNTIME_RELEASE } from "../../../connector/embeddings/model/runtime.ts";
import { cacheFolder } from "./install.ts";

/** A cache of the tests' own, with ONNX Runtime installed by the command that users are given. */
export function cacheWithRuntime() {
  const cache = join(cacheFolder, `tests-${RUNTIME_RELEASE}`);
  const marker = join(cache, "installed");
  if (existsSync(marker)) return cache;
  mkdirSync(cache, { recursive: true });
  const earlier = process.env.COVERAGE_CACHE;
  process.env.COVERAGE_CACHE = cache;
  const command = installCommand();
  process.env.COVERAGE_CACHE = earlier ?? "";
  execSync(command, { stdio: ["ignore", "ignore", "inherit"] });
  writeFileSync(marker, "");
  return cache;
}
