import type { Attributes, Labels, Pattern } from "./questions.ts";
import type { VectorTable } from "./vector-table.ts";

export type { Attributes };

export const STRATEGY_NAMES = ["pick", "yes-no", "paper", "baseline"] as const;
export type StrategyName = (typeof STRATEGY_NAMES)[number];

/** Those that work through the images in their random order, which the bound relies on. */
export const STRATEGIES_WITH_CONFIDENCE: readonly StrategyName[] = ["pick", "baseline"];

/** Those that name every member. */
export const STRATEGIES_WITH_SUBJECTS: readonly StrategyName[] = ["pick", "baseline"];

/** Below 1 − 1/e the test no longer yields an upper bound; see docs/confidence.md. */
export const MIN_CONFIDENCE = 0.7;

/** A model's guess about one image. It decides what is shown first, never what counts. */
export interface Prediction {
  readonly values: Labels;
  /** Higher is surer. Only the order matters. */
  readonly scores?: Readonly<Record<string, number>>;
}

/** An image from outside the dataset whose values are known. It never counts. */
export interface Example {
  readonly id: string;
  readonly values: Pattern;
  /** Labelers see it in their instructions. It is never planted, since they would know it. */
  readonly shown?: boolean;
}

export interface EngineSettings {
  readonly attributes: Attributes;
  /** Distinct ids. Their order has no effect. */
  readonly images: readonly string[];
  readonly threshold: number;
  readonly gridSize: number;
  readonly strategy: StrategyName;
  readonly seed: number;
  /** Left out: every pattern over the attributes. */
  readonly groups?: readonly Pattern[];
  /** Without `groups`: audit only patterns that name at most this many attributes. */
  readonly maxDepth?: number;
  /** Combinations that cannot occur. They are neither audited nor proposed for collection. */
  readonly impossible?: readonly Pattern[];
  readonly confidence?: number;
  readonly predictions?: ReadonlyMap<string, Prediction>;
  /** By the ids of images and of examples. Only `pick` uses them. */
  readonly embeddings?: VectorTable;
  /** By image: its person, patient or video. Counts are then of these. Every image needs one. */
  readonly subjects?: ReadonlyMap<string, string>;
  /** What each of `images` is, if not a whole image. It changes only the words of a result. */
  readonly item?: "box";
  readonly examples?: readonly Example[];
  /** Trusted labels, which count unasked. Null is "has no value"; a missing key is "not known". */
  readonly known?: ReadonlyMap<string, Labels>;
}
