import { STRATEGIES_WITH_CONFIDENCE, STRATEGIES_WITH_SUBJECTS } from "../engine/settings.ts";
import type { Audit } from "../model/audit.ts";
import { explainIssues } from "./explain-issues.ts";
import { Mistake } from "./mistake.ts";
import { resolveAttributes } from "./resolve-attributes.ts";
import { resolveDataset } from "./resolve-dataset.ts";
import { resolveEmbeddings } from "./resolve-embeddings.ts";
import { type Origin, resolvePath } from "./resolve-path.ts";
import { resolvePatterns } from "./resolve-patterns.ts";
import { resolveQuality } from "./resolve-quality.ts";
import { auditSchema } from "./schema.ts";

/** Checks an audit's data and fills in its defaults. Throws the first Mistake. */
export function resolveAudit(data: unknown, origin: Origin): Audit {
  const parsed = auditSchema.safeParse(data, { reportInput: true });
  if (!parsed.success) throw explainIssues(parsed.error.issues);
  const input = parsed.data;
  const { dataset, strategy, confidence } = input;

  if (confidence && !STRATEGIES_WITH_CONFIDENCE.includes(strategy)) {
    throw new Mistake(
      ["confidence"],
      `strategy ${strategy} cannot stop early at a confidence; ${STRATEGIES_WITH_CONFIDENCE.join(" and ")} offer that.`,
      `Set strategy to ${STRATEGIES_WITH_CONFIDENCE.join(" or ")}, or remove confidence.`,
    );
  }
  if (dataset?.subject && !STRATEGIES_WITH_SUBJECTS.includes(strategy)) {
    throw new Mistake(
      ["strategy"],
      `strategy ${strategy} cannot count subjects: a yes does not say whose image it is about.`,
      `Set strategy to ${STRATEGIES_WITH_SUBJECTS.join(" or ")}, or remove dataset.subject.`,
    );
  }
  const attributes = resolveAttributes(input.attributes, origin);
  const predictions = input.predictions ? resolvePath(origin, input.predictions) : undefined;
  return {
    name: input.name ?? origin.defaultName,
    purpose: input.purpose || undefined,
    owner: input.owner || undefined,
    instructions: input.instructions || undefined,
    thresholdReason: input.thresholdReason || undefined,
    directory: origin.directory,
    dataset: dataset ? resolveDataset(dataset, { origin, attributes, predictions }) : undefined,
    attributes,
    ...resolvePatterns(input, attributes),
    maxDepth: input.maxDepth ?? undefined,
    threshold: input.threshold,
    gridSize: input.gridSize,
    strategy,
    confidence: confidence ?? undefined,
    predictions,
    embeddings: resolveEmbeddings(input.embeddings, origin),
    quality: resolveQuality(input.quality, strategy, attributes),
    budget: input.budget ?? undefined,
    grids: input.grids,
    seed: input.seed,
  };
}
