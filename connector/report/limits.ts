import type { GroupFinding } from "../engine/findings.ts";
import { describePattern } from "../engine/wording.ts";
import { formatCount, formatNumber, formatPercent } from "../format.ts";
import type { AuditResult } from "../quality/result.ts";
import type { Circumstances } from "./circumstances.ts";
import { isChecked } from "./counts.ts";
import { describeUnfinished, nextSteps } from "./next-steps.ts";
import { countVerdicts, isSimulated, LABELER_STATUSES, listSome } from "./plain-words.ts";
import { type Counting, countItems, unitOf } from "./units.ts";

/** Something that a reader must know before relying on the verdicts. */
export interface Limit {
  /** Stable and kebab-case, for programs. */
  readonly code: string;
  /** A `warning` belongs beside the verdict. A `general` one holds for any audit of its kind. */
  readonly level: "warning" | "note" | "general";
  readonly text: string;
}

const LEVELS: readonly Limit["level"][] = ["warning", "note", "general"];

/** The gravest first. Without `circumstances`, only what the result itself shows. */
export function describeLimits(result: AuditResult, circumstances?: Circumstances): Limit[] {
  return [
    ...(circumstances?.caveats ?? []),
    ...ofLabelers(result, circumstances),
    ...ofProgress(result, circumstances),
    ...ofJudges(result),
    ...ofMisses(result),
    ...(circumstances
      ? [
          ...ofImages(circumstances, result),
          ...ofSubjects(circumstances, result),
          ...ofMethod(result, circumstances),
        ]
      : []),
  ].sort((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
}

function* ofLabelers(
  { labelers, tasks }: AuditResult,
  circumstances?: Circumstances,
): Generator<Limit> {
  const simulated = labelers.filter((each) => each.tasks > 0 && isSimulated(each.labeler));
  if (simulated.length > 0) {
    const count = simulated.reduce((sum, each) => sum + each.tasks, 0);
    const share =
      count === tasks ? "Every task was" : `Of ${formatCount(tasks, "task")}, ${countIs(count)}`;
    yield warning("simulated-labelers", `${share} answered by simulated labelers, not by people.`);
  }
  if (circumstances?.hasTypedNames && labelers.some(({ labeler }) => !isSimulated(labeler))) {
    yield note(
      "unverified-names",
      "Names in the built-in editor are unverified: labelers type their own. One person under two different names would count as two, and could confirm their own answers.",
    );
  }
  const barred = labelers.filter(({ status }) => status !== "counted" && status !== "taking-test");
  if (barred.length > 0) {
    const names = barred.map(({ labeler, status }) => `${labeler} (${LABELER_STATUSES[status]})`);
    yield note("excluded-labelers", `The answers of ${listSome(names)} do not count.`);
  }
}

function* ofProgress(result: AuditResult, circumstances?: Circumstances): Generator<Limit> {
  const unfinished = describeUnfinished(result, circumstances?.imageProblems.unreachable);
  if (unfinished) yield warning("unfinished", unfinished);
  for (const { code, message, remedy } of nextSteps(result.groups, result)) {
    yield warning(code, `${message} ${remedy}`);
  }
}

function* ofJudges(result: AuditResult): Generator<Limit> {
  const { judgedBy, ruled, tasks } = result;
  if (judgedBy === "one-person" && tasks > 0) {
    yield warning(
      "one-person",
      "The counts are one person's view. Others might put different images in a group.",
    );
  }
  if (ruled > 0) {
    yield note(
      "rulings",
      `A referee or a review ruled on ${countItems(ruled, result)}, and had the last word.`,
    );
  }
}

function* ofMisses({ groups }: AuditResult): Generator<Limit> {
  const uncovered = groups.filter(({ verdict }) => verdict === "uncovered");
  const [mostSeen, another] = uncovered
    .flatMap((group) => (group.misses?.assumed === false ? { group, ...group.misses } : []))
    .sort((a, b) => b.planted - a.planted);
  if (mostSeen) {
    const { group, missed, planted, rate } = mostSeen;
    yield note(
      "measured-miss-rate",
      `Known members of ${nameSome([group])}${another ? ", the uncovered group checked most," : ""} were passed over in ${formatNumber(missed)} of ${formatCount(planted, "further look")} (${formatPercent(rate)}).`,
    );
  }
  const assumed = uncovered.filter(({ misses }) => misses?.assumed);
  if (assumed.length > 0) {
    yield note(
      "assumed-miss-rate",
      `Misses could not be measured for ${nameSome(assumed)}, as no known member had a further look. The upper bounds allow for misses all the same.`,
    );
  }
}

function* ofImages(
  { imageProblems, overrules, trustedLabels }: Circumstances,
  counting: Counting,
): Generator<Limit> {
  const { copy, corrupt, unreachable, changed, removed, abandoned } = imageProblems;
  const images = (count: number): string => countItems(count, counting);
  if (unreachable > 0) {
    const text = `${images(unreachable)} could not be reached or shown. They might belong to any group, so no group is said to fall short for lack of them.`;
    yield warning("unreachable-images", text);
  }
  if (abandoned > 0) {
    const text = `The auditor chose to finish without ${images(abandoned)} that could not be shown. The verdicts are about the rest: a group that falls short may have members among those left out.`;
    yield warning("abandoned-images", text);
  }
  if (overrules > 0) {
    yield note(
      "overrules",
      `An auditor set the labels of ${images(overrules)}, overruling any answers.`,
    );
  }
  if (trustedLabels > 0) {
    const text = `The dataset's own labels for ${images(trustedLabels)} were trusted, not checked.`;
    yield note("trusted-labels", text);
  }
  if (copy > 0) yield note("copies", `Left out as exact copies of others: ${images(copy)}.`);
  if (corrupt > 0)
    yield note("corrupt-images", `Left out as corrupt: ${formatCount(corrupt, "file")}.`);
  if (changed > 0) {
    const text = `${images(changed)} changed after being judged. The earlier answers were dropped.`;
    yield note("changed-images", text);
  }
  if (removed > 0) {
    yield note("removed-images", `${images(removed)} left the dataset after an earlier run.`);
  }
}

function* ofSubjects(
  { copiesAcrossSubjects: copies = 0 }: Circumstances,
  result: AuditResult,
): Generator<Limit> {
  if (unitOf(result) !== "subject") return;
  if (copies > 0) {
    yield warning(
      "copies-across-subjects",
      `The same picture is listed under different subjects: ${countItems(copies, result)} left out for that, among the copies. If one subject has two names, it can count twice: give it one, and run the audit again.`,
    );
  }
  yield general(
    "named-subjects",
    "Subjects are as the dataset names them. One that has two names counts twice, and two that share a name count once. A single image of a subject puts it in a group.",
  );
}

function* ofMethod(result: AuditResult, { nearCopies }: Circumstances): Generator<Limit> {
  const checked = isChecked(result);
  const hasUncovered = countVerdicts(result).uncovered > 0;
  if (hasUncovered && !checked && result.tasks > 0) {
    yield note(
      "unmeasured-misses",
      "The verdicts make no allowance for images that labelers overlooked. A group just under the threshold may in truth be covered.",
    );
  }
  yield general(
    "perceived-attributes",
    "Attributes are as perceived by labelers from the image alone. Perception can be biased, and can differ from what was measured, recorded or self-reported.",
  );
  if (!checked) {
    yield general(
      "face-value",
      "Answers were taken at face value. A wrong click, yes or label counts as a member, so in a large dataset a rare group can look covered. Only the strategy pick, with standard quality, allows for mistakes.",
    );
  } else if (hasUncovered) {
    yield general(
      "correlated-misses",
      "The upper bounds assume that a fresh look finds even the hardest member half the time, or less often where labelers miss many. Members that nearly everyone overlooks, such as those too small to make out in a grid, can be more than they allow for.",
    );
  }
  yield general(
    "shared-mistakes",
    checked
      ? "A mistake that most labelers share, or that a referee makes, goes unnoticed, and can turn a verdict either way. So can a different reading of a description."
      : "A mistake that labelers share, such as a different reading of a description, goes unnoticed, and can make a group look covered.",
  );
  const copies =
    nearCopies?.counted === "each"
      ? "Exact copies count once, and near copies each count (nearCopies: each)."
      : "Exact copies count once, and so do near copies among the members (nearCopies: once). Rotated, recoloured or heavily cropped ones are not recognised.";
  yield general(
    "near-copies",
    `${copies} ${unitOf(result) === "subject" ? "Near copies under different subjects" : "Several pictures of one subject"} each count. Files that were never shown may be unchecked.`,
  );
  yield general(
    "counts-only",
    "Coverage is a count. It does not show that a group's images are varied, that the dataset is balanced, or that a model trained on it is fair.",
  );
}

function warning(code: string, text: string): Limit {
  return { code, level: "warning", text };
}

function note(code: string, text: string): Limit {
  return { code, level: "note", text };
}

function general(code: string, text: string): Limit {
  return { code, level: "general", text };
}

function countIs(count: number): string {
  return `${formatNumber(count)} ${count === 1 ? "was" : "were"}`;
}

function nameSome(groups: readonly GroupFinding[]): string {
  return listSome(groups.map(({ pattern }) => `"${describePattern(pattern)}"`));
}
