import { stat } from "node:fs/promises";
import { isAbsolute, posix } from "node:path";
import type { S3Options } from "../../model/audit.ts";
import { checkPath } from "../access.ts";
import { formatByName } from "../archives/archive.ts";
import { type ByteSource, LocalBytes } from "../archives/byte-source.ts";
import { PageCache } from "../archives/page-cache.ts";
import type { OpenOptions } from "../dataset.ts";
import { Exclusions } from "../exclusions.ts";
import { MAX_TABLE_BYTES } from "../limits.ts";
import { PlaceContents } from "../place/contents.ts";
import { Fields } from "../place/fields.ts";
import { openFolder } from "../place/folder.ts";
import type { Place } from "../place/place.ts";
import { isLabelFile, pathIn, type Shelf, shelfOf } from "../place/shelf.ts";
import { asUtf8, readAsUtf8 } from "../text-file.ts";

const FILES_AT_ONCE = 16;

/**
 * Label files by path, wherever they lie: on a disk, in a bucket, or inside an archive there.
 * Paths have forward slashes, and lead through archives as through folders.
 */
export class LabelFiles {
  /** What has been listed already. The first is the dataset's own, if it has one. */
  readonly #shelves: Shelf[] = [];
  readonly #byPath = new Map<string, { shelf: Shelf; id: string }>();
  readonly #folders = new Set<string>();
  readonly #opened: Place[] = [];
  readonly #options: OpenOptions & S3Options;

  constructor(own: Shelf | undefined, options: OpenOptions & S3Options) {
    this.#options = options;
    if (own) this.#add(own);
  }

  /** Lists the bucket or archive that the path leads into, unless that is done. */
  async reach(address: string): Promise<string> {
    const path = pathIn(address);
    if (this.#byPath.has(path) || this.#folders.has(path)) return path;
    if (address.startsWith("s3://")) {
      const { openBucket } = await import("../place/bucket.ts");
      const archive = /^.*?\.(zip|tar)(?=\/|$)/i.exec(address)?.[0];
      // YOLO's label files lie around the one that is named.
      const s3 = archive ?? address.replace(/[^/]*\.ya?ml$/i, "");
      const { endpoint, region } = this.#options;
      await this.#mount(await openBucket({ s3, endpoint, region }, this.#options));
      return path;
    }
    for (let outer = path; outer !== posix.dirname(outer); outer = posix.dirname(outer)) {
      if (!formatByName(outer) || this.#shelves.some(({ root }) => root === outer)) continue;
      if ((await this.#onDisk(outer)) === "file") await this.#mount(await this.#folder(outer));
    }
    return path;
  }

  async kindOf(path: string): Promise<"file" | "folder" | undefined> {
    if (this.#byPath.has(path)) return "file";
    return this.#folders.has(path) ? "folder" : this.#onDisk(path);
  }

  /** At any depth, in order. */
  async below(folder: string): Promise<string[]> {
    const start = posix.join(folder, "/");
    if (this.#folders.has(folder)) {
      return [...this.#byPath.keys()].filter((path) => path.startsWith(start)).sort();
    }
    if ((await this.#onDisk(folder)) !== "folder") return [];
    const { files } = await this.#folder(folder);
    return files.flatMap((file) => (isLabelFile(file) ? start + file : [])).sort();
  }

  async text(path: string): Promise<string> {
    const found = this.#byPath.get(path);
    const text = found
      ? asUtf8(await found.shelf.read(found.id), shown(path), "label file")
      : await readAsUtf8(checkPath(path, this.#options.access), "label file", MAX_TABLE_BYTES);
    return text.toString();
  }

  /** Reads several at once, and stops at the first mistake. */
  eachText<Result>(
    paths: readonly string[],
    parse: (text: string, path: string) => Result,
  ): Promise<Result[]> {
    const results = new Array<Result>(paths.length);
    let next = 0;
    const work = async (): Promise<void> => {
      for (let at = next++; at < paths.length; at = next++) {
        const path = paths[at] ?? "";
        results[at] = parse(await this.text(path), path);
      }
    };
    return Promise.all(Array.from({ length: FILES_AT_ONCE }, work))
      .then(() => results)
      .finally(() => {
        next = paths.length;
      });
  }

  /** For a file that may be too large to hold. */
  bytesOf(path: string): Promise<ByteSource> {
    const found = this.#byPath.get(path);
    return found ? found.shelf.bytesOf(found.id) : LocalBytes.at(path, this.#options.access);
  }

  /** Those that lie on a disk, outside archives. */
  async looseAmong(paths: readonly string[]): Promise<string[]> {
    const kinds = await Promise.all(paths.map((path) => this.#onDisk(path)));
    return paths.filter((path, at) => kinds[at] && !(kinds[at] === "file" && formatByName(path)));
  }

  close(): void {
    for (const place of this.#opened) place.close?.();
  }

  #folder(path: string): Promise<Place> {
    return openFolder(path, { ...this.#options, exclusions: new Exclusions() });
  }

  async #mount(place: Place): Promise<void> {
    this.#opened.push(place);
    const contents = await PlaceContents.of(place, {
      ...{ fields: new Fields([]), pages: new PageCache(), exclusions: new Exclusions() },
      imageField: undefined,
      keepsLabelFiles: true,
    });
    this.#add(shelfOf(place, contents));
  }

  #add(shelf: Shelf): void {
    this.#shelves.push(shelf);
    this.#folders.add(shelf.root);
    for (const id of shelf.files) {
      // A bucket's one object is named by the root alone.
      const path = shelf.isOneFile ? shelf.root : `${shelf.root}/${id}`;
      this.#byPath.set(path, { shelf, id });
      let folder = posix.dirname(path);
      for (; folder.length > shelf.root.length && !this.#folders.has(folder); ) {
        this.#folders.add(folder);
        folder = posix.dirname(folder);
      }
    }
  }

  /** What may not be read is not there: label files name paths of other machines. */
  async #onDisk(path: string): Promise<"file" | "folder" | undefined> {
    if (!isAbsolute(path)) return undefined;
    try {
      const stats = await stat(checkPath(path, this.#options.access));
      return stats.isDirectory() ? "folder" : "file";
    } catch {
      return undefined;
    }
  }
}

/** A path of `LabelFiles` as people write it. */
export function shown(path: string): string {
  return path.replace(/^s3:\//, "s3://");
}
