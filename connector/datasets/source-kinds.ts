import type {
  Audit,
  DatasetSource,
  FolderSource,
  ManifestSource,
  ProjectSource,
  S3Source,
} from "../model/audit.ts";
import type { Dataset, SourceOptions } from "./dataset.ts";

interface Sources {
  folder: FolderSource;
  manifest: ManifestSource;
  s3: S3Source;
  labelStudioProject: ProjectSource;
}

interface SourceKind<Source> {
  /** The keys of `dataset` that go with it, beside its own and those of `CommonOptions`. */
  readonly keys: readonly string[];
  /** The start of an id that a pattern of `exclude` may leave out. Default: an archive's path. */
  readonly idPrefix?: RegExp;
  describe(source: Source): string;
  /** Loads its reader on demand: some bring an HTTP client, which a folder has no use for. */
  open(audit: Audit, source: Source, options: SourceOptions): Promise<Dataset>;
}

const LABEL_KEYS = ["imageField", "mapping", "trustLabels"];
const S3_KEYS = ["endpoint", "region"];

/** By the key of `dataset` that names the source. */
export const SOURCE_KINDS: { readonly [Key in keyof Sources]: SourceKind<Sources[Key]> } = {
  folder: {
    keys: LABEL_KEYS,
    describe: ({ folder }) => `folder ${folder}`,
    async open(audit, source, options) {
      const { openFolder } = await import("./place/folder.ts");
      const { datasetIn } = await import("./place/place-dataset.ts");
      return datasetIn(await openFolder(source.folder, options), audit, source, options);
    },
  },
  manifest: {
    keys: ["root", ...S3_KEYS, ...LABEL_KEYS, "modelVersion"],
    describe: ({ manifest }) => `manifest ${manifest}`,
    open: async (...given) => (await import("./manifest.ts")).openManifest(...given),
  },
  s3: {
    keys: [...S3_KEYS, ...LABEL_KEYS],
    describe: ({ s3, endpoint }) => s3 + (endpoint ? ` at ${endpoint}` : ""),
    async open(audit, source, options) {
      const { openBucket } = await import("./place/bucket.ts");
      const { datasetIn } = await import("./place/place-dataset.ts");
      return datasetIn(await openBucket(source, options), audit, source, options);
    },
  },
  labelStudioProject: {
    keys: ["writeBack", ...LABEL_KEYS, "modelVersion"],
    idPrefix: /^task-\d+\//,
    describe: ({ labelStudioProject }) => `Label Studio project ${labelStudioProject}`,
    open: async (...given) =>
      (await import("./label-studio-project.ts")).openLabelStudioProject(...given),
  },
};

export const SOURCE_KEYS = Object.keys(SOURCE_KINDS) as readonly (keyof Sources)[];

export function kindOf(source: DatasetSource): SourceKind<DatasetSource> {
  return SOURCE_KINDS[SOURCE_KEYS.find((key) => key in source) ?? "folder"];
}
