import type { StrategyName } from "../engine/settings.ts";
import { formatCount, formatPercent } from "../format.ts";
import type { AuditResult } from "../quality/result.ts";
import type { Circumstances } from "./circumstances.ts";

const QUESTIONS: Readonly<Record<StrategyName, (grid: string) => string>> = {
  pick: (grid) =>
    `Labelers saw grids of up to ${grid} and clicked those that matched a description, or labeled single images where that was quicker.`,
  "yes-no": (grid) =>
    `Labelers saw grids of up to ${grid} and said whether any matched a description, or labeled single images.`,
  paper: (grid) =>
    `Labelers saw grids of up to ${grid} and said whether any matched a description, or labeled single images, by the procedure of Mousavi, Shahbazi and Asudeh (EDBT 2024).`,
  baseline: () => "Labelers labeled one image at a time.",
};

export function checksPicks({ strategy }: AuditResult, { quality }: Circumstances): boolean {
  return strategy === "pick" && quality.checkPicks;
}

/** How the answers were got and checked, a sentence or two each. */
export function describeMethod(result: AuditResult, circumstances: Circumstances): string[] {
  const { gridSize, usesPredictions, quality } = circumstances;
  const { votes, weighting, qualification, rating } = quality;
  const isChecked = checksPicks(result, circumstances);
  return [
    QUESTIONS[result.strategy](formatCount(gridSize, "image")),
    "Asking about a group stops once its verdict is known, so most counts are bounds, not totals.",
    usesPredictions
      ? "A model's predictions decided which images were shown first, and never what counts. The others came in a seeded random order."
      : "Images were shown in a seeded random order.",
    isChecked &&
      "A clicked image counts only after a second look, by someone else where possible. Known members are planted in the grids to measure how many are overlooked.",
    votes > 1 &&
      `Each question went to up to ${votes} different labelers, and ${weighting === "equal" ? "the majority decided" : "their votes were weighted by each one's estimated reliability (Dawid-Skene)"}.`,
    qualification &&
      `A labeler's answers count only after a test of ${formatCount(qualification.questions, "question")}, passed at ${formatPercent(qualification.minAccuracy)}.`,
    rating &&
      (isChecked || votes > 1) &&
      `A labeler whose accuracy falls below ${formatPercent(rating.minAccuracy)} over at least ${formatCount(rating.minChecked, "checked answer")} is dropped, with all their answers.`,
    !isChecked && votes === 1 && "Each question got one answer, which was trusted.",
  ].filter((sentence) => typeof sentence === "string");
}

/** What each verdict promises. `describeLimits` says where the promise ends. */
export function describeGuarantee(result: AuditResult, circumstances: Circumstances): string[] {
  const { threshold, confidence } = result;
  const enough = formatCount(threshold, "image");
  const sources = [
    "labelers' answers",
    ...(circumstances.trustedLabels > 0 ? ["the dataset's own labels"] : []),
    ...(circumstances.overrules > 0 ? ["the auditor's overrules"] : []),
  ].join(" or ");
  const covered = `Covered: ${sources} place at least ${enough} in the group. No image counts on a model's word, or by elimination.`;
  if (confidence === null) {
    return [
      covered,
      `Uncovered: so many images were ruled out that fewer than ${enough} can be in the group, if the answers are right. Nothing rests on sampling.`,
    ];
  }
  const scope = checksPicks(result, circumstances)
    ? "This allows for the images not seen and for those overlooked."
    : "This allows for the images not seen, and takes the answers to be right.";
  return [
    covered,
    `Uncovered: at ${formatPercent(confidence)} confidence, the group has fewer than ${enough}. The chance that any covered group is called uncovered, all groups taken together, is at most ${formatPercent(1 - confidence)}. ${scope}`,
  ];
}
