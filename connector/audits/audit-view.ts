import type { Dataset } from "../datasets/dataset.ts";
import type { Dispute, Pattern, Ruling } from "../engine/questions.ts";
import type { ReadImage } from "../imaging/picture.ts";
import type { Audit } from "../model/audit.ts";
import type { NearCopyFindings } from "../model/near-copies.ts";
import type { Facts } from "../quality/facts.ts";
import type { AuditResult } from "../quality/result.ts";

export interface ImageProblem {
  readonly image: string;
  /**
   * A `copy` and a `corrupt` file are left out. An `unreachable` one stays in the upper bounds.
   * A `changed` one is judged afresh. A `removed` one was in the dataset at an earlier run.
   * An `abandoned` one could not be shown, and the auditor chose to finish without it.
   */
  readonly kind: "copy" | "corrupt" | "unreachable" | "changed" | "removed" | "abandoned";
  /** For a copy, the id of the original. Otherwise a sentence. */
  readonly detail: string;
  /** Set for an unreachable one that waiting will not bring back. */
  readonly lost?: boolean;
}

/** What a reader must know of near copies, and of edits to the audit since it was run. */
export interface Caveat {
  readonly code: string;
  readonly level: "warning" | "note";
  readonly text: string;
}

/** An audit, stored or running, for reading. */
export interface AuditView {
  readonly id: string;
  readonly audit: Audit;
  readonly createdAt: string;
  readonly lastAnswerAt: string | null;
  /** As listed at the latest run. */
  readonly dataset: Pick<
    Dataset,
    "images" | "known" | "predictions" | "subjects" | "omissions" | "boxOrigins"
  >;
  /** Refuses a file that is no longer the one that was judged. */
  readonly read: ReadImage;
  /** Made in review, oldest first. */
  readonly rulings: readonly Ruling[];
  readonly caveats?: readonly Caveat[];
  /** Whether labelers have typed their own names, in the built-in editor. */
  readonly hasTypedNames?: boolean;
  result(): AuditResult;
  facts(): Facts;
  membersOf(pattern: Pattern): string[];
  /** The images to rule on next, those that settle most first. */
  disputes(most: number): Dispute[];
  learnedLabels(): Map<string, Pattern>;
  nearCopyFindings(): NearCopyFindings;
  imageProblems(): readonly ImageProblem[];
}
