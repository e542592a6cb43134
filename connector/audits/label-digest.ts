import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { type AccessPolicy, checkPath } from "../datasets/access.ts";

/** Beyond these, reading everything again for each report would take too long. */
const MOST_FILES_READ = 5000;
const LARGEST_FILE_READ = 20e6;
const FILES_PER_TURN = 500;

/**
 * Changes with any label file among these files and folders, which start from `directory`. Content
 * counts where it is quickly read, so that a copied project is no edited one; elsewhere size and date.
 * Undefined if they are out of reach, since a report outlives its dataset.
 */
export async function digestOfLabels(
  directory: string,
  places: readonly string[],
  access: AccessPolicy | undefined,
): Promise<string | undefined> {
  const hash = createHash("sha256");
  try {
    const files = places.flatMap((place) => {
      const path = checkPath(resolve(directory, place), access);
      if (!statSync(path).isDirectory()) return [place];
      const names = readdirSync(path).filter((name) => /^[^.].*\.(txt|xml)$/i.test(name));
      return names.sort().map((name) => join(place, name));
    });
    for (const [count, file] of files.entries()) {
      const path = resolve(directory, file);
      const stats = statSync(path);
      const isRead =
        files.length <= MOST_FILES_READ && stats.isFile() && stats.size <= LARGEST_FILE_READ;
      hash.update(`${file}\n${stats.size}\n`);
      hash.update(isRead ? readFileSync(checkPath(path, access)) : String(stats.mtimeMs));
      if (count % FILES_PER_TURN === 0) await setImmediate();
    }
  } catch {
    return undefined;
  }
  return hash.digest("hex");
}
