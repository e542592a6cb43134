import { homedir } from "node:os";
import { resolve } from "node:path";
import { normalisePath } from "../../datasets/image-names.ts";

/** Makes a path from an audit file absolute, on whichever system it was typed. */
export function resolvePath(directory: string, typed: string): string {
  const path = normalisePath(typed);
  const isHome = typed.startsWith("~") && path.startsWith("~/");
  return isHome ? resolve(homedir(), path.slice(2)) : resolve(directory, path);
}
