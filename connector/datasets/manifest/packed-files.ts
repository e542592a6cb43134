import { readdir, stat } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { getOrCreate } from "../../engine/collections.ts";
import type { S3Options } from "../../model/audit.ts";
import { checkPath } from "../access.ts";
import { formatByName } from "../archives/archive.ts";
import { PageCache } from "../archives/page-cache.ts";
import type { OpenOptions } from "../dataset.ts";
import { Exclusions } from "../exclusions.ts";
import { isJunk } from "../image-names.ts";
import { openBucket } from "../place/bucket.ts";
import { PlaceContents } from "../place/contents.ts";
import { Fields } from "../place/fields.ts";
import { openFolder } from "../place/folder.ts";
import type { Place } from "../place/place.ts";

const THROUGH_ARCHIVE = /^(.*?\.(?:zip|tar))\/(.+)$/is;

export interface PackedFile {
  read(): Promise<Buffer>;
  stamp(): Promise<string | undefined>;
}

/** Finds the files of a manifest inside archives, each of which is listed when first needed. */
export class PackedFiles {
  readonly #s3: S3Options;
  readonly #options: OpenOptions;
  readonly #archives = new Map<string, Promise<PlaceContents | undefined>>();
  readonly #places: Place[] = [];
  #besideRoot: Promise<string[]> | undefined;

  constructor(s3: S3Options, options: OpenOptions) {
    this.#s3 = s3;
    this.#options = options;
  }

  /** For a path or an S3 address that leads through an archive: `images.zip/a/1.jpg`. */
  async along(address: string): Promise<PackedFile | undefined> {
    const [, archive, entry = ""] = THROUGH_ARCHIVE.exec(address.replaceAll(sep, "/")) ?? [];
    return archive === undefined ? undefined : this.#find(archive, entry);
  }

  /** For a file that would be at `path` if the archives in `root` were unpacked. Two are none. */
  async unpackedTo(path: string, root: string): Promise<PackedFile | undefined> {
    this.#besideRoot ??= this.#archivesIn(root);
    const name = relative(root, path).replaceAll(sep, "/");
    const found: PackedFile[] = [];
    for (const archive of await this.#besideRoot) {
      const folder = archive.replace(/\.\w+$/, "/");
      const file =
        (await this.#find(join(root, archive), name)) ??
        (name.startsWith(folder) &&
          (await this.#find(join(root, archive), name.slice(folder.length))));
      if (file) found.push(file);
    }
    return found.length === 1 ? found[0] : undefined;
  }

  close(): void {
    for (const place of this.#places) place.close?.();
  }

  async #archivesIn(root: string): Promise<string[]> {
    try {
      const names = await readdir(checkPath(root, this.#options.access));
      return names.filter((name) => !isJunk(name) && /^(zip|tar)$/.test(formatByName(name) ?? ""));
    } catch {
      return [];
    }
  }

  async #find(archive: string, entry: string): Promise<PackedFile | undefined> {
    const contents = await getOrCreate(this.#archives, archive, () =>
      this.#open(archive).catch((error: unknown) => {
        // It may be an outage, which the next image need not inherit.
        this.#archives.delete(archive);
        throw error;
      }),
    );
    if (!contents?.has(entry)) return undefined;
    return { read: () => contents.read(entry), stamp: () => contents.stamp(entry) };
  }

  async #open(archive: string): Promise<PlaceContents | undefined> {
    const exclusions = new Exclusions();
    const isOnS3 = /^s3:\/\//i.test(archive);
    const stats = isOnS3 || (await stat(checkPath(archive, this.#options.access)).catch(() => {}));
    if (stats !== true && !stats?.isFile()) return undefined;
    const place = isOnS3
      ? await openBucket({ ...this.#s3, s3: archive }, this.#options)
      : await openFolder(archive, { ...this.#options, exclusions });
    this.#places.push(place);
    const options = { exclusions, fields: new Fields([]), pages: new PageCache() };
    return PlaceContents.of(place, { ...options, imageField: undefined });
  }
}
