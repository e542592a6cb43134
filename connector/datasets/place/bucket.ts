import { posix } from "node:path";
import type { S3Source } from "../../model/audit.ts";
import type { OpenOptions } from "../dataset.ts";
import { isJunk } from "../image-names.ts";
import type { S3Object } from "../s3-store.ts";
import { splitS3Address } from "../urls.ts";
import type { Place } from "./place.ts";

const REQUEST_COST = 1 << 20;

/** The objects below a prefix, which is taken for a folder, or else the object of that name. */
export async function openBucket(source: S3Source, options: OpenOptions): Promise<Place> {
  const { S3Store } = await import("../s3-store.ts");
  const store = await S3Store.connect(source, options);
  const { bucket, key: named } = splitS3Address(source.s3);
  const prefix = named === "" || named.endsWith("/") ? named : `${named}/`;
  const objects = new Map<string, S3Object>();
  let isFile = false;
  try {
    for await (const object of store.list(bucket, prefix)) {
      const file = object.key.slice(prefix.length);
      if (!object.key.endsWith("/") && !file.split("/").some(isJunk)) objects.set(file, object);
    }
    if (objects.size === 0 && named !== prefix) {
      // Keys come in order, so the first is the one if it is there.
      const { value: first } = await store.list(bucket, named).next();
      isFile = first?.key === named;
      if (isFile) objects.set(posix.basename(named), first);
    }
  } catch (error) {
    store.close();
    throw error;
  }
  const objectOf = (file: string): S3Object => objects.get(file) ?? { key: prefix + file };
  return {
    name: `s3://${bucket}/${isFile ? named : prefix}`,
    remedy: "Check the prefix, letter case included.",
    files: [...objects.keys()],
    isFile,
    async read(file) {
      const object = objectOf(file);
      const { file: bytes, etag } = await store.get(bucket, object.key, object.size);
      objects.set(file, { key: object.key, size: bytes.length, etag });
      return bytes;
    },
    // From the listing, which spares a request for each image.
    stamp: async (file) => objectOf(file).etag,
    async bytesOf(file) {
      const object = objectOf(file);
      return {
        name: `s3://${bucket}/${object.key}`,
        size: object.size ?? 0,
        stamp: object.etag ?? String(object.size),
        requestCost: REQUEST_COST,
        read: (position, length) => store.getPart(bucket, object, position, length),
      };
    },
    close: () => store.close(),
  };
}
