import type { Rank } from "../image-order.ts";

/** An unseen image that a ranker would show next. */
export interface RankedImage {
  readonly rank: Rank;
  /** The ranker's guess at the chance that it is wanted. */
  readonly promise: number;
  /** That chance, where the ranker's record bears it out so well that a question may be turned on it. */
  readonly chance?: number | undefined;
}
