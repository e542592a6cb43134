import { createCipheriv, randomBytes } from "node:crypto";
import { type FileHandle, open, statfs, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Dataset } from "../../datasets/dataset.ts";
import { fileOf } from "../../imaging/box.ts";
import { randomId } from "../../random-id.ts";

const MEMORY_BYTES = 16 * 1024 * 1024;
const DISK_BYTES = 4 * 1024 ** 3;
const SHARE_OF_FREE_DISK = 1 / 4;

interface Spool {
  readonly file: FileHandle;
  readonly room: number;
}

/**
 * The files that one run has downloaded, so that it asks for each once. The first are kept in
 * memory, and the rest in a temporary file that has no name and a key that is never stored: no
 * picture outlasts the run, however that ends. Once full it takes no more, since labelers go
 * through a dataset in rounds, and evicting would drop each file just before its next use.
 */
export class Downloads {
  /** Null if there was no room for it. */
  readonly #kept = new Map<string, Buffer | { at: number; length: number } | null>();
  readonly #key = randomBytes(32);
  readonly #limits: { memoryBytes: number; diskBytes: number };
  #spool: Promise<Spool | undefined> | undefined;
  #inMemory = 0;
  #onDisk = 0;
  #isClosed = false;

  constructor({ memoryBytes = MEMORY_BYTES, diskBytes = DISK_BYTES } = {}) {
    this.#limits = { memoryBytes, diskBytes };
  }

  wasFetched(image: string): boolean {
    return this.#kept.has(fileOf(image));
  }

  /** The dataset, reading from here what has been kept. */
  inFrontOf<Source extends Dataset>(dataset: Source): Source {
    return { ...dataset, read: async (id) => (await this.#get(fileOf(id))) ?? dataset.read(id) };
  }

  async #get(image: string): Promise<Buffer | undefined> {
    const kept = this.#kept.get(image);
    if (!kept || Buffer.isBuffer(kept)) return kept ?? undefined;
    const sealed = Buffer.allocUnsafe(kept.length);
    const spool = await this.#spool;
    const read = await spool?.file.read(sealed, 0, kept.length, kept.at).catch(() => undefined);
    return read?.bytesRead === kept.length ? this.#crypt(sealed, kept.at) : undefined;
  }

  /** Never fails: without a disk to write to, the file is only fetched again. */
  async keep(item: string, file: Buffer): Promise<void> {
    const image = fileOf(item);
    if (this.#isClosed || this.#kept.has(image)) return;
    const { length } = file;
    if (this.#inMemory + length <= this.#limits.memoryBytes) {
      this.#inMemory += length;
      this.#kept.set(image, file);
      return;
    }
    this.#kept.set(image, null);
    this.#spool ??= openSpool(this.#limits.diskBytes).catch(() => undefined);
    const spool = await this.#spool;
    const at = this.#onDisk;
    if (!spool || at + length > spool.room) return;
    this.#onDisk += length;
    const written = await spool.file
      .write(this.#crypt(file, at), 0, length, at)
      .catch(() => undefined);
    if (written?.bytesWritten === length && !this.#isClosed) this.#kept.set(image, { at, length });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#kept.clear();
    await (await this.#spool)?.file.close().catch(() => {});
  }

  /** In counter mode, encrypting twice decrypts. */
  #crypt(bytes: Buffer, at: number): Buffer {
    const counter = Buffer.alloc(16);
    counter.writeBigUInt64BE(BigInt(at));
    return createCipheriv("aes-256-ctr", this.#key, counter).update(bytes);
  }
}

async function openSpool(mostBytes: number): Promise<Spool> {
  const { bavail, bsize } = await statfs(tmpdir());
  const path = join(tmpdir(), `ls-coverage-${randomId()}`);
  const file = await open(path, "wx+", 0o600);
  await unlink(path);
  return { file, room: Math.min(mostBytes, bavail * bsize * SHARE_OF_FREE_DISK) };
}
