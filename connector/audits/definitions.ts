import { isDeepStrictEqual } from "node:util";
import type { Labels, Question } from "../engine/questions.ts";
import type { Notice } from "../errors.ts";
import { formatCount } from "../format.ts";
import type { Audit } from "../model/audit.ts";
import { quote } from "../phrases.ts";
import type { Facts } from "../quality/facts.ts";
import type { Redefinition, ValueDefinition } from "../store/basis.ts";

type Named = Pick<ValueDefinition, "attribute" | "value">;

/** The audit's values as labelers see them now. Removed ones stay, since their answers do. */
export function definitionsOf(
  audit: Audit,
  earlier: readonly ValueDefinition[] = [],
): ValueDefinition[] {
  const current = audit.attributes.flatMap(({ name, values }) =>
    values.map(({ value, description = "" }) => ({
      attribute: name,
      value,
      description: description.normalize("NFC").replace(/\s+/g, " ").trim(),
    })),
  );
  const removed = earlier.filter((old) => !current.some(isSame(old)));
  return [...current, ...removed.map((old) => ({ ...old, isRemoved: true }))];
}

export function hasSameValues(audit: Audit, earlier: readonly ValueDefinition[]): boolean {
  const names = (all: readonly ValueDefinition[]): Set<string> =>
    new Set(all.filter(({ isRemoved }) => !isRemoved).map(keyOf));
  return isDeepStrictEqual(names(definitionsOf(audit)), names(earlier));
}

/** The edits since `earlier` that bear on what someone has said. */
export async function redefinitions(
  audit: Audit,
  earlier: readonly ValueDefinition[],
  loadFacts: () => Promise<Facts>,
): Promise<Redefinition[]> {
  const current = definitionsOf(audit, earlier);
  if (isDeepStrictEqual(current, earlier)) return [];
  const said = valuesSpokenOf(await loadFacts());
  const changes = current.flatMap((now): Redefinition[] => {
    const { attribute, value } = now;
    const then = earlier.find(isSame(now));
    const answersOn = (values: readonly Named[]): number => {
      const keys = values.map(keyOf);
      return said.filter((named) => keys.some((key) => named.has(key))).length;
    };
    if (!then) {
      const others = current.filter((one) => one.attribute === attribute && !one.isRemoved);
      return [{ attribute, value, kind: "added", answers: answersOn(others) }];
    }
    if (now.isRemoved && !then.isRemoved) {
      return [{ attribute, value, kind: "removed", answers: answersOn([now]) }];
    }
    if (now.description === then.description) return [];
    const was = then.description;
    return [{ attribute, value, kind: "reworded", was, answers: answersOn([now]) }];
  });
  return changes.filter(({ answers }) => answers > 0);
}

/** Leaves out what has been undone, and what concerns a value that has gone since. */
export function stillInEffect(audit: Audit, changes: readonly Redefinition[]): Redefinition[] {
  const current = definitionsOf(audit);
  return changes.filter((change) => current.some(isSame(change)) !== (change.kind === "removed"));
}

export function describeRedefinition(change: Redefinition): Required<Notice> {
  const name = quote(`${change.attribute}: ${change.value}`);
  const answers = formatCount(change.answers, "answer");
  if (change.kind === "reworded") {
    const wording = change.was ? `the description "${change.was}"` : "no description";
    return {
      code: "description-changed",
      message: `The description of ${name} was changed after ${answers} had been given with ${wording}.`,
      remedy:
        "If it means the same, run the audit once with --accept-definitions, and those answers count. If not, rename the value, and it is asked about afresh. Or put the description back.",
    };
  }
  if (change.kind === "removed") {
    return {
      code: "values-changed",
      message: `${name} was removed or renamed after ${answers} about it, which no other value inherits.`,
      remedy: `To use them, bring back the name ${quote(change.value)}.`,
    };
  }
  return {
    code: "values-changed",
    message: `${name} was added after ${answers} about that attribute's other values. An image that was given one of those keeps it.`,
    remedy:
      "If the new value takes images from another, rename that one, and it is asked about afresh. Once you have, or if it takes none, run the audit with --accept-definitions.",
  };
}

/** For each answer, ruling and overrule, the values that it is about. */
function valuesSpokenOf({ questions, annotations, overrules, rulings = [] }: Facts): Set<string>[] {
  const keysOf = (all: readonly Labels[]): Set<string> =>
    new Set(
      all.flatMap((labels) =>
        Object.entries(labels).flatMap(([attribute, value]) =>
          value === null ? [] : keyOf({ attribute, value }),
        ),
      ),
    );
  const asked = new Map(
    questions.flatMap(({ id, purpose, question }) =>
      purpose === "audit" ? [[id, keysOf(shownBy(question))] as const] : [],
    ),
  );
  return [
    ...annotations.flatMap(({ questionId }) => asked.get(questionId) ?? []),
    ...[...overrules.values(), ...rulings.map(({ pattern }) => pattern)].map((one) =>
      keysOf([one]),
    ),
  ];
}

function shownBy(question: Question): readonly Labels[] {
  if (question.kind !== "point") return question.target;
  return (question.offered ?? []).flatMap(({ name, values }) =>
    values.map((value) => ({ [name]: value })),
  );
}

function keyOf({ attribute, value }: Named): string {
  return JSON.stringify([attribute, value]);
}

function isSame(one: Named): (other: Named) => boolean {
  return (other) => one.attribute === other.attribute && one.value === other.value;
}
