import type { Pattern } from "./questions.ts";

/** Conditions that must all hold, each an attribute with the values it may take. */
export type Clause = readonly { readonly attribute: string; readonly values: readonly string[] }[];

/** Folds alternatives that differ in one attribute, so that shared words are said once. */
export function factorTarget(target: readonly Pattern[]): Clause[] {
  let clauses: Clause[] = target.map((pattern) =>
    Object.entries(pattern).map(([attribute, value]) => ({ attribute, values: [value] })),
  );
  for (const attribute of new Set(target.flatMap((pattern) => Object.keys(pattern)))) {
    clauses = foldOn(attribute, clauses);
  }
  return clauses;
}

function foldOn(attribute: string, clauses: readonly Clause[]): Clause[] {
  const folded = new Map<string, Clause>();
  for (const clause of clauses) {
    const key = JSON.stringify(
      clause.map((condition) => (condition.attribute === attribute ? attribute : condition)),
    );
    const twin = folded.get(key) ?? clause;
    folded.set(
      key,
      twin.map((condition, position) => ({
        attribute: condition.attribute,
        values: [...new Set([...condition.values, ...(clause[position]?.values ?? [])])],
      })),
    );
  }
  return [...folded.values()];
}

export function describeTarget(target: readonly Pattern[]): string {
  return factorTarget(target).map(describeClause).join("; or ");
}

export function describePattern(pattern: Pattern): string {
  return describeTarget([pattern]);
}

function describeClause(clause: Clause): string {
  if (clause.length === 0) return "all images";
  return clause
    .map(({ attribute, values }) => `${attribute}: ${values.join(" or ")}`)
    .join(", and ");
}
