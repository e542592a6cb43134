import type { Pattern } from "../engine/questions.ts";
import type { StrategyName } from "../engine/settings.ts";
import type { QualitySettings } from "../quality/settings.ts";

export interface AttributeValue {
  readonly value: string;
  readonly description?: string;
  /** Absolute paths of images known to have this value. */
  readonly examples: readonly string[];
}

export interface Attribute {
  readonly name: string;
  readonly values: readonly AttributeValue[];
}

export type DatasetSource = { readonly folder: string };

/** A checked audit file, with defaults filled in and paths made absolute. */
export interface Audit {
  readonly name: string;
  /** The folder of the audit file. Example ids are relative to it. */
  readonly directory: string;
  readonly dataset?: DatasetSource;
  readonly attributes: readonly Attribute[];
  readonly groups?: readonly Pattern[];
  readonly threshold: number;
  readonly gridSize: number;
  readonly strategy: StrategyName;
  readonly confidence?: number;
  readonly predictions?: string;
  readonly quality: QualitySettings;
  readonly seed: number;
  readonly maxDepth?: number;
  readonly impossible: readonly Pattern[];
  readonly budget?: number;
}
