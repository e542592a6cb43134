import pLimit from "p-limit";
import { formatCount } from "../../format.ts";
import type { Omission } from "../../model/omission.ts";
import { quote } from "../../phrases.ts";
import {
  type Archive,
  type ArchiveOptions,
  type Entry,
  formatByContent,
  formatByName,
  openArchive,
} from "../archives/archive.ts";
import type { Exclusions } from "../exclusions.ts";
import { hasImageExtension, isJunk } from "../image-names.ts";
import { Names } from "../names.ts";
import { missingShards, OtherFiles, type Reason, reasonFor } from "./other-files.ts";
import type { Place } from "./place.ts";
import { isLabelFile } from "./shelf.ts";

const ARCHIVES_AT_ONCE = 6;
const TWINS_COMPARED = 8;

export interface Packed {
  readonly archive: Archive;
  readonly entry: Entry;
}

export interface ContentOptions extends ArchiveOptions {
  readonly exclusions: Exclusions;
  /** Files that the audit reads for another purpose, such as its predictions. */
  readonly ownFiles?: readonly string[];
  readonly keepsLabelFiles?: boolean;
}

/** Sorts all that a place holds, inside archives too, into images, side files and the rest. */
export class PlaceContents {
  /** An entry's id is its archive's, then its own name. */
  readonly images: string[] = [];
  readonly sideFiles: string[] = [];
  /** Those that may hold boxes, if the options ask for them. */
  readonly labelFiles: string[] = [];
  readonly others = new OtherFiles();
  /** By id, the images and side files that are inside archives. */
  readonly packed = new Map<string, Packed>();
  readonly #loose = new Set<string>();
  readonly #unpacked: Omission[] = [];
  readonly #place: Place;
  readonly #options: ContentOptions;

  private constructor(place: Place, options: ContentOptions) {
    this.#place = place;
    this.#options = options;
  }

  static async of(place: Place, options: ContentOptions): Promise<PlaceContents> {
    const contents = new PlaceContents(place, options);
    await contents.#list();
    return contents;
  }

  get hasLooseImages(): boolean {
    return this.#loose.size > 0;
  }

  get omissions(): Omission[] {
    return [...this.others.omissions, ...this.#unpacked];
  }

  has(id: string): boolean {
    const found = this.packed.get(id);
    return found ? isImage(found) : this.#loose.has(id);
  }

  read(id: string): Promise<Buffer> {
    const found = this.packed.get(id);
    return found ? found.archive.read(found.entry) : this.#place.read(id);
  }

  async stamp(id: string): Promise<string | undefined> {
    const found = this.packed.get(id);
    return found ? found.archive.stamp(found.entry) : this.#place.stamp(id);
  }

  async #list(): Promise<void> {
    const { exclusions, fields, ownFiles = [] } = this.#options;
    const { files, isFile } = this.#place;
    const archives: string[] = [];
    for (const file of files) {
      if (hasImageExtension(file)) {
        if (exclusions.take(file, "images")) continue;
        this.images.push(file);
        this.#loose.add(file);
      } else if (isFile && this.#keeps(file)) this.labelFiles.push(file);
      else if (isFile) archives.push(file);
      else if (exclusions.take(file, "others")) continue;
      else if (ownFiles.includes(this.#place.pathOf?.(file) ?? "")) continue;
      else if (formatByName(file)) archives.push(file);
      else {
        if (this.#keeps(file)) this.labelFiles.push(file);
        if (fields.areIn(file)) this.sideFiles.push(file);
        this.others.add(file, reasonFor(file));
      }
    }
    for (const shard of missingShards(files.filter(formatByName))) {
      this.#passOver(shard, "missing");
    }
    const limit = pLimit(ARCHIVES_AT_ONCE);
    const opened = await limit
      .map(archives, (file) => this.#open(file))
      .finally(() => limit.clearQueue());
    for (const [index, archive] of opened.entries()) {
      const file = archives[index] ?? "";
      if (typeof archive === "object") await this.#addArchive(file, archive);
      else this.others.add(file, archive);
    }
    this.images.sort();
  }

  async #open(file: string): Promise<Archive | Reason | undefined> {
    // The last part of a split zip file.
    if (/\.zip$/i.test(file) && this.#place.files.includes(file.replace(/ip$/i, "01")))
      return "archive";
    const source = await this.#place.bytesOf(file);
    const format = (await formatByContent(source)) ?? formatByName(file);
    if (format === undefined) return reasonFor(file);
    if (format !== "compressed") return openArchive(format, source, this.#options);
    return formatByName(file) ? "compressedTar" : reasonFor(file);
  }

  async #addArchive(file: string, archive: Archive): Promise<void> {
    const { exclusions, fields } = this.#options;
    const prefix = this.#place.isFile ? "" : `${file}/`;
    const twins = await this.#unpackedTwins(file, archive);
    if (archive.isCutOff) this.others.add(file, "partial");
    if (archive.entries.length === 0) this.others.add(file, undefined);
    const unpacked = new Names();
    for (const entry of archive.entries) {
      const { name } = entry;
      if (!archive.isAllImages && name.split("/").some(isJunk)) continue;
      const id = prefix + name;
      const found = { archive, entry };
      const isPicture = isImage(found);
      if (exclusions.take(id, isPicture && !entry.unread ? "images" : "others")) continue;
      const twin = twins.get(entry);
      if (twin !== undefined) unpacked.add(id);
      else if (!isPicture) {
        this.others.add(id, reasonFor(name));
        if (entry.unread || !(fields.areIn(name) || this.#keeps(name))) continue;
        if (fields.areIn(name)) this.sideFiles.push(id);
        if (this.#keeps(name)) this.labelFiles.push(id);
        this.packed.set(id, found);
      } else if (entry.unread) this.others.add(id, entry.unread);
      else {
        // Unpacking, too, would keep the last.
        if (this.packed.has(id) || this.#loose.has(id)) this.others.add(id, "repeated");
        else this.images.push(id);
        this.packed.set(id, found);
      }
    }
    if (unpacked.count === 0) return;
    this.#unpacked.push({
      kind: "unpacked",
      text: `Left out as they also lie unpacked beside it: ${formatCount(unpacked.count, "image")} in ${quote(file)}.`,
      count: unpacked.count,
      names: unpacked.names,
    });
  }

  /**
   * An archive often stays where it was unpacked, and listing its images again would double the
   * work. Names alone do not show that: `train.zip` and the folder may each have a `1.jpg`.
   */
  async #unpackedTwins(file: string, archive: Archive): Promise<Map<Entry, string>> {
    const twins = new Map<Entry, string>();
    if (!this.hasLooseImages || archive.isAllImages) return twins;
    const folders = [file.replace(/\.\w+$/, "/"), file.replace(/[^/]*$/, "")];
    const sizeOf = async (id: string): Promise<number | undefined> =>
      (await this.#place.bytesOf(id).catch(() => undefined))?.size;
    await pLimit(ARCHIVES_AT_ONCE).map(archive.entries, async (entry) => {
      const twin = folders.map((folder) => folder + entry.name).find((id) => this.#loose.has(id));
      if (twin !== undefined && (await sizeOf(twin)) === entry.size) twins.set(entry, twin);
    });
    const pairs = archive.entries.filter((entry) => twins.has(entry) && !entry.unread);
    const step = Math.ceil(pairs.length / TWINS_COMPARED);
    for (const entry of pairs.filter((_, index) => index % step === 0)) {
      const both = [archive.read(entry), this.#place.read(twins.get(entry) ?? "")];
      const [inside, outside] = await Promise.all(both).catch(() => []);
      if (!outside || !inside?.equals(outside)) return new Map();
    }
    return twins;
  }

  #keeps(name: string): boolean {
    return this.#options.keepsLabelFiles === true && isLabelFile(name);
  }

  #passOver(id: string, reason: Reason): void {
    if (!this.#options.exclusions.take(id, "others")) this.others.add(id, reason);
  }
}

function isImage({ archive, entry }: Packed): boolean {
  return archive.isAllImages ?? hasImageExtension(entry.name);
}
