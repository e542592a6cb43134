import type { ByteSource } from "../archives/byte-source.ts";

/** A folder on a disk or in a bucket, or one file there. */
export interface Place {
  /** Its path or address, for messages. */
  readonly name: string;
  /** What to check if it holds no images. */
  readonly remedy: string;
  /** Relative paths with forward slashes, without junk. */
  readonly files: readonly string[];
  /** Whether the audit names the one file itself. */
  readonly isFile: boolean;
  read(file: string): Promise<Buffer>;
  stamp(file: string): Promise<string | undefined>;
  /** For reading it in parts. */
  bytesOf(file: string): Promise<ByteSource>;
  /** Its path on this machine, if it has one. */
  pathOf?(file: string): string;
  close?(): void;
}
