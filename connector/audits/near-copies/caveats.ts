import { describePattern } from "../../engine/wording.ts";
import { formatCount } from "../../format.ts";
import type { Audit } from "../../model/audit.ts";
import type { CopyState } from "../../model/near-copies.ts";
import { quoteAll } from "../../phrases.ts";
import type { Caveat } from "../audit-view.ts";
import { countItems } from "../images/item-words.ts";
import type { NearCopies } from "./near-copies.ts";

const SEE = 'See `ls-coverage copies`, or "Overrules and problems" in the dashboard.';

const AS_ASKED: Caveat = {
  code: "near-copies-each",
  level: "note",
  text: "Near copies each count, as the audit asks.",
};

export const NEVER_COMPARED: Caveat = {
  code: "near-copies-uncompared",
  level: "warning",
  text: "Near copies each count here: the members were never compared, and their files are out of reach.",
};

export function* nearCopyCaveats(
  { findings, doubts }: NearCopies,
  audit: Audit,
): Generator<Caveat> {
  if (findings.counted === "each") {
    yield audit.dataset?.nearCopies === "each" ? AS_ASKED : NEVER_COMPARED;
    return;
  }
  const inDoubt = (hasUncompared: boolean): string[] =>
    doubts
      .filter((doubt) => doubt.hasUncompared === hasUncompared)
      .map(({ pattern }) => describePattern(pattern));
  const [uncompared, doubled] = [inDoubt(true), inDoubt(false)];
  if (uncompared.length > 0) {
    const text = `Undecided until a run has compared the members' files for near copies: ${quoteAll(uncompared)}.`;
    yield { code: "near-copies-pending", level: "note", text };
  }
  if (doubled.length > 0) {
    const text = `${formatCount(doubled.length, "group")} would be covered only by counting a picture twice: ${quoteAll(doubled)}. Its near copies have different labels, so they cannot be merged. Overrule the wrong one, or split them. ${SEE}`;
    yield { code: "near-copies-disagree", level: "warning", text };
  }
  const copies = findings.clusters.flatMap((cluster) => cluster.copies);
  const sentences: [CopyState, string][] = [
    ["merged", "Left out as near copies of others"],
    ["split", "Taken for near copies, but told apart by an auditor"],
    ["other-groups", "Near copies of others, but counted as they are in other groups"],
    ["other-subject", "Near copies of others, but counted as they have other subjects"],
  ];
  for (const [state, sentence] of sentences) {
    const images = copies.filter((copy) => copy.state === state).map(({ image }) => image);
    if (images.length === 0) continue;
    const level = state === "other-subject" ? "warning" : "note";
    yield { code: `near-copies-${state}`, level, text: `${sentence}: ${countItems(images)}.` };
  }
}
