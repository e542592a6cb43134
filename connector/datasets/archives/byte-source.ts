import { type FileHandle, open, stat } from "node:fs/promises";
import { UserError } from "../../errors.ts";
import { type AccessPolicy, checkPath } from "../access.ts";
import { fileError } from "../file-error.ts";
import { refusePointer } from "../local-image.ts";

/** A large file, read in parts. */
export interface ByteSource {
  /** Its path or address, for messages. */
  readonly name: string;
  readonly size: number;
  /** Changes with the file. */
  readonly stamp: string;
  /** How many bytes take about as long to read as one more request does. */
  readonly requestCost: number;
  /** Exactly that part of the file as it was listed, or an error. */
  read(position: number, length: number): Promise<Buffer>;
  /** Keeps the file open for the many reads of `work`. */
  hold?<T>(work: () => Promise<T>): Promise<T>;
}

/** Positions from the old index would give other bytes, which would pass for corrupt images. */
export function changedSinceListing(name: string): UserError {
  return new UserError(
    "archive-changed",
    `${name} has changed since its images were listed.`,
    "When it is complete, start the audit again. Every answer is kept.",
  );
}

/** Open only while it is being read, so that thousands of shards need few handles. */
export class LocalBytes implements ByteSource {
  readonly name: string;
  readonly size: number;
  readonly stamp: string;
  readonly requestCost = 16_384;
  readonly #access: AccessPolicy | undefined;
  #handle: Promise<FileHandle> | undefined;
  #users = 0;

  private constructor(path: string, size: number, stamp: string, access?: AccessPolicy) {
    this.name = path;
    this.size = size;
    this.stamp = stamp;
    this.#access = access;
  }

  static async at(path: string, access: AccessPolicy | undefined): Promise<LocalBytes> {
    const stats = await stat(checkPath(path, access)).catch((error: unknown) => {
      throw fileError(error, "file", path);
    });
    const bytes = new LocalBytes(path, stats.size, `${stats.size}:${stats.mtimeMs}`, access);
    if (stats.size < 1024) refusePointer(await bytes.read(0, stats.size), `The file ${path}`);
    return bytes;
  }

  read(position: number, length: number): Promise<Buffer> {
    return this.hold(async () => {
      const bytes = Buffer.allocUnsafeSlow(length);
      try {
        this.#handle ??= this.#open();
        const handle = await this.#handle;
        for (let done = 0; done < length; ) {
          const { bytesRead } = await handle.read(bytes, done, length - done, position + done);
          if (bytesRead === 0) throw changedSinceListing(this.name);
          done += bytesRead;
        }
        return bytes;
      } catch (error) {
        throw error instanceof UserError ? error : fileError(error, "file", this.name);
      }
    });
  }

  async hold<T>(work: () => Promise<T>): Promise<T> {
    this.#users++;
    try {
      return await work();
    } finally {
      if (--this.#users === 0) {
        const opened = this.#handle;
        this.#handle = undefined;
        await opened?.then((handle) => handle.close()).catch(() => {});
      }
    }
  }

  async #open(): Promise<FileHandle> {
    const path = checkPath(this.name, this.#access);
    const { size, mtimeMs } = await stat(path);
    if (`${size}:${mtimeMs}` !== this.stamp) throw changedSinceListing(this.name);
    return open(path);
  }
}

const LARGEST_WINDOW = 8 << 20;

/** For walking through a file: reads further ahead for as long as little is skipped. */
export class ReadAhead {
  readonly #source: ByteSource;
  #start = 0;
  #window: Buffer = Buffer.alloc(0);

  constructor(source: ByteSource) {
    this.#source = source;
  }

  /** Shorter at the end of the file. What is kept of it must be copied. */
  async read(position: number, wanted: number): Promise<Buffer> {
    const { size, requestCost } = this.#source;
    const length = Math.min(wanted, size - position);
    if (length <= 0) return Buffer.alloc(0);
    const end = this.#start + this.#window.length;
    if (position < this.#start || position + length > end) {
      const isNear = position >= this.#start && position - end < requestCost;
      const most = Math.min(requestCost * 64, LARGEST_WINDOW);
      const ahead = Math.max(16_384, isNear ? Math.min(this.#window.length * 4, most) : 0);
      const taken = Math.min(Math.max(length, ahead), size - position);
      this.#window = await this.#source.read(position, taken);
      this.#start = position;
    }
    return this.#window.subarray(position - this.#start, position - this.#start + length);
  }
}
