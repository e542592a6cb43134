import { Membership } from "./cohort.ts";
import { bestOf, getOrCreate, sumOf } from "./collections.ts";
import type { Evidence } from "./evidence.ts";
import type { Group } from "./groups.ts";
import { LeadRecord } from "./lead-record.ts";
import type { Lead } from "./leads.ts";
import { mostMembers, type Stretch } from "./statistics.ts";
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
    const ends = [...suspects.map((rank) => order.keyOf(rank, 1)), ...(isComplete ? [1] : [])];
    const moments = momentsAt(ends, ahead);
    // Any moment gives a valid bound, so it is enough to try the promising ones.
    const promise = ({ known, found, stillHidden }: Stretch): number => {
      const left = Math.max(1, threshold - known);
      return left * shortfall(found, stillHidden, left);
    };
    const candidates = [bestOf(moments, (stretches) => sumOf(stretches, promise))];
    if (ceiling > threshold) candidates.push(moments.at(-1));
    return candidates.reduce(
      (bound, stretches) => mostMembers(stretches ?? [], this.#risk, bound),
      ceiling,
    );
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

/** For each of a sweep's finds, at these keys: the stretches up to just before it. */
function momentsAt(keys: readonly number[], ahead: readonly Lead[]): Stretch[][] {
  const closed: Stretch[] = [];
  let [start, known, found, passed] = [0, 0, 0, 0];
  const upTo = (end: number): Stretch => ({ known, found, stillHidden: (1 - end) / (1 - start) });
  return keys.map((key) => {
    for (let lead = ahead[passed]; lead && lead.progress <= key; lead = ahead[++passed]) {
      if (lead.progress > start) closed.push(upTo(lead.progress));
      [start, known, found] = [lead.progress, known + found + 1, 0];
    }
    const moment = [...closed, upTo(key)];
    found++;
    return moment;
  });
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
