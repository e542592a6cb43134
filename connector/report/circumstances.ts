import type { AuditView, Caveat, ImageProblem } from "../audits/audit-view.ts";
import type { Attributes } from "../engine/questions.ts";
import { attributesOf } from "../model/audit.ts";
import type { EmbeddingsSource } from "../model/embeddings.ts";
import type { NearCopyFindings } from "../model/near-copies.ts";
import type { QualitySettings } from "../quality/settings.ts";

/** What, beside the result, bears on the verdicts and their cost. Plain JSON. */
export interface Circumstances {
  readonly attributes: Attributes;
  readonly quality: QualitySettings;
  readonly gridSize: number;
  readonly usesPredictions: boolean;
  readonly embeddings?: EmbeddingsSource | undefined;
  /** Images that came with labels, which count unasked. */
  readonly trustedLabels: number;
  readonly overrules: number;
  /** How many copies are listed under another subject than their original. */
  readonly copiesAcrossSubjects?: number;
  readonly caveats?: readonly Caveat[] | undefined;
  readonly hasTypedNames?: boolean | undefined;
  readonly nearCopies?: Omit<NearCopyFindings, "clusters">;
  readonly imageProblems: Readonly<Record<ImageProblem["kind"], number>>;
}

export function circumstancesOf(view: AuditView): Circumstances {
  const { audit, dataset } = view;
  const imageProblems = {
    copy: 0,
    corrupt: 0,
    unreachable: 0,
    changed: 0,
    removed: 0,
    abandoned: 0,
  };
  let copiesAcrossSubjects = 0;
  for (const { kind, image, detail } of view.imageProblems()) {
    imageProblems[kind]++;
    if (kind === "copy" && dataset.subjects?.get(image) !== dataset.subjects?.get(detail)) {
      copiesAcrossSubjects++;
    }
  }
  const { counted, merged } = view.nearCopyFindings();
  return {
    nearCopies: { counted, merged },
    attributes: attributesOf(audit),
    quality: audit.quality,
    gridSize: audit.gridSize,
    usesPredictions: audit.predictions !== undefined || (dataset.predictions?.size ?? 0) > 0,
    embeddings: audit.embeddings,
    trustedLabels: dataset.known?.size ?? 0,
    overrules: view.facts().overrules.size,
    copiesAcrossSubjects,
    caveats: view.caveats,
    hasTypedNames: view.hasTypedNames,
    imageProblems,
  };
}
