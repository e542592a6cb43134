import { type Audit, attributesOf } from "../model/audit.ts";
import type { EstimatePlan } from "../simulation/estimate.ts";

export function estimatePlanOf(audit: Audit, imageCount: number): EstimatePlan {
  const { threshold, gridSize, strategy, seed, groups, maxDepth, impossible, confidence } = audit;
  return {
    ...{ threshold, gridSize, strategy, seed, groups, maxDepth, impossible, confidence },
    imageCount,
    attributes: attributesOf(audit),
    quality: audit.quality,
    countsSubjects: audit.dataset?.subject !== undefined,
    hasPredictions: audit.predictions !== undefined || audit.embeddings !== undefined,
  };
}
