import { sumOf } from "../../collections.ts";
import type { Group } from "../../groups.ts";
import { MAX_ALTERNATIVES, valueIn } from "../../questions.ts";

/** The paper's Aggregate: merges rare siblings while their expected total stays uncovered. */
export function aggregate(
  groups: readonly Group[],
  expectedCount: (group: Group) => number,
  threshold: number,
): Group[][] {
  const superGroups: Group[][] = [];
  for (const group of groups.toSorted((a, b) => expectedCount(a) - expectedCount(b))) {
    const home = superGroups.find((members) => {
      const merged = [...members, group];
      return (
        merged.length <= MAX_ALTERNATIVES &&
        sumOf(merged, expectedCount) < threshold &&
        areSiblings(merged)
      );
    });
    if (home) home.push(group);
    else superGroups.push([group]);
  }
  return superGroups;
}

/** Siblings differ in the value of one attribute, and in nothing else. */
function areSiblings(groups: readonly Group[]): boolean {
  const attributes = new Set(groups.flatMap(({ pattern }) => Object.keys(pattern)));
  const varying = [...attributes].filter(
    (attribute) => new Set(groups.map(({ pattern }) => valueIn(pattern, attribute))).size > 1,
  );
  return varying.length === 1 && groups.every(({ depth }) => depth === attributes.size);
}
