import { getOrCreate } from "../../engine/collections.ts";
import { fileOf } from "../../imaging/box.ts";
import type { FileRecord } from "./opened-files.ts";

/** The opened boxes, by the bytes of their files: what is wrong with those is so for all of them. */
export class BoxRecords {
  /** By digest, and then by id. */
  readonly #boxes = new Map<string, Map<string, FileRecord>>();
  /** By digest, and then by file. */
  readonly #files = new Map<string, Map<string, FileRecord>>();

  add(record: FileRecord): void {
    getOrCreate(this.#files, record.digest, () => new Map()).set(fileOf(record.image), record);
    getOrCreate(this.#boxes, record.digest, () => new Map()).set(record.image, record);
  }

  /** Undefined if no box is in a file with that digest. */
  withDigest(digest: string): FileRecord[] | undefined {
    const boxes = this.#boxes.get(digest);
    return boxes && [...boxes.values()];
  }

  /** One box of each file with that digest, in the order the files were opened. */
  filesWith(digest: string): FileRecord[] | undefined {
    const files = this.#files.get(digest);
    return files && [...files.values()];
  }

  clear(): void {
    this.#boxes.clear();
    this.#files.clear();
  }
}
