import type { VNode } from "preact";
import type { ServiceInfo } from "../../http/api/schemas/service.ts";
import { Segments, SelectField, TextField } from "../parts/fields.tsx";
import { type DraftProps, mayHaveLabels, type SourceKind } from "./draft.ts";

type Access = ServiceInfo["access"];

const SOURCES: Readonly<
  Record<SourceKind, { title: string; label: string; example: string; also?: string }>
> = {
  folder: {
    title: "Folder",
    label: "Folder of images",
    example: "/data/images",
    also: "Or a zip, tar or parquet file.",
  },
  manifest: { title: "Manifest", label: "File that lists the images", example: "/data/list.csv" },
  s3: { title: "S3 bucket", label: "Bucket address", example: "s3://bucket/prefix" },
  labelStudioProject: { title: "Label Studio project", label: "Project id", example: "12" },
};

const OWN_LABELS = [
  ["trust", "Count them without asking again"],
  ["ignore", "Do not count them"],
] as const;

export function SourceFields(props: DraftProps & { access: Access | undefined }): VNode {
  const { draft, edit, access } = props;
  const { sourceKind } = draft;
  return (
    <>
      <Segments
        label="Kind of dataset"
        choices={Object.entries(SOURCES).map(([kind, { title }]) => [kind as SourceKind, title])}
        value={sourceKind}
        onValue={(kind) => edit({ sourceKind: kind })}
      />
      <div class="field-row name-first">
        <TextField
          label="Audit name"
          placeholder="training-set"
          required
          value={draft.name}
          onValue={(name) => edit({ name })}
        />
        <TextField
          label={SOURCES[sourceKind].label}
          placeholder={SOURCES[sourceKind].example}
          hint={[SOURCES[sourceKind].also, access && describeAccess(sourceKind, access)]
            .filter(Boolean)
            .join(" ")}
          type={sourceKind === "labelStudioProject" ? "number" : undefined}
          required
          value={draft.source}
          onValue={(source) => edit({ source })}
        />
      </div>
      {mayHaveLabels(sourceKind) && (
        <SelectField
          label="Labels that it already has"
          hint="They are found by the names of your attributes."
          choices={OWN_LABELS}
          value={draft.ownLabels}
          onValue={(ownLabels) => edit({ ownLabels })}
        />
      )}
      {sourceKind === "s3" && (
        <TextField
          label="Endpoint"
          hint="Only for a store other than AWS."
          value={draft.endpoint}
          onValue={(endpoint) => edit({ endpoint })}
        />
      )}
    </>
  );
}

function describeAccess(kind: SourceKind, { roots, hosts }: Access): string {
  if (kind === "labelStudioProject") return "The number in the project's address.";
  const allowed = kind === "s3" ? hosts.filter((host) => host.startsWith("s3://")) : roots;
  if (allowed.length > 0) return `The service may read ${allowed.join(", ")}.`;
  return kind === "s3"
    ? "The service may read no bucket. Start it with --allow-host s3://<bucket>."
    : "The service may read no folder. Start it with --allow-root <folder>.";
}
