import { homedir } from "node:os";
import { join, resolve } from "node:path";

/** Holds the runtime, models and vectors, for all of a user's audits. */
export function cacheFolder(): string {
  const { COVERAGE_CACHE, XDG_CACHE_HOME } = process.env;
  return resolve(
    COVERAGE_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "label-studio-coverage"),
  );
}
