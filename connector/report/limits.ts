import type { GroupFinding } from "../engine/findings.ts";
import { describePattern } from "../engine/wording.ts";
import { formatCount, formatNumber, formatPercent } from "../format.ts";
import type { AuditResult } from "../quality/result.ts";
import type { Circumstances } from "./circumstances.ts";
import { checksPicks } from "./method.ts";
import { countVerdicts, isSimulated, LABELER_STATUSES } from "./plain-words.ts";

/** Something that a reader must know before relying on the verdicts. */
export interface Limit {
  /** Stable and kebab-case, for programs. */
  readonly code: string;
  /** A `warning` belongs beside the verdict. A `general` one holds for any audit of its kind. */
  readonly level: "warning" | "note" | "general";
  readonly text: string;
}

const LEVELS: readonly Limit["level"][] = ["warning", "note", "general"];
const MOST_NAMED = 3;

/** The gravest first. Without `circumstances`, only what the result itself shows. */
export function describeLimits(result: AuditResult, circumstances?: Circumstances): Limit[] {
  return [
    ...ofLabelers(result),
    ...ofProgress(result, circumstances),
    ...ofMisses(result),
    ...(circumstances ? [...ofImages(circumstances), ...ofMethod(result, circumstances)] : []),
  ].sort((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
}

function* ofLabelers({ labelers, tasks }: AuditResult): Generator<Limit> {
  const simulated = labelers.filter((each) => each.tasks > 0 && isSimulated(each.labeler));
  if (simulated.length > 0) {
    const count = simulated.reduce((sum, each) => sum + each.tasks, 0);
    const share =
      count === tasks ? "Every task was" : `Of ${formatCount(tasks, "task")}, ${countIs(count)}`;
    yield warning("simulated-labelers", `${share} answered by simulated labelers, not by people.`);
  }
  const barred = labelers.filter(({ status }) => status !== "counted" && status !== "taking-test");
  if (barred.length > 0) {
    const names = barred.map(({ labeler, status }) => `${labeler} (${LABELER_STATUSES[status]})`);
    yield note("excluded-labelers", `The answers of ${listSome(names)} do not count.`);
  }
}

function* ofProgress(result: AuditResult, circumstances?: Circumstances): Generator<Limit> {
  const { undecided } = countVerdicts(result);
  if (undecided === 0) return;
  const open = `${formatCount(undecided, "group")} ${undecided === 1 ? "is" : "are"} undecided`;
  if (!result.finished) {
    yield warning("unfinished", `The audit is not finished: ${open}.`);
  } else if (circumstances?.imageProblems.unreachable) {
    yield warning(
      "unfinished",
      `${open}, and nothing is left to ask while images are out of reach.`,
    );
  } else if (result.confidence !== null && result.groups.some(({ misses }) => misses)) {
    yield warning(
      "too-many-misses",
      `${open}: labelers overlook too much for more sweeps to settle it. Try a smaller gridSize or clearer descriptions.`,
    );
  } else {
    yield warning("unfinished", `${open}, and nothing is left that can be asked.`);
  }
}

function* ofMisses({ groups }: AuditResult): Generator<Limit> {
  const uncovered = groups.filter(({ verdict }) => verdict === "uncovered");
  const inReach = uncovered.filter(({ withinReachOfMisses }) => withinReachOfMisses);
  if (inReach.length > 0) {
    yield warning(
      "within-reach-of-misses",
      `Overlooked images could explain the verdict on ${nameSome(inReach)}, which may in truth be covered. Going on with the audit at a confidence of 95% would settle it.`,
    );
  }
  const measured = uncovered
    .flatMap(({ misses }) => (misses && !misses.assumed ? [misses] : []))
    .sort((a, b) => b.planted - a.planted);
  const [mostTested] = measured;
  if (mostTested) {
    const { missed, planted, rate } = mostTested;
    const rates = measured.map((each) => each.rate);
    const [low, high] = [Math.min(...rates), Math.max(...rates)].map(formatPercent);
    const found = `labelers overlooked ${formatNumber(missed)} of ${formatCount(planted, "planted member")} (${formatPercent(rate)})`;
    yield note(
      "measured-miss-rate",
      low === high
        ? `The miss rate was measured: ${found}.`
        : `The miss rate was measured, at ${low} to ${high} by group. In the search tested most, ${found}.`,
    );
  }
  const assumed = uncovered.filter(({ misses }) => misses?.assumed);
  if (assumed[0]?.misses) {
    yield note(
      "assumed-miss-rate",
      `A miss rate of ${formatPercent(assumed[0].misses.rate)} is assumed, not measured, for ${nameSome(assumed)}: no known member was planted.`,
    );
  }
}

function* ofImages({ imageProblems, overrules, trustedLabels }: Circumstances): Generator<Limit> {
  const { copy, corrupt, unreachable, changed, removed } = imageProblems;
  const images = (count: number): string => formatCount(count, "image");
  if (unreachable > 0) {
    const text = `${images(unreachable)} could not be reached. Such images stay in the upper bounds, so they never make a group uncovered.`;
    yield warning("unreachable-images", text);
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

function* ofMethod(result: AuditResult, circumstances: Circumstances): Generator<Limit> {
  const isChecked = checksPicks(result, circumstances);
  const hasUncovered = countVerdicts(result).uncovered > 0;
  if (hasUncovered && !isChecked && result.tasks > 0) {
    yield note(
      "unmeasured-misses",
      "The verdicts make no allowance for images that labelers overlooked. A group just under the threshold may in truth be covered.",
    );
  }
  yield general(
    "perceived-attributes",
    "Attributes are as perceived by labelers from the image alone. They are not how the people pictured describe themselves, and perception can be biased.",
  );
  if (hasUncovered && isChecked) {
    yield general(
      "correlated-misses",
      "The allowance for misses assumes that unfound members are as easy to spot as planted ones. Images that are hard for everyone can be missed more often than measured.",
    );
  }
  yield general(
    "shared-mistakes",
    "A mistake that labelers share, such as a different reading of a description, goes unnoticed, and can make a group look covered.",
  );
  yield general(
    "near-copies",
    "Exact copies count once. Near copies, and several pictures of one subject, each count. Files that were never shown may be unchecked.",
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

function listSome(names: readonly string[]): string {
  const more = names.length - MOST_NAMED;
  return (
    names.slice(0, MOST_NAMED).join(", ") + (more > 0 ? ` and ${formatNumber(more)} more` : "")
  );
}
