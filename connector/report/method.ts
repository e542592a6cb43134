import type { StrategyName } from "../engine/settings.ts";
import { formatCount, formatPercent } from "../format.ts";
import type { AuditResult } from "../quality/result.ts";
import type { Circumstances } from "./circumstances.ts";
import { isChecked } from "./counts.ts";
import { nameEmbeddings } from "./embedding-words.ts";
import { countItems, countUnits, itemOf, oneOf, unitOf } from "./units.ts";

const QUESTIONS: Readonly<Record<StrategyName, (grid: string) => string>> = {
  pick: (grid) =>
    `Labelers saw grids of up to ${grid} and clicked those that matched a description, or labeled single images where that was quicker.`,
  "yes-no": (grid) =>
    `Labelers saw grids of up to ${grid} and said whether any matched a description, or labeled single images.`,
  paper: (grid) =>
    `Labelers saw grids of up to ${grid} and said whether any matched a description, or labeled single images, by the procedure of Mousavi, Shahbazi and Asudeh (EDBT 2024).`,
  baseline: () => "Labelers labeled one image at a time.",
};

/** How the answers were got and checked, a sentence or two each. */
export function describeMethod(result: AuditResult, circumstances: Circumstances): string[] {
  const { gridSize, quality } = circumstances;
  const { votes, weighting, qualification, rating } = quality;
  const checked = isChecked(result);
  return [
    QUESTIONS[result.strategy](countItems(gridSize, result)),
    "Asking about a group stops once its verdict is known, so most counts are bounds, not totals.",
    ...describeOrder(result, circumstances),
    ...(checked ? describeChecks(result) : []),
    votes > 1 &&
      `Each question went to up to ${votes} different labelers, and ${weighting === "equal" ? "the majority decided" : "their votes were weighted by each one's estimated reliability (Dawid-Skene)"}.`,
    qualification &&
      `A labeler's answers count only after a test of ${formatCount(qualification.questions, "question")}, passed at ${formatPercent(qualification.minAccuracy)}.`,
    rating &&
      (checked || votes > 1) &&
      `A labeler whose accuracy falls below ${formatPercent(rating.minAccuracy)} over at least ${formatCount(rating.minChecked, "checked answer")}${checked ? ", and is clearly worse than their colleagues'," : ""} is dropped, with all their answers.`,
    !checked && votes === 1 && "Each question got one answer, which was trusted.",
  ].filter((sentence) => typeof sentence === "string");
}

function describeOrder(
  result: AuditResult,
  { usesPredictions, embeddings }: Circumstances,
): string[] {
  const guides = [
    usesPredictions &&
      "A model's predictions decided which images were shown first, and never what counts.",
    embeddings &&
      result.strategy === "pick" &&
      `Images like the members found so far were shown first, going by embeddings ${nameEmbeddings(embeddings)}. These never made an image count, and never kept one from being seen.`,
    // This holds too if the audit no longer names the model.
    result.foundByRanker > 0 &&
      `People found ${formatCount(result.foundByRanker, "member")} among the images that a model brought forward.`,
  ].filter((sentence) => typeof sentence === "string");
  if (guides.length === 0) return ["Images were shown in a seeded random order."];
  return [`${guides.join(" ")} The others came in a seeded random order.`];
}

function describeChecks({ judgedBy }: AuditResult): string[] {
  if (judgedBy === "one-person") {
    return [
      "One person labeled, and was their own referee. A clicked image counts once a further look bears it out, which removes slips but not opinions.",
      "While a verdict is in doubt, the images that were passed over are shown again.",
    ];
  }
  return [
    "An image counts once 2 to 5 people agree on it, more where false picks are common. A no weighs against a yes.",
    "An image is disputed, and not counted as found, if people differ on it or on too many like it. Where a verdict hinges on it, a referee or a review has the last word.",
    "While a verdict is in doubt, the images that were passed over are shown again, to other people where possible.",
  ];
}

/** What each verdict promises. `describeLimits` says where the promise ends. */
export function describeGuarantee(result: AuditResult, circumstances: Circumstances): string[] {
  const { threshold, confidence } = result;
  const enough = countUnits(threshold, result);
  const sources = [
    "labelers' answers",
    ...(result.ruled > 0 ? ["rulings"] : []),
    ...(circumstances.trustedLabels > 0 ? ["the dataset's own labels"] : []),
    ...(circumstances.overrules > 0 ? ["the auditor's overrules"] : []),
  ].join(" or ");
  const covered = `Covered: ${sources} place at least ${enough} in the group. No image counts on a model's word, or by elimination.`;
  if (isChecked(result)) {
    return [
      describeMember(result),
      `${describeRisk(result)} "Found" leaves out disputed images, and as many agreed ones as disagreement suggests are look-alikes. "At most" allows for members that were overlooked${confidence === null ? "" : " or not seen"}.`,
      covered,
      `Uncovered: even its upper bound is below ${enough}.`,
      "Undecided: the bounds lie on both sides of the threshold. Such a group is not shown to be covered.",
    ];
  }
  if (confidence === null) {
    return [
      covered,
      `Uncovered: so many images were ruled out that fewer than ${enough} can be in the group, if the answers are right. Nothing rests on sampling.`,
    ];
  }
  return [
    covered,
    `Uncovered: at ${formatPercent(confidence)} confidence, the group has fewer than ${enough}. The chance that any covered group is called uncovered, all groups taken together, is at most ${formatPercent(1 - confidence)}. This allows for the images not seen, and takes the answers to be right.`,
  ];
}

export function describeMember(result: AuditResult): string {
  const item = oneOf(itemOf(result)).toLowerCase();
  const member = unitOf(result) === "subject" ? `a subject with ${item}` : item;
  const who =
    result.judgedBy === "one-person"
      ? "the one labeler, on a careful look,"
      : "most careful people";
  return `A member is ${member} that ${who} would put in the group, given its description. Where a referee or a review has ruled, their word stands.`;
}

/** How sure checked bounds are. */
export function describeRisk({ confidence }: AuditResult): string {
  if (confidence === null) return "Each group's bounds hold its true count with 95% probability.";
  return `Each group's lower bound holds with 95% probability. The upper bounds hold for all groups together at ${formatPercent(confidence)} confidence.`;
}
