import { type FileHandle, open } from "node:fs/promises";
import { fileError } from "../datasets/file-error.ts";
import { UserError } from "../errors.ts";

/** More than any image model gives for a whole picture. */
export const MAX_DIMENSIONS = 16_384;

/** The vector is valid only during the call. It is empty if the row has none. */
export type VisitVector = (vector: ArrayLike<number>, row: number) => void;

/** A file that is read in parts, since it may be larger than memory. */
export class BinaryFile {
  readonly path: string;
  readonly size: number;
  readonly #handle: FileHandle;

  private constructor(path: string, size: number, handle: FileHandle) {
    this.path = path;
    this.size = size;
    this.#handle = handle;
  }

  static async with<T>(
    path: string,
    what: string,
    use: (file: BinaryFile) => Promise<T>,
  ): Promise<T> {
    const explain = (error: unknown): never => {
      throw fileError(error, what, path);
    };
    const handle = await open(path).catch(explain);
    try {
      // A folder opens like a file, and fails only when it is read.
      await handle.read(Buffer.alloc(1), 0, 1, 0).catch(explain);
      return await use(new BinaryFile(path, (await handle.stat()).size, handle));
    } finally {
      await handle.close();
    }
  }

  /** Shorter at the end of the file. The bytes have an ArrayBuffer to themselves. */
  async read(start: number, length: number): Promise<Buffer<ArrayBuffer>> {
    const bytes = Buffer.allocUnsafeSlow(Math.max(0, Math.min(length, this.size - start)));
    await this.readInto(bytes, start);
    return bytes;
  }

  async readInto(bytes: Uint8Array, start: number): Promise<void> {
    for (let at = 0; at < bytes.length; ) {
      const { bytesRead } = await this.#handle.read(bytes, at, bytes.length - at, start + at);
      if (bytesRead === 0) throw this.error("ends early", "Copy or save it again.");
      at += bytesRead;
    }
  }

  error(problem: string, remedy: string): UserError {
    return new UserError("invalid-embeddings", `The file ${this.path} ${problem}.`, remedy);
  }
}
