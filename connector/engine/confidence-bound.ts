import { Membership } from "./cohort.ts";
import { bestOf, getOrCreate } from "./collections.ts";
import type { Evidence } from "./evidence.ts";
import type { Group } from "./groups.ts";
import { LeadRecord } from "./lead-record.ts";
import { mostMembers } from "./statistics.ts";
import { SweepRecord } from "./sweep-record.ts";

/** The part of a group's risk that is spent. The rest is margin. */
const RISK_SPENT = 0.8;

interface Records {
  readonly sweep: SweepRecord;
  readonly leads: LeadRecord;
}

/** Upper bounds, from answers taken at face value, that all hold together at a confidence. */
export class ConfidenceBound {
  readonly #evidence: Evidence;
  readonly #risk: number;
  readonly #records = new Map<Group, Records>();

  constructor(evidence: Evidence, confidence: number) {
    this.#evidence = evidence;
    this.#risk = riskPerGroup(evidence, confidence) * RISK_SPENT;
  }

  /** Costs time in proportion to the result, so pass the lowest ceiling that matters. */
  atMost(group: Group, ceiling: number): number {
    const { order, settings, subjects } = this.#evidence;
    const { threshold } = settings;
    const { sweep, leads } = this.#recordsFor(group);
    // A subject counts as found when the sweep reaches one of its members, and no sooner.
    const ahead = subjects ? [] : leads.read();
    if (ahead.length >= ceiling) return ceiling;
    const { suspects, isComplete } = sweep.read(Math.max(1, threshold - ahead.length), subjects);
    let aside = 0;
    const moments = [
      ...suspects.map((rank) => order.keyOf(rank, 1)),
      ...(isComplete ? [1] : []),
    ].map((progress, found) => {
      while ((ahead[aside]?.progress ?? Number.POSITIVE_INFINITY) <= progress) aside++;
      return { found, aside, stillHidden: 1 - progress };
    });
    // Any moment gives a valid bound, so it is enough to try the promising ones.
    const candidates = [
      bestOf(moments, ({ found, aside, stillHidden }) => {
        const left = Math.max(1, threshold - aside);
        return left * shortfall(found, stillHidden, left);
      }),
    ];
    if (ceiling > threshold || ahead.length > 0) candidates.push(moments.at(-1));
    return candidates.reduce((bound, moment) => {
      if (!moment) return bound;
      return mostMembers(moment.found, moment.stillHidden, this.#risk, bound, {
        stillHidden: ahead.slice(0, moment.aside).map(({ progress }) => 1 - progress),
        before: moments.slice(0, moment.found).map(({ aside }) => aside),
      });
    }, ceiling);
  }

  #recordsFor(group: Group): Records {
    const { knowledge, order } = this.#evidence;
    return getOrCreate(this.#records, group, () => {
      const mayBeMember = (rank: number): boolean =>
        knowledge.cohortOf(rank).membershipIn(group) !== Membership.no;
      const leads = new LeadRecord(this.#evidence, group, mayBeMember);
      const isSuspect = (rank: number): boolean => mayBeMember(rank) && !leads.has(rank);
      return { leads, sweep: new SweepRecord(1, order, knowledge.comebacks, () => isSuspect) };
    });
  }
}

/** The size of the whole dataset is known, so the empty pattern takes no share. */
export function riskPerGroup({ groups }: Evidence, confidence: number): number {
  return (1 - confidence) / Math.max(1, groups.filter((group) => group.depth > 0).length);
}

/** How surprisingly few have turned up for a covered group: a relative entropy, cheap to get. */
export function shortfall(found: number, stillHidden: number, threshold: number): number {
  const seen = found / threshold;
  const expected = 1 - stillHidden;
  if (seen >= expected) return expected - seen;
  const fromFound = seen === 0 ? 0 : seen * Math.log(seen / expected);
  return fromFound + (1 - seen) * Math.log((1 - seen) / stillHidden);
}
