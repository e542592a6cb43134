/** What a look at a dataset suggests for the keys of its audit. Plain JSON; each `text` is for people. */
export interface Survey {
  readonly images: number;
  /** How the images are stored, and the fields that come with them. */
  readonly text: string;
  readonly exclude?: { readonly text: string; readonly patterns: string[] } | undefined;
  readonly boxes?: BoxProposal | undefined;
  readonly subject?: SubjectProposal | undefined;
  readonly labels: LabelProposal[];
}

export interface BoxProposal {
  readonly text: string;
  /** Empty if the boxes are in the source itself. */
  readonly from: string[];
  /** Those that have boxes, the commonest first. */
  readonly classes: string[];
  /** Those of them that are people. */
  readonly people: string[];
}

export interface SubjectProposal {
  readonly text: string;
  readonly field: string;
  /** Its name leaves little doubt, and every image has one. */
  readonly isSure: boolean;
}

/** A field that could be an attribute with known labels. */
export interface LabelProposal {
  readonly text: string;
  readonly name: string;
  /** For `mapping`. */
  readonly from: string;
  readonly values: string[];
}
