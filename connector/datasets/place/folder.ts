import { type Dirent, existsSync } from "node:fs";
import { readdir, realpath, stat } from "node:fs/promises";
import { basename, dirname, join, sep } from "node:path";
import { UserError } from "../../errors.ts";
import { type AccessPolicy, checkPath } from "../access.ts";
import { formatByContent, formatByName } from "../archives/archive.ts";
import { LocalBytes } from "../archives/byte-source.ts";
import type { SourceOptions } from "../dataset.ts";
import type { Exclusions } from "../exclusions.ts";
import { fileError, systemCodeOf } from "../file-error.ts";
import { hasImageExtension, isImageName, isJunk } from "../image-names.ts";
import { readLocalImage, stampOfFile } from "../local-image.ts";
import { reasonFor } from "./other-files.ts";
import type { Place } from "./place.ts";

const OR_EXCLUDE = "If it does not belong to the dataset, name it in dataset.exclude.";

interface Spot {
  /** Relative to the dataset's folder, with forward slashes; empty for that folder itself. */
  readonly id: string;
  /** With links resolved, up to the last part if that is itself a link. */
  readonly path: string;
}

/** The files below a folder, or the one file that stands in its place. None is opened. */
export async function openFolder(
  folder: string,
  { access, exclusions }: SourceOptions,
): Promise<Place> {
  checkPath(folder, access);
  const root = await realpath(folder).catch((error: unknown) => {
    const refusal = fileError(error, "image folder", folder);
    if (!/\*|\{.*\}/.test(basename(folder))) throw refusal;
    const remedy = "Name the folder that holds the shards, and any others in dataset.exclude.";
    throw new UserError(refusal.code, refusal.message, remedy);
  });
  const stats = await stat(root);
  const isFile = !stats.isDirectory();
  if (isFile && !(stats.isFile() && (await mayHoldImages(folder, access)))) {
    throw new UserError(
      "not-a-folder",
      `The image folder ${folder} is a file.`,
      "Set dataset.folder to the folder that holds the images, or to a zip, tar or parquet file. A file that lists them goes in dataset.manifest.",
    );
  }
  const walk = new FolderWalk(root, access, exclusions);
  if (!isFile) await walk.run();
  const pathOf = (file: string): string => join(isFile ? dirname(folder) : folder, file);
  return {
    name: folder,
    remedy: "Check dataset.folder.",
    files: isFile ? [basename(folder)] : walk.files,
    isFile,
    pathOf,
    read: (file) => readLocalImage(pathOf(file), access),
    stamp: (file) => stampOfFile(pathOf(file), access),
    bytesOf: (file) => LocalBytes.at(pathOf(file), access),
  };
}

async function mayHoldImages(file: string, access: AccessPolicy | undefined): Promise<boolean> {
  const reason = reasonFor(basename(file));
  if (reason !== undefined && reason !== "picture") return true;
  const format = await formatByContent(await LocalBytes.at(file, access));
  return format !== undefined && format !== "compressed";
}

/** Links are followed last, so that a file reached in two ways counts once, under its own name. */
class FolderWalk {
  readonly files: string[] = [];
  readonly #root: string;
  readonly #access: AccessPolicy | undefined;
  readonly #exclusions: Exclusions;
  readonly #links: Spot[] = [];
  readonly #seen = new Set<string>();

  constructor(root: string, access: AccessPolicy | undefined, exclusions: Exclusions) {
    this.#exclusions = exclusions;
    this.#root = root;
    this.#access = access;
  }

  async run(): Promise<void> {
    await this.#enter({ id: "", path: this.#root });
    // Following a link can add more of them, which this loop then reaches.
    for (const link of this.#links) await this.#follow(link);
  }

  async #enter(folder: Spot): Promise<void> {
    if (!this.#isNew(folder.path)) return;
    // A folder that cannot be read is an error: passing over it could make a group look uncovered.
    const entries = await readdir(folder.path, { withFileTypes: true }).catch((error: unknown) => {
      const { code, message, remedy } = fileError(error, "image folder", folder.path);
      throw new UserError(code, message, folder.id === "" ? remedy : `${remedy} ${OR_EXCLUDE}`);
    });
    for (const entry of entries.sort(byName)) {
      if (isJunk(entry.name)) continue;
      const id = folder.id === "" ? entry.name : `${folder.id}/${entry.name}`;
      const place = { id, path: join(folder.path, entry.name) };
      if (this.#exclusions.matches(id)) {
        await this.#noteExcluded(place, entry.isDirectory());
        continue;
      }
      if (entry.isDirectory() || isImageName(entry.name)) checkEncoding(place.path, entry.name);
      if (entry.isSymbolicLink()) this.#links.push(place);
      else if (entry.isDirectory()) await this.#enter(place);
      else if (entry.isFile()) this.#addFile(place, entry.name);
    }
  }

  async #follow({ id, path }: Spot): Promise<void> {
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
          `Mount or restore what it points to, or remove the link. ${OR_EXCLUDE}`,
        );
      }
      // An image on a disk that is not mounted still belongs to the dataset.
      this.#addFile({ id, path }, name);
    }
  }

  /** Only counted, and not marked as seen: a link from elsewhere may still lead to these files. */
  async #noteExcluded({ id, path }: Spot, isFolder: boolean): Promise<void> {
    const entries = isFolder ? await readdir(path, { withFileTypes: true }).catch(() => []) : [];
    if (entries.length === 0)
      this.#exclusions.take(id, hasImageExtension(id) ? "images" : "others");
    for (const entry of entries.sort(byName)) {
      if (isJunk(entry.name)) continue;
      const inner = { id: `${id}/${entry.name}`, path: join(path, entry.name) };
      await this.#noteExcluded(inner, entry.isDirectory());
    }
  }

  #addFile({ id, path }: Spot, name: string): void {
    const holdsImages = isImageName(name) || formatByName(name) !== undefined;
    if (!holdsImages || this.#isNew(path)) this.files.push(id);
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
