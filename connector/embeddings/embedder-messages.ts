import type { Notice } from "../errors.ts";
import type { ReadImage } from "../imaging/picture.ts";
import type { PreparedModel } from "./model/prepare-model.ts";

/** The first message to an embedder's process. */
export interface Setup {
  readonly model: PreparedModel;
  readonly runtimePath: string;
  readonly threads: number;
  /** Left out: nothing is kept. */
  readonly cacheFile: string | undefined;
}

export interface ImageJob {
  readonly image: string;
  readonly file: Awaited<ReturnType<ReadImage>>;
  readonly stamp: Uint8Array | undefined;
}

/** An image to embed, or stamps to look up. */
export type Job = ImageJob | { readonly stamps: readonly Uint8Array[] };

/** One for each job, in their order. */
export interface Reply {
  /** One for each image or stamp, or undefined where there is none. */
  readonly vectors: readonly (Float32Array | undefined)[];
  /** Why an image has none. */
  readonly imageProblem?: string;
  /** Why no image will get one. */
  readonly failure?: Notice;
  /** Why vectors are not being kept. */
  readonly cacheProblem?: string | undefined;
}
