import type { Attributes } from "../engine/questions.ts";
import { describePattern } from "../engine/wording.ts";
import { formatCount } from "../format.ts";
import { countVerdicts, describeCollectTotal, gapsOf } from "./plain-words.ts";
import type { Report } from "./report.ts";

export function attributesIn({ settings }: Report): Attributes {
  return settings.attributes.map(({ name, values }) => ({
    name,
    values: values.map(({ value }) => value),
  }));
}

/** What the audit set out to learn. */
export function describeQuestion({ settings, threshold, groups }: Report): string {
  const { attributes, maxDepth, impossible } = settings;
  const ask = (subject: string): string =>
    `Does the dataset hold at least ${formatCount(threshold, "image")} of ${subject}?`;
  if (settings.groups) {
    return ask(
      groups.length === 1
        ? "the named group"
        : `each of ${formatCount(groups.length, "named group")}`,
    );
  }
  const depth = Math.min(attributes.length, maxDepth ?? attributes.length);
  const names = new Intl.ListFormat("en-GB").format(attributes.map(({ name }) => name));
  const combinations = depth === attributes.length ? "them" : `up to ${depth} of them`;
  const question = ask(
    `every value of ${names}${depth > 1 ? `, and of every combination of ${combinations}` : ""}`,
  );
  if (impossible.length === 0) return question;
  return `${question} Left out as impossible: ${impossible.map(describePattern).join("; ")}.`;
}

/** What the list of images to collect achieves. With named groups, each uncovered one is on it. */
export function describeCollection(report: Report): string {
  const total = `The gaps found can be closed with ${describeCollectTotal(report.collect)}.`;
  const hasNarrower =
    !report.settings.groups && countVerdicts(report).uncovered > gapsOf(report).length;
  return hasNarrower ? `${total} Narrower groups within them may still fall short.` : total;
}
