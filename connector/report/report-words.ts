import type { Attributes } from "../engine/questions.ts";
import { describePattern } from "../engine/wording.ts";
import { formatNumber, formatRange } from "../format.ts";
import { OMISSION_CODES } from "../model/omission.ts";
import { describeCertainty } from "./certainty.ts";
import { isChecked } from "./counts.ts";
import { largestFirst } from "./next-steps.ts";
import { describeTime, listSome, shortName } from "./plain-words.ts";
import type { Report } from "./report.ts";
import { countUnits, describeSize, explainUnit } from "./units.ts";

// What the first page says, in HTML and in Markdown. Its reader has not seen the manual.

export const METHOD_TITLE = "Method and record";
export const METHOD_LEAD = "For whoever must check or defend the verdict.";
export const INSTRUCTIONS_CAVEAT =
  "As they stand now. If they were edited during the audit, earlier answers still count.";

/** More kinds of image to collect would push the rest off the first page. */
export const MOST_KINDS_FIRST = 5;

const NOTE_TITLES = { purpose: "Purpose", owner: "Owner", thresholdReason: "Why that many" };
type NoteKey = keyof typeof NOTE_TITLES;

export type Fact = readonly [title: string, text: string];

export function attributesIn({ settings }: Report): Attributes {
  return settings.attributes.map(({ name, values }) => ({
    name,
    values: values.map(({ value }) => value),
  }));
}

/** What the answer is about, and what it is worth. A note that was not given has no line. */
export function factsOf(report: Report): Fact[] {
  const note = (key: NoteKey): Fact[] => {
    const text = report[key];
    return text ? [[NOTE_TITLES[key], text]] : [];
  };
  return [
    ...note("purpose"),
    ...note("owner"),
    ["Dataset", describeDataset(report)],
    ["Groups", describeScope(report)],
    ["Enough", describeEnough(report)],
    ...note("thresholdReason"),
    ["How sure", describeBasis(report)],
    [report.finished ? "Effort" : "Effort so far", describeTime(report, report.hours)],
  ];
}

/** The sentence that says which keys to set, in parts, since each format marks up a key its own way. */
export function hintAtMissingNotes<Part>(
  report: Report,
  asKey: (key: string) => Part,
): (string | Part)[] {
  const keys = (Object.keys(NOTE_TITLES) as NoteKey[]).filter((key) => !report[key]);
  if (keys.length === 0) return [];
  const listed = new Intl.ListFormat("en-GB")
    .formatToParts(keys)
    .map(({ type, value }) => (type === "element" ? asKey(value) : value));
  return ["Not stated: ", ...listed, " (in the audit file, or the dashboard's Settings)."];
}

/** Warnings that belong beside the answer, less those that a next step says better. */
export function warningsOf({ limits, nextSteps }: Report): string[] {
  return limits
    .filter(
      ({ level, code }) => level === "warning" && !nextSteps.some((step) => step.code === code),
    )
    .map(({ text }) => text);
}

function describeEnough(report: Report): string {
  const enough = `At least ${countUnits(report.threshold, report)} in each group.`;
  return [enough, explainUnit(report)].filter(Boolean).join(" ");
}

function describeDataset(report: Report): string {
  const excluded = report.limits.filter(({ code }) => code === OMISSION_CODES.excluded);
  return [`${describeSize(report)}.`, ...excluded.map(({ text }) => text)].join(" ");
}

function describeScope(report: Report): string {
  const { settings, groups } = report;
  const { attributes, maxDepth, impossible } = settings;
  if (settings.groups) {
    const names = groups.map(({ pattern }) => `"${shortName(pattern, attributesIn(report))}"`);
    return `Only what the auditor named: ${listSome(names)}.`;
  }
  const depth = Math.min(attributes.length, maxDepth ?? attributes.length);
  const combined = depth === attributes.length ? "them" : `up to ${depth} of them`;
  const kinds = [
    `every value of ${allOf(attributes.map(({ name }) => name))}`,
    ...(depth > 1 ? [`every combination of ${combined}`] : []),
  ];
  const scope = `${formatNumber(groups.length)} in all: ${kinds.join(", ")}, and the dataset as a whole.`;
  if (impossible.length === 0) return scope;
  return `${scope} Left out as impossible: ${impossible.map(describePattern).join("; ")}.`;
}

function describeBasis(report: Report): string {
  const checked = isChecked(report);
  // Where every group is covered, no verdict rests on stopping early.
  const confidence = report.verdict === "covered" ? null : report.confidence;
  return [
    confidence !== null && "Labeling stops early, once a random sample shows a gap.",
    describeCertainty({ isChecked: checked, confidence }, report),
    checked && "A mistake that most labelers share would go unnoticed.",
    report.limits.find(({ code }) => code === "trusted-labels")?.text,
  ]
    .filter(Boolean)
    .join(" ");
}

/** The images to collect, the largest numbers first. */
export function kindsToCollect(report: Report): { amount: string; kind: string; serves: string }[] {
  const attributes = attributesIn(report);
  return largestFirst(report.collect).map(({ pattern, atLeast, atMost, serves }) => ({
    amount: atLeast === 0 ? `up to ${formatNumber(atMost)}` : formatRange(atLeast, atMost),
    kind: Object.keys(pattern).length === 0 ? "any kind" : shortName(pattern, attributes),
    serves: serves.length > 1 ? `serves ${serves.length} gaps` : "",
  }));
}

function allOf(names: readonly string[]): string {
  return new Intl.ListFormat("en-GB").format(names);
}
