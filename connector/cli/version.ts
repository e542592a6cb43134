import { existsSync, readFileSync } from "node:fs";
import { z } from "zod";

export function packageVersion(): string {
  // The built file lies one folder deeper than its source.
  const besideSource = new URL("../../package.json", import.meta.url);
  const file = existsSync(besideSource)
    ? besideSource
    : new URL("../../../package.json", import.meta.url);
  return z.object({ version: z.string() }).parse(JSON.parse(readFileSync(file, "utf8"))).version;
}
