import type { Survey } from "../../model/survey.ts";
import { type Draft, joinValues, splitPatterns, splitValues } from "./draft.ts";

/** A finding about the dataset, and how the form would take it up. */
export interface Proposal {
  readonly text: string;
  readonly action: string;
  readonly changes: Partial<Draft>;
  readonly isTaken: boolean;
}

export function proposalsOf({ exclude, boxes, subject, labels }: Survey, draft: Draft): Proposal[] {
  const excluded = splitPatterns(draft.exclude);
  const missing = exclude?.patterns.filter((pattern) => !excluded.includes(pattern)) ?? [];
  const begun = draft.attributes.filter(({ name, values }) => (name + values).trim() !== "");
  const known = (text: string, name: string, from: string, values: readonly string[]): Proposal => {
    const own = begun.find((attribute) => attribute.name.trim() === name);
    const attributes = own
      ? begun.map((attribute) => (attribute === own ? { ...own, from } : attribute))
      : [...begun, { name, from, values: joinValues(values), notes: [] }];
    const isTaken = begun.some((attribute) => attribute.from === from);
    return { text, action: "Use as known labels", changes: { attributes }, isTaken };
  };
  const classes = splitValues(draft.classes);
  return [
    exclude && {
      text: exclude.text,
      action: "Leave them out",
      changes: { exclude: joinValues([...excluded, ...missing]) },
      isTaken: missing.length === 0,
    },
    boxes && {
      text: boxes.text,
      action: "Audit the boxes",
      changes: {
        items: "boxes" as const,
        boxesFrom: joinValues(boxes.from),
        classes: joinValues(boxes.people),
      },
      isTaken: draft.items === "boxes",
    },
    boxes &&
      draft.items === "boxes" &&
      classes.length > 1 &&
      known("The class of each box is known.", "class", "class", classes),
    subject && {
      text: subject.text,
      action: "Count subjects",
      changes: { subject: subject.field },
      isTaken: draft.subject.trim() === subject.field,
    },
    ...labels.map(({ text, name, from, values }) => known(text, name, from, values)),
  ].filter((proposal) => typeof proposal === "object");
}
