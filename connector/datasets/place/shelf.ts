import type { ByteSource } from "../archives/byte-source.ts";
import { normalisePath } from "../image-names.ts";
import type { PlaceContents } from "./contents.ts";
import type { Place } from "./place.ts";

/** The files of a folder, bucket or archive that may hold boxes. */
export interface Shelf {
  /** As `pathIn` gives it. Ids, those of images too, go on from here. */
  readonly root: string;
  readonly files: readonly string[];
  /** Whether the root is itself the one label file. */
  readonly isOneFile: boolean;
  read(id: string): Promise<Buffer>;
  /** Of an image too. */
  bytesOf(id: string): Promise<ByteSource>;
}

export function isLabelFile(name: string): boolean {
  return /\.(txt|xml|ya?ml|names|labels|json|json\.gz)$/i.test(name);
}

/** A path or an S3 address in a form that `posix.join` leaves whole. */
export function pathIn(address: string): string {
  return normalisePath(address)
    .replace(/^s3:\/\//, "s3:/")
    .replace(/(?<=.)\/+$/, "");
}

export function shelfOf(place: Place, contents: PlaceContents): Shelf {
  return {
    root: pathIn(place.name),
    files: contents.labelFiles,
    isOneFile: place.isFile && isLabelFile(place.name),
    read: (id) => contents.read(id),
    async bytesOf(id) {
      if (!contents.packed.has(id)) return place.bytesOf(id);
      const bytes = await contents.read(id);
      return {
        ...{ name: `${place.name}/${id}`, size: bytes.length, stamp: "", requestCost: 0 },
        read: async (position, length) => bytes.subarray(position, position + length),
      };
    },
  };
}
