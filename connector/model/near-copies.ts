export const NEAR_COPY_SETTINGS = ["once", "each"] as const;
export type NearCopySetting = (typeof NEAR_COPY_SETTINGS)[number];

/** Only a `merged` copy is left out. The others say why they are not. */
export const COPY_STATES = ["merged", "split", "other-groups", "other-subject"] as const;
export type CopyState = (typeof COPY_STATES)[number];

export const COPY_STATE_WORDS: Readonly<Record<CopyState, string>> = {
  merged: "Merged",
  split: "Split off by an auditor",
  "other-groups": "Not merged: it is in other groups",
  "other-subject": "Not merged: it has another subject",
};

/** An image that counts, with the near copies of it that are in a group. */
export interface CopyCluster {
  readonly image: string;
  readonly copies: readonly { readonly image: string; readonly state: CopyState }[];
}

export interface NearCopyFindings {
  /** As the counts were made. */
  readonly counted: NearCopySetting;
  /** How many images are left out. */
  readonly merged: number;
  readonly clusters: readonly CopyCluster[];
}
