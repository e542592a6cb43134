import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cacheWithRuntime } from "../../e2e/support/onnx-runtime.ts";
import { dataFile } from "./data.ts";

/** Unpacks the 3,000 faces into `images` in a folder that lasts as long as `use`. */
export async function withFaceFiles(use) {
  const archive = dataFile("fairface/images-1-3000.tar");
  const folder = mkdtempSync(join(tmpdir(), "faces-bench-"));
  try {
    mkdirSync(join(folder, "images"));
    execFileSync("tar", ["-xf", archive, "-C", join(folder, "images")]);
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** From now on no vector is kept yet. The runtime and the model are fetched only once. */
export function forgetVectors(folder: string) {
  const [lasting, cache] = [cacheWithRuntime(), mkdtempSync(join(folder, "cache-"))];
  for (const part of ["runtime", "models"]) {
    mkdirSync(join(lasting, part), { recursive: true });
    symlinkSync(join(lasting, part), join(cache, part));
  }
  process.env.COVERAGE_CACHE = cache;
}
