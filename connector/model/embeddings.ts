export interface EmbeddingsFile {
  readonly file: string;
  /** The list of each row's image. Left out: the file has them. */
  readonly images?: string;
}

export interface EmbeddingsModel {
  /** An id on the Hugging Face Hub, or with `isLocal` a folder or an ONNX file. */
  readonly model: string;
  readonly isLocal: boolean;
  /** The whole image is scaled to this square. Left out: as the model's own settings say. */
  readonly size?: number;
}

export type EmbeddingsSource = EmbeddingsFile | EmbeddingsModel;

export const BUILT_IN_MODEL = "facebook/dinov2-small";
export const BUILT_IN_SIZE = 112;

/** How far a running audit has come with computing its vectors. */
export interface EmbeddingProgress {
  /** `stopped`: the audit's trouble says why. */
  readonly stage: "preparing" | "computing" | "done" | "stopped";
  /** Of the model, by this run. */
  readonly downloadedBytes: number;
  readonly done: number;
  /** Images that could not be read. They are audited all the same. */
  readonly failed: number;
  readonly total: number;
  /** At the pace so far. Null until there is one. */
  readonly secondsLeft: number | null;
}
