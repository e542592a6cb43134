import type { Attributes, Pattern } from "../engine/questions.ts";
import type { StrategyName } from "../engine/settings.ts";
import type { QualitySettings } from "../quality/settings.ts";
import type { BoxOptions } from "./boxes.ts";
import type { EmbeddingsSource } from "./embeddings.ts";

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

/** What a dataset's own labels call one of the audit's attributes, and its values. */
export interface AttributeMapping {
  /** The name of a column, or of a control in a labeling config. */
  readonly from?: string;
  /** The dataset's label, with the audit's value that it means, or null for none of them. */
  readonly values?: Readonly<Record<string, string | null>>;
}

/** For datasets that bring labels of their own. */
export interface LabelOptions {
  /** The column, or the key of a task's data, that holds the image. Left out: it is detected. */
  readonly imageField?: string;
  /** By attribute. What is not listed goes by the audit's own names. */
  readonly mapping?: Readonly<Record<string, AttributeMapping>>;
  /** Whether those labels count without being asked about. */
  readonly trustLabels: boolean;
  /** Which of the predictions of Label Studio's tasks to read. */
  readonly modelVersion?: string;
}

/** What is left out comes from the standard AWS settings. */
export interface S3Options {
  readonly endpoint?: string;
  readonly region?: string;
}

/** For the labels in a manifest's rows, or beside the images of a folder or bucket. */
export interface ShippedLabelOptions extends Pick<LabelOptions, "imageField" | "mapping"> {
  /** Left out: they are trusted, unless something casts doubt on them, such as a model's scores. */
  readonly trustLabels?: boolean;
}

export interface CommonOptions {
  /** Patterns of ids that do not belong to the dataset. */
  readonly exclude?: readonly string[];
  /** The column or field that names each image's person, patient or video; or `folder`. */
  readonly subject?: string;
  /** Left out: they count once. */
  readonly nearCopies?: "each";
  readonly boxes?: BoxOptions;
}

export interface FolderSource extends CommonOptions, ShippedLabelOptions {
  /** A folder, or one archive. */
  readonly folder: string;
}

export interface ManifestSource
  extends CommonOptions,
    ShippedLabelOptions,
    S3Options,
    Pick<LabelOptions, "modelVersion"> {
  readonly manifest: string;
  /** The folder or URL that relative rows start from. Left out: the manifest's folder. */
  readonly root?: string;
}

export interface S3Source extends CommonOptions, ShippedLabelOptions, S3Options {
  /** `s3://bucket/prefix` */
  readonly s3: string;
}

export interface ProjectSource extends CommonOptions, LabelOptions {
  readonly labelStudioProject: number;
  readonly writeBack: boolean;
}

export type DatasetSource = FolderSource | ManifestSource | S3Source | ProjectSource;

/** Where the pictures of tasks are stored. */
export const GRID_STORES = ["connector", "label-studio"] as const;
export type GridStore = (typeof GRID_STORES)[number];

/** The auditor's own words, as plain text that may have several lines. No count depends on them. */
export interface AuditNotes {
  /** For labelers, with every task. */
  readonly instructions?: string;
  /** What the verdict is needed for. */
  readonly purpose?: string;
  /** Who answers for the audit. */
  readonly owner?: string;
  /** Why the threshold is what it is. */
  readonly thresholdReason?: string;
}

/** The most characters in each note. Labelers read theirs beside every task. */
export const NOTE_LIMITS: Readonly<Record<keyof AuditNotes, number>> = {
  instructions: 2000,
  purpose: 1000,
  owner: 200,
  thresholdReason: 1000,
};

export const NOTE_KEYS = Object.keys(NOTE_LIMITS) as readonly (keyof AuditNotes)[];

/** A checked audit file, with defaults filled in and paths made absolute. */
export interface Audit extends AuditNotes {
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
  readonly embeddings?: EmbeddingsSource;
  readonly quality: QualitySettings;
  readonly seed: number;
  readonly maxDepth?: number;
  readonly impossible: readonly Pattern[];
  readonly budget?: number;
  readonly grids: GridStore;
}

/** The attributes without descriptions and examples, as the engine and `loadTruth` take them. */
export function attributesOf(audit: Pick<Audit, "attributes">): Attributes {
  return audit.attributes.map(({ name, values }) => ({
    name,
    values: values.map(({ value }) => value),
  }));
}

export const ADJUSTABLE_KEYS = ["threshold", "confidence", "budget", ...NOTE_KEYS] as const;
export type AdjustedValue = number | string | null;

/**
 * Settings changed through the service. Each holds while the audit's own value is still `from`,
 * so that a later edit of the audit file wins.
 */
export type Adjustments = {
  readonly [Key in (typeof ADJUSTABLE_KEYS)[number]]?: { from: AdjustedValue; to: AdjustedValue };
};
