import type { AuditResult } from "../quality/result.ts";
import { hasDisputes, isExact } from "./counts.ts";
import { countUnits, itemOf, itemsOf, oneOf, unitOf } from "./units.ts";

export const SUMS_TITLE = "Why the parts need not add up";

/** Only the reasons that apply to this result. None where no group is shown beside another. */
export function explainSums(result: AuditResult): string[] {
  const { groups, threshold, collect } = result;
  if (groups.length < 2) return [];
  const rough = groups.filter((group) => !isExact(group, result));
  const attributes = new Set(groups.flatMap(({ pattern }) => Object.keys(pattern)));
  const hasParts = new Set(groups.map(({ pattern }) => Object.keys(pattern).length)).size > 1;
  const one = oneOf(unitOf(result));
  return [
    rough.some(({ verdict }) => verdict === "covered") &&
      `The search for a group stops once it has ${countUnits(threshold, result)}. "At least" counts only those that turned up: there can be many more.`,
    hasParts &&
      rough.some(({ verdict }) => verdict !== "covered") &&
      "Each group's range is worked out on its own, so the ranges of its parts need not add up to it.",
    attributes.size > 1 &&
      `Groups overlap: ${one.toLowerCase()} counts in every group that it fits.`,
    hasParts &&
      `${one} can be in a group and in none of its parts: its value may not be listed, may be impossible to tell, or may never have been asked for.`,
    unitOf(result) === "subject" &&
      `A subject whose ${itemsOf(result)} differ counts for each of their values.`,
    hasDisputes(groups) &&
      `${oneOf(itemOf(result))} that labelers disagree on is not among those found, and can be disputed in several groups.`,
    collect.some(({ serves }) => serves.length > 1) &&
      `One new ${unitOf(result)} can help several gaps, so there are fewer to collect than the gaps lack in all.`,
  ].filter((sentence) => typeof sentence === "string");
}
