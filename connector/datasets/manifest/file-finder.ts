import { readdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { LRUCache } from "lru-cache";
import { type AccessPolicy, checkPath } from "../access.ts";
import { foldPath, isImageName, withoutExtension } from "../image-names.ts";

/** By folded name. Null marks one that several files share. */
type Listing = Map<string, string | null>;

/**
 * Finds a file as Windows or macOS would, where the manifest may have been made: in any letter case
 * and with accents composed or not. A name may also lack its extension. Two that fit are none.
 */
export class FileFinder {
  readonly #access: AccessPolicy | undefined;
  readonly #listings = new LRUCache<string, Listing>({ max: 2000, ttl: 60_000, fetchMethod: list });

  constructor(access: AccessPolicy | undefined) {
    this.#access = access;
  }

  find(path: string): Promise<string | undefined> {
    return this.#find(path, "file");
  }

  async #find(path: string, kind: "file" | "folder"): Promise<string | undefined> {
    if (await this.#is(path, kind)) return path;
    const parent = dirname(path);
    const folder = parent === path ? undefined : await this.#find(parent, "folder");
    if (folder === undefined) return undefined;
    const same = join(folder, basename(path));
    if (folder !== parent && (await this.#is(same, kind))) return same;
    const name = (await this.#listings.fetch(folder))?.get(foldPath(basename(path)));
    return name && (await this.#is(join(folder, name), kind)) ? join(folder, name) : undefined;
  }

  /** What the policy forbids does not exist. */
  async #is(path: string, kind: "file" | "folder"): Promise<boolean> {
    try {
      const stats = await stat(checkPath(path, this.#access));
      return kind === "file" ? stats.isFile() : stats.isDirectory();
    } catch {
      return false;
    }
  }
}

async function list(folder: string): Promise<Listing> {
  const listing: Listing = new Map();
  const add = (key: string, name: string): unknown =>
    listing.set(key, listing.has(key) ? null : name);
  for (const name of await readdir(folder).catch(() => [])) {
    add(foldPath(name), name);
    if (isImageName(name)) add(withoutExtension(foldPath(name)), name);
  }
  return listing;
}
