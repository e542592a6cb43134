import { createHash } from "node:crypto";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";
import { KeyIndex } from "../../engine/key-index.ts";
import { UserError } from "../../errors.ts";
import { formatCount } from "../../format.ts";
import type { ManifestSource } from "../../model/audit.ts";
import { quote } from "../../phrases.ts";
import { errorAtLine } from "../file-error.ts";
import { hasImageExtension, isJunkPath, normalisePath } from "../image-names.ts";
import { detached } from "../spelling.ts";
import type { Warn } from "../table.ts";
import { Tally } from "../tally.ts";
import { isUrl, withoutSecrets } from "../urls.ts";
import { LOCAL_FILES_ADDRESS, type ManifestFiles } from "./files.ts";

/** With more rows than this that lack an image's extension, that is how the images are named. */
const MAX_DOUBTFUL = 1000;

/** The distinct images of a manifest, by ids that hold no secrets. */
export class ManifestImages {
  readonly #ids: string[] = [];
  readonly #index = new KeyIndex((position) => this.#ids[position] ?? "");
  readonly #dropped = new Set<string>();
  readonly #source: ManifestSource;
  readonly #files: ManifestFiles;
  readonly #rootPrefix: string;
  /** Only where the address is not the id. */
  readonly #addresses = new Map<string, string>();
  /** Only for files in a storage that Label Studio reads for us. */
  readonly #tasks = new Map<string, number>();
  /** Rows that may be a title, a total or a folder, with their lines. */
  readonly #doubtful = new Map<string, number>();
  readonly #empty = { rows: 0, firstLine: 0 };

  constructor(source: ManifestSource, files: ManifestFiles) {
    this.#source = source;
    this.#files = files;
    this.#rootPrefix = `${normalisePath(files.root).replace(/\/$/, "")}/`;
  }

  has(id: string): boolean {
    return this.#index.find(id) !== undefined && !this.#dropped.has(id);
  }

  addressOf(id: string): string {
    return this.#addresses.get(id) ?? id;
  }

  taskOf(id: string): number | undefined {
    return this.#tasks.get(id);
  }

  /** Gives the image's id, or nothing for a row that names none. */
  add(typed: string, line: number, task?: number): string | undefined {
    if (typed === "") {
      if (this.#empty.rows++ === 0) this.#empty.firstLine = line;
      return undefined;
    }
    const address = detached(this.#addressIn(typed, line));
    const isInline = address.startsWith("data:");
    const id = isInline ? `inline:${digestOf(address)}` : withoutSecrets(address);
    if (isJunkPath(id)) return undefined;
    if (!this.#index.add(id, this.#ids.length)) return id;
    this.#ids.push(id);
    if (!isInline) {
      const isThroughTask = this.#files.check(
        address,
        (problem, remedy) => this.#error(line, problem, remedy),
        task !== undefined,
      );
      if (isThroughTask && task !== undefined) this.#tasks.set(id, task);
    }
    if (address !== id) this.#addresses.set(id, address);
    const isClear = isInline || isUrl(address) || (hasImageExtension(id) && !id.startsWith("#"));
    if (!isClear && this.#doubtful.size <= MAX_DOUBTFUL) this.#doubtful.set(id, line);
    return id;
  }

  /** Call after the last row. `dropped` are those that turned out to be no images. */
  async finish(warn: Warn): Promise<{ ids: string[]; dropped: ReadonlySet<string> }> {
    const { manifest } = this.#source;
    if (this.#ids.length === 0) {
      throw new UserError(
        "empty-dataset",
        `The manifest ${manifest} lists no images.`,
        "Give the path or URL of one image on each row.",
      );
    }
    await this.#files.checkSomeExist(this.#ids);
    const dropped = this.#dropped;
    const tally = new Tally();
    const isUsual = this.#doubtful.size > Math.min(MAX_DOUBTFUL, this.#ids.length / 2);
    for (const [id, line] of isUsual ? [] : this.#doubtful) {
      if (await this.#files.mayBeFile(id)) continue;
      dropped.add(id);
      tally.add(id, line);
    }
    if (tally.rows > 0) {
      warn(
        `${manifest}: ${formatCount(tally.rows, "row")} left out for naming no file: ${tally.describe()}.`,
      );
    }
    const { rows, firstLine } = this.#empty;
    if (rows > 0) {
      warn(
        `${manifest}: ${formatCount(rows, "row")} without an image left out, first on line ${firstLine}.`,
      );
    }
    const ids = dropped.size > 0 ? this.#ids.filter((id) => !dropped.has(id)) : this.#ids;
    return { ids, dropped };
  }

  /** A URL, or a tidy path that is relative to the root if it lies below it. */
  #addressIn(typed: string, line: number): string {
    if (typed.startsWith("data:")) return typed;
    if (isUrl(typed) && !/^file:/i.test(typed)) return typed;
    const localFile = this.#source.root === undefined ? null : LOCAL_FILES_ADDRESS.exec(typed);
    let path = typed;
    try {
      if (isUrl(typed)) path = fileURLToPath(typed);
      else if (localFile?.[1]) path = decodeURIComponent(localFile[1]);
    } catch {
      const problem = `${quote(withoutSecrets(typed))} is not a valid address of a file.`;
      throw this.#error(line, problem, "Give its path instead.");
    }
    if (LOCAL_FILES_ADDRESS.test(path)) return path;
    // A query may hold a signature, which is kept out of the ids of URLs only.
    if (path.includes("?") && /^https?:/.test(this.#rootPrefix)) {
      return this.#rootPrefix + (hasImageExtension(path) ? path.replaceAll("#", "%23") : path);
    }
    path = normalisePath(path);
    if (/.\/\/|\.\//.test(path)) path = posix.normalize(path);
    return path.startsWith(this.#rootPrefix) ? path.slice(this.#rootPrefix.length) : path;
  }

  #error(line: number, problem: string, remedy: string): UserError {
    return errorAtLine("invalid-manifest", { path: this.#source.manifest, line }, problem, remedy);
  }
}

function digestOf(text: string): string {
  return createHash("sha256").update(text).digest("base64url").slice(0, 22);
}
