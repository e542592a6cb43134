import { type Dirent, existsSync } from "node:fs";
import { readdir, realpath, stat } from "node:fs/promises";
import { join, sep } from "node:path";
import { UserError } from "../errors.ts";
import { type AccessPolicy, checkPath } from "./access.ts";
import type { OpenOptions } from "./dataset.ts";
import { fileError, systemCodeOf } from "./file-error.ts";
import { isImageName, isJunk } from "./image-names.ts";
import { OtherFiles } from "./other-files.ts";

interface Place {
  /** Relative to the dataset's folder, with forward slashes; empty for that folder itself. */
  readonly id: string;
  /** With links resolved, up to the last part if that is itself a link. */
  readonly path: string;
}

/** The images below a folder, as sorted relative paths. None is opened. */
export async function listFolder(folder: string, { access, warn }: OpenOptions): Promise<string[]> {
  checkPath(folder, access);
  const root = await realpath(folder).catch((error: unknown) => {
    throw fileError(error, "image folder", folder);
  });
  if (!(await stat(root)).isDirectory()) {
    throw new UserError(
      "not-a-folder",
      `The image folder ${folder} is a file.`,
      "Set dataset.folder to the folder that holds the images. Unpack an archive first.",
    );
  }
  const walk = new FolderWalk(root, access);
  await walk.run();
  if (walk.images.length === 0) throw walk.others.noImages(folder, "Check dataset.folder.");
  walk.others.report(folder, warn);
  return walk.images.sort();
}

/** Links are followed last, so that a file reached in two ways counts once, under its own name. */
class FolderWalk {
  readonly images: string[] = [];
  readonly others = new OtherFiles();
  readonly #root: string;
  readonly #access: AccessPolicy | undefined;
  readonly #links: Place[] = [];
  readonly #seen = new Set<string>();

  constructor(root: string, access: AccessPolicy | undefined) {
    this.#root = root;
    this.#access = access;
  }

  async run(): Promise<void> {
    await this.#enter({ id: "", path: this.#root });
    // Following a link can add more of them, which this loop then reaches.
    for (const link of this.#links) await this.#follow(link);
  }

  async #enter(folder: Place): Promise<void> {
    if (!this.#isNew(folder.path)) return;
    // A folder that cannot be read is an error: passing over it could make a group look uncovered.
    const entries = await readdir(folder.path, { withFileTypes: true }).catch((error: unknown) => {
      throw fileError(error, "image folder", folder.path);
    });
    for (const entry of entries.sort(byName)) {
      if (isJunk(entry.name)) continue;
      const id = folder.id === "" ? entry.name : `${folder.id}/${entry.name}`;
      const place = { id, path: join(folder.path, entry.name) };
      if (entry.isDirectory() || isImageName(entry.name)) checkEncoding(place.path, entry.name);
      if (entry.isSymbolicLink()) this.#links.push(place);
      else if (entry.isDirectory()) await this.#enter(place);
      else if (entry.isFile()) this.#addFile(place, entry.name);
    }
  }

  async #follow({ id, path }: Place): Promise<void> {
    const name = id.slice(id.lastIndexOf("/") + 1);
    try {
      const target = await realpath(path);
      const kind = await stat(target);
      // A link to a folder above the dataset would pull in everything beside it.
      const isEntered = kind.isDirectory() && !this.#root.startsWith(join(target, sep));
      if (isEntered || isImageName(name)) checkPath(path, this.#access);
      if (isEntered) await this.#enter({ id, path: target });
      else if (kind.isFile()) this.#addFile({ id, path: target }, name);
    } catch (error) {
      if (error instanceof UserError) throw error;
      const code = systemCodeOf(error);
      if (code === "ELOOP") return;
      if (code !== "ENOENT") throw fileError(error, "link", path);
      if (!name.includes(".")) {
        throw new UserError(
          "broken-link",
          `The link ${path} leads nowhere, and it may stand for a folder of images.`,
          "Mount or restore what it points to, or remove the link.",
        );
      }
      // An image on a disk that is not mounted still belongs to the dataset.
      this.#addFile({ id, path }, name);
    }
  }

  #addFile({ id, path }: Place, name: string): void {
    if (!isImageName(name)) this.others.add(id);
    else if (this.#isNew(path)) this.images.push(id);
  }

  #isNew(path: string): boolean {
    if (this.#seen.has(path)) return false;
    this.#seen.add(path);
    return true;
  }
}

/** Node cannot spell a name in an old code page, so such a file could be listed but never read. */
function checkEncoding(path: string, name: string): void {
  if (!name.includes("\ufffd") || existsSync(path)) return;
  throw new UserError(
    "unknown-encoding",
    `The name of ${path} is not in UTF-8.`,
    "Rename it. For many files, convmv converts names to UTF-8.",
  );
}

function byName(a: Dirent, b: Dirent): number {
  return a.name < b.name ? -1 : 1;
}
