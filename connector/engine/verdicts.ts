import { EXCLUDED } from "./beliefs.ts";
import { Fit } from "./cohort.ts";
import { at } from "./collections.ts";
import { ConfidenceBound } from "./confidence-bound.ts";
import type { Evidence } from "./evidence.ts";
import type { Group } from "./groups.ts";

export type Verdict = "covered" | "uncovered" | "undecided";

export interface Bounds {
  atLeast: number;
  atMost: number;
}

/** Bounds and verdicts, from the evidence alone. No strategy has a say in them. */
export class Verdicts {
  readonly confidence: ConfidenceBound | undefined;
  readonly #evidence: Evidence;
  readonly #broadFirst: readonly Group[];
  #verdicts: Verdict[] = [];
  #version = -1;

  constructor(evidence: Evidence) {
    const { confidence } = evidence.settings;
    this.#evidence = evidence;
    this.confidence =
      confidence === undefined ? undefined : new ConfidenceBound(evidence, confidence);
    this.#broadFirst = [...evidence.groups].sort((a, b) => a.depth - b.depth);
  }

  of(group: Group): Verdict {
    if (this.#version !== this.#evidence.version) {
      const { threshold } = this.#evidence.settings;
      this.#verdicts = this.#bounds(threshold).map(({ atLeast, atMost }) => {
        if (atLeast >= threshold) return "covered";
        return atMost < threshold ? "uncovered" : "undecided";
      });
      this.#version = this.#evidence.version;
    }
    return at(this.#verdicts, group.index);
  }

  undecided(): Group[] {
    return this.#evidence.groups.filter((group) => this.of(group) === "undecided");
  }

  /** Uncovered, with every audited group above it covered. */
  isMaximalUncovered(group: Group): boolean {
    return (
      this.of(group) === "uncovered" &&
      group.parents.every((parent) => this.of(parent) === "covered")
    );
  }

  /** By group index. */
  bounds(): Bounds[] {
    return this.#bounds(Number.POSITIVE_INFINITY);
  }

  /** Exact enough to tell which side of `enough` each bound is on. */
  #bounds(enough: number): Bounds[] {
    const { groups } = this.#evidence;
    const bounds = groups.map(() => ({ atLeast: 0, atMost: 0 }));
    for (const group of this.#broadFirst.toReversed()) {
      const own = at(bounds, group.index);
      if (own.atLeast < enough) own.atLeast = Math.max(own.atLeast, this.#proved(group, enough));
      for (const parent of group.parents) {
        const above = at(bounds, parent.index);
        above.atLeast = Math.max(above.atLeast, own.atLeast);
      }
    }
    for (const group of this.#broadFirst) {
      const own = at(bounds, group.index);
      let atMost = Math.min(enough, this.#notRuledOut(group));
      for (const parent of group.parents)
        atMost = Math.min(atMost, at(bounds, parent.index).atMost);
      if (this.confidence && atMost > own.atLeast) atMost = this.confidence.atMost(group, atMost);
      own.atMost = Math.max(own.atLeast, atMost);
    }
    return bounds;
  }

  #proved(group: Group, enough: number): number {
    const { knowledge, yesSets } = this.#evidence;
    const sure = knowledge.count(group, Fit.sure);
    const couldReach =
      enough === Number.POSITIVE_INFINITY || sure + yesSets.sizeWithin(group.cells) >= enough;
    return sure < enough && couldReach ? sure + yesSets.countWithin(group.cells) : sure;
  }

  #notRuledOut(group: Group): number {
    const { knowledge, checks } = this.#evidence;
    // A guarantee that covers misses cannot take a pass at face value.
    return checks && this.confidence
      ? knowledge.countBelow(group, EXCLUDED)
      : knowledge.count(group, Fit.possible);
  }
}
