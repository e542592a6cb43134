import { UpperBound } from "./checks/upper-bound.ts";
import { Membership } from "./cohort.ts";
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
  /** Set under checks. */
  readonly upperBound: UpperBound | undefined;
  readonly #confidence: ConfidenceBound | undefined;
  readonly #evidence: Evidence;
  readonly #broadFirst: readonly Group[];
  #verdicts: Verdict[] = [];
  #version = -1;

  constructor(evidence: Evidence) {
    const { settings, checks } = evidence;
    this.#evidence = evidence;
    if (checks) this.upperBound = new UpperBound(evidence, checks);
    else if (settings.confidence !== undefined)
      this.#confidence = new ConfidenceBound(evidence, settings.confidence);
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

  /** Without `confidence`, every image is looked at for each gap that the result reports. */
  isCountedInFull(gap: Group): boolean {
    const { confidence, groups } = this.#evidence.settings;
    return confidence === undefined && (groups !== undefined || this.isMaximalUncovered(gap));
  }

  /** By group index. */
  bounds(): Bounds[] {
    return this.#bounds(Number.POSITIVE_INFINITY);
  }

  /** Exact enough to tell which side of `enough` each bound is on. */
  #bounds(enough: number): Bounds[] {
    const { groups, subjects, knowledge } = this.#evidence;
    const inAll = Math.min(enough, subjects?.total(knowledge) ?? enough);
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
      let atMost = inAll;
      for (const parent of group.parents)
        atMost = Math.min(atMost, at(bounds, parent.index).atMost);
      if (atMost > own.atLeast) atMost = this.#mostIn(group, atMost, own.atLeast);
      own.atMost = Math.max(own.atLeast, atMost);
    }
    return bounds;
  }

  #proved(group: Group, enough: number): number {
    const { knowledge, yesSets, checks, subjects } = this.#evidence;
    if (checks) return checks.tallyOf(group).atLeast;
    if (subjects) return subjects.sureIn(group, knowledge);
    const sure = knowledge.count(group, Membership.sure);
    const couldReach =
      enough === Number.POSITIVE_INFINITY || sure + yesSets.sizeWithin(group.cells) >= enough;
    return sure < enough && couldReach ? sure + yesSets.countWithin(group.cells) : sure;
  }

  #mostIn(group: Group, ceiling: number, atLeast: number): number {
    if (this.upperBound) return this.upperBound.of(group, ceiling);
    const { knowledge, subjects } = this.#evidence;
    const repeats = subjects
      ? knowledge.count(group, Membership.sure) - subjects.sureIn(group, knowledge)
      : 0;
    const possible = Math.min(ceiling, knowledge.count(group, Membership.possible) - repeats);
    return this.#confidence && possible > atLeast
      ? this.#confidence.atMost(group, possible)
      : possible;
  }
}
