import type { Labels, Pattern } from "../engine/questions.ts";
import type { Prediction } from "../engine/settings.ts";
import type { ReadImage } from "../imaging/picture.ts";
import type { Audit } from "../model/audit.ts";
import type { BoxOrigins } from "../model/boxes.ts";
import type { Omission } from "../model/omission.ts";
import type { AccessPolicy } from "./access.ts";
import type { BoxSource, Drawing } from "./boxes/scene.ts";
import type { Exclusions } from "./exclusions.ts";
import type { FieldReader } from "./field-reader.ts";
import type { RegionLabels } from "./label-studio-project/region-results.ts";
import type { Shelf } from "./place/shelf.ts";

export interface Dataset {
  /** Distinct ids, free of secrets. In a folder, these are relative paths with forward slashes. */
  readonly images: readonly string[];
  /** Whether this is one of `images`. */
  has?(imageId: string): boolean;
  /** Labels that people gave before. Null is "has no value"; a missing key is "not known". */
  readonly known?: ReadonlyMap<string, Labels>;
  readonly predictions?: ReadonlyMap<string, Prediction>;
  /** With `dataset.subject`: for each of `images`, a token that those of one subject share. */
  readonly subjects?: ReadonlyMap<string, string>;
  readonly omissions?: readonly Omission[];
  /** With `dataset.boxes`: how many items each class has. */
  readonly boxClasses?: ReadonlyMap<string, number>;
  readonly boxSources?: readonly BoxSource[] | undefined;
  readonly boxOrigins?: BoxOrigins | undefined;
  /** With `dataset.boxes`: the files, and folders of files, on this machine that they came from. */
  readonly labelPlaces?: readonly string[] | undefined;
  /** Of a project, with `dataset.boxes`: its rectangles. */
  readonly regions?: {
    readonly drawing: Drawing;
    writeBack?(labels: RegionLabels): Promise<number>;
  };
  /** Of a source, with `dataset.boxes`: the label files that lie among its images. */
  readonly shelf?: Shelf;
  /** The bytes of one of `images`, or of an example. Fails with an UnreachableImageError. */
  readonly read: ReadImage;
  /** A cheap marker that changes with the file; undefined if there is none, or none just now. */
  stamp?(imageId: string): Promise<string | undefined>;
  /** Adds labels to the source, and says to how many images. Only there if the audit asks for it. */
  writeBack?(labels: ReadonlyMap<string, Pattern>): Promise<number>;
  /** Frees connections and caches, once reads under way have ended. A later read takes new ones. */
  close?(): void;
}

export interface OpenDataset extends Dataset {
  readonly omissions: readonly Omission[];
  has(imageId: string): boolean;
  /** Whether `dataset.exclude` accounts for an id that is not listed. */
  isExcluded(imageId: string): boolean;
  close(): void;
}

export interface OpenOptions {
  readonly warn?: (message: string) => void;
  readonly access?: AccessPolicy;
  /** Default: that of the process. */
  readonly env?: NodeJS.ProcessEnv;
  /** With `dataset.subject`, the reader of subjects takes its place. */
  readonly fieldReader?: FieldReader | undefined;
}

/** A source may apply the exclusions itself, so as not to open what is left out. */
export interface SourceOptions extends OpenOptions {
  readonly exclusions: Exclusions;
  /** With `dataset.boxes`: the whole audit. A source is opened for what boxes inherit alone. */
  readonly ofBoxes?: Audit | undefined;
}
