import { MAX_SWEEPS } from "./beliefs.ts";
import { bestOf, getOrCreate } from "./collections.ts";
import type { Evidence } from "./evidence.ts";
import type { Group } from "./groups.ts";
import { chanceToLose, highestMissRate, mostMembers } from "./statistics.ts";
import { SweepRecord } from "./sweep-record.ts";

/** The part of a group's risk that bounds the miss rate. Where picks are not checked, it is margin. */
const MISS_SHARE = 0.2;

interface Moment {
  readonly found: number;
  readonly stillHidden: number;
}

/** Upper bounds on the groups' counts that all hold together at the audit's confidence. */
export class ConfidenceBound {
  readonly #evidence: Evidence;
  readonly #riskPerGroup: number;
  readonly #records = new Map<number, SweepRecord>();
  readonly #chancesToLose = new Map<Group, { shown: number; chance: number }>();

  constructor(evidence: Evidence, confidence: number) {
    this.#evidence = evidence;
    // The size of the whole dataset is known, so the empty pattern takes no share.
    const uncertain = evidence.groups.filter((group) => group.depth > 0).length;
    this.#riskPerGroup = (1 - confidence) / Math.max(1, uncertain);
  }

  /** The sweep now under way: the first that has left too many images standing to end. */
  currentSweep(group: Group): number {
    const { knowledge, settings, checks } = this.#evidence;
    let sweep = 1;
    if (!checks) return sweep;
    while (sweep <= MAX_SWEEPS && knowledge.countBelow(group, sweep) < settings.threshold) sweep++;
    return sweep;
  }

  /** Costs time in proportion to the result, so pass the lowest ceiling that matters. */
  atMost(group: Group, ceiling: number): number {
    const { threshold } = this.#evidence.settings;
    const risk = this.#riskPerGroup * (1 - MISS_SHARE);
    // Any moment gives a valid bound, so it is enough to try the promising ones.
    const moments = this.#moments(group);
    const candidates = [bestOf(moments, (moment) => shortfall(moment, threshold))];
    if (ceiling > threshold) candidates.push(moments.at(-1));
    return candidates.reduce(
      (bound, moment) =>
        moment ? mostMembers(moment.found, moment.stillHidden, risk, bound) : bound,
      ceiling,
    );
  }

  #moments(group: Group): Moment[] {
    const { knowledge, order, settings } = this.#evidence;
    const lose = this.#chanceToLose(group);
    const moments: Moment[] = [];
    const lastSweep = Math.min(MAX_SWEEPS, this.currentSweep(group));
    for (let sweep = 1; sweep <= lastSweep; sweep++) {
      const record = getOrCreate(
        this.#records,
        group.index * MAX_SWEEPS + sweep,
        () => new SweepRecord(group, sweep, knowledge, order),
      );
      const hiddenAtStart = lose ** (sweep - 1);
      for (const { progress, found } of record.checkpoints(settings.threshold)) {
        moments.push({ found, stillHidden: hiddenAtStart * (1 - progress * (1 - lose)) });
      }
    }
    return moments;
  }

  #chanceToLose(group: Group): number {
    const { checks, misses } = this.#evidence;
    if (!checks) return 0;
    const { shown, missed } = misses.searching(group.cells);
    const known = this.#chancesToLose.get(group);
    if (known?.shown === shown) return known.chance;
    const risk = this.#riskPerGroup * MISS_SHARE;
    const chance = chanceToLose(
      shown === 0 ? checks.assumedMiss : highestMissRate(missed, shown, risk),
    );
    this.#chancesToLose.set(group, { shown, chance });
    return chance;
  }
}

/** How surprisingly few have turned up for a covered group: a relative entropy, cheap to get. */
function shortfall({ found, stillHidden }: Moment, threshold: number): number {
  const seen = found / threshold;
  const expected = 1 - stillHidden;
  if (seen >= expected) return expected - seen;
  const fromFound = seen === 0 ? 0 : seen * Math.log(seen / expected);
  return fromFound + (1 - seen) * Math.log((1 - seen) / stillHidden);
}
