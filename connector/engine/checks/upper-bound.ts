import { bestOf, getOrCreate, sumOf } from "../collections.ts";
import { riskPerGroup, shortfall } from "../confidence-bound.ts";
import type { Evidence } from "../evidence.ts";
import type { Group } from "../groups.ts";
import type { Rank } from "../image-order.ts";
import { SweepRecord } from "../sweep-record.ts";
import type { Checks } from "./checks.ts";
import { HiddenMembers, type Moment } from "./hidden-members.ts";
import { MAX_SWEEPS } from "./look-history.ts";
import type { Standard, Standing } from "./standard.ts";
import type { Tally } from "./tally.ts";
import type { Votes } from "./votes.ts";

/** Without `confidence`, the chance that one group's count is above its bound. */
const USUAL_RISK = 0.05;

type Weight = "clear" | "doubtful" | undefined;

/** A way to count the images that someone votes for: as they stand, or as they might turn out. */
export interface Supposition {
  weigh(standing: Standing, votes: Votes, tally: Tally): Weight;
  /** Whether members are allowed for that were outvoted, or that nobody in the team would pick. */
  readonly allowsForOpinions: boolean;
  /** The tasks that are out are taken to find nothing. Only for forecasts. */
  readonly skipsOpenTasks?: boolean;
}

export const AS_THEY_STAND: Supposition = {
  weigh: ({ is }, votes, tally) => {
    if (is === "passed" || is === "ruled-out" || is === "outvoted") return undefined;
    return tally.isClear(votes) ? "clear" : "doubtful";
  },
  allowsForOpinions: true,
};

/** The most members that each group can have, overlooked ones included. */
export class UpperBound {
  readonly #evidence: Evidence;
  readonly #checks: Checks;
  readonly #risk: number;
  readonly #tests = new Map<string, HiddenMembers>();
  readonly #latest = new Map<
    Group,
    { tally: Tally; ceiling: number; credit: number; bound: number }
  >();
  readonly #records = new Map<Group, { sweep: number; standard: Standard; record: SweepRecord }>();

  constructor(evidence: Evidence, checks: Checks) {
    const { confidence } = evidence.settings;
    this.#evidence = evidence;
    this.#checks = checks;
    this.#risk = confidence === undefined ? USUAL_RISK : riskPerGroup(evidence, confidence);
  }

  /** Never more than `ceiling`. */
  of(group: Group, ceiling: number, supposed = AS_THEY_STAND): number {
    const tally = this.#checks.tallyOf(group);
    const { credit } = this.#checks;
    const away = this.#evidence.knowledge.postponedCohorts();
    if (supposed !== AS_THEY_STAND || away.length > 0)
      return this.#lowest(group, tally, ceiling, supposed);
    const known = this.#latest.get(group);
    if (known?.tally === tally && known.ceiling === ceiling && known.credit === credit)
      return known.bound;
    const bound = this.#lowest(group, tally, ceiling, supposed);
    this.#latest.set(group, { tally, ceiling, credit, bound });
    return bound;
  }

  /** Any moment gives a valid bound, so it is enough to try the promising ones. */
  #lowest(group: Group, tally: Tally, ceiling: number, supposed: Supposition): number {
    const found = this.#foundIn(tally, supposed);
    const standing = found.clear + found.doubtful + found.ahead;
    const unreachable = supposed.allowsForOpinions ? tally.beyondTheTeam() : 0;
    const { passed } = tally;
    const test = this.#testFor(tally, this.#checks.credit);
    let bound = Math.min(ceiling, standing + passed);
    const tighten = (moment: Moment, aside: number): void => {
      bound = aside + unreachable + test.most(moment, bound - aside - unreachable);
    };

    for (let sweep = 1; sweep <= MAX_SWEEPS && standing < bound; sweep++) {
      const behind = tally.awaiting(sweep);
      if (behind < passed) tighten({ sweep, progress: 1, ...found }, behind);
      const away = behind - this.awaiting(group, sweep);
      if (behind < passed && behind - away + standing < this.#evidence.settings.threshold) continue;
      if (sweep > 1 || this.#evidence.settings.confidence !== undefined) {
        for (const moment of this.#momentsIn(sweep, group, supposed)) tighten(moment, away);
      }
      break;
    }
    return bound;
  }

  /** The whole sweeps after which the group would be uncovered, if they found nothing more. */
  sweepsToProveGap(group: Group, supposed: Supposition, spare = 0): number | undefined {
    const tally = this.#checks.tallyOf(group);
    const found = this.#foundIn(tally, supposed);
    const count = this.#evidence.settings.threshold + spare;
    if (found.clear + found.doubtful + found.ahead >= count) return undefined;
    const test = this.#testFor(tally, 1);
    for (let sweep = 1; sweep <= MAX_SWEEPS; sweep++) {
      const unreachable = supposed.allowsForOpinions
        ? tally.beyondTheTeam(sweep, this.#checks.around.length)
        : 0;
      if (test.rulesOut(count - unreachable, { sweep, progress: 1, ...found })) return sweep;
    }
    return undefined;
  }

  /** The images that this sweep has yet to pass over, leaving out those that cannot be shown. */
  awaiting(group: Group, sweep: number): number {
    return (
      this.#checks.tallyOf(group).awaiting(sweep) -
      this.postponed(group, (one) => one.is === "passed" && one.sweeps < sweep)
    );
  }

  /** How many of the images that cannot be shown stand so. */
  postponed(group: Group, test: (standing: Standing) => boolean): number {
    return sumOf(this.#evidence.knowledge.postponedCohorts(), (cohort) =>
      test(this.#checks.standingOf(cohort, group)) ? cohort.postponed : 0,
    );
  }

  #testFor({ hardest, looksToClear, overlooked, standard }: Tally, credit: number): HiddenMembers {
    // Rounded down, so that few tests serve all groups and moments.
    const sight = {
      hardest: Math.floor(50 * hardest + 1e-9) / 50,
      credit: Math.floor(50 * credit) / 50,
      looks: looksToClear,
      overlooked,
      byOnePerson: standard.people === 1,
    };
    const stopsEarly = this.#evidence.settings.confidence !== undefined;
    const key = Object.values(sight).join();
    return getOrCreate(this.#tests, key, () => new HiddenMembers(sight, this.#risk, stopsEarly));
  }

  /** Within a sweep, an image enters the count when the sweep's random order reaches it. */
  #momentsIn(sweep: number, group: Group, supposed: Supposition): Moment[] {
    const { knowledge, order, settings, subjects } = this.#evidence;
    const tally = this.#checks.tallyOf(group);
    const counts = this.#foundIn(tally, supposed, (votes) => !isFoundIn(sweep, votes));
    counts.doubtful += tally.awaiting(sweep - 1);
    const { suspects, isComplete } = this.#recordFor(sweep, group, tally).read(
      settings.threshold + (supposed.skipsOpenTasks ? knowledge.reserved : 0),
      subjects,
    );
    const moments: Moment[] = [];
    const firsts = new Map<string, Moment>();
    for (const rank of suspects) {
      const votes = this.#checks.census.votesOn(knowledge.cohortOf(rank), group);
      if (!votes) continue;
      const standing = tally.standingOf(votes);
      if (standing.is !== "passed" && this.#isAhead(votes)) continue;
      const itsFirst = tally.representatives?.firstLike(rank);
      if (itsFirst && !isFoundIn(sweep, itsFirst)) continue;
      const isSkipped = supposed.skipsOpenTasks && !knowledge.isAvailable(rank);
      if (standing.is === "passed" && (isSkipped || standing.sweeps < sweep - 1)) continue;
      const moment = { sweep, progress: order.keyOf(rank, sweep), ...counts };
      moments.push(moment);
      const weight = standing.is === "passed" ? "doubtful" : supposed.weigh(standing, votes, tally);
      if (weight) counts[weight]++;
      if (weight === "doubtful") getOrCreate(firsts, standing.is, () => moment);
    }
    if (isComplete) moments.push({ sweep, progress: 1, ...counts });
    const lose = 1 - tally.hardest;
    const likeliest = bestOf(moments, ({ clear, doubtful, ahead, progress }) =>
      shortfall(
        clear + doubtful,
        lose ** (sweep - 1) * (1 - progress * (1 - lose)),
        Math.max(1, settings.threshold - ahead),
      ),
    );
    return [...new Set([...firsts.values(), likeliest, moments.at(-1)])].flatMap(
      (one) => one ?? [],
    );
  }

  #foundIn(
    tally: Tally,
    supposed: Supposition,
    includes: (votes: Votes) => boolean = () => true,
  ): { clear: number; doubtful: number; ahead: number } {
    const weighing = (weight: Weight): number =>
      tally.countFound(
        (standing, votes) =>
          supposed.weigh(standing, votes, tally) === weight &&
          !this.#isAhead(votes) &&
          includes(votes),
      );
    const ahead = tally.count(
      (standing, votes) => this.#isAhead(votes) && !!supposed.weigh(standing, votes, tally),
    );
    const outvoted = supposed.allowsForOpinions ? tally.outvotedMembers : 0;
    const outvotedAhead = Math.floor(
      (outvoted * tally.count(({ is }, votes) => is === "outvoted" && this.#isAhead(votes))) /
        Math.max(1, tally.countOf("outvoted")),
    );
    return {
      clear: weighing("clear"),
      doubtful: weighing("doubtful") + outvoted - outvotedAhead,
      ahead: ahead + outvotedAhead,
    };
  }

  /** Someone who would not pick a member on a detour would not in the sweep either. */
  #isAhead({ clicked }: Votes): boolean {
    if (!clicked?.onDetour || this.#evidence.subjects) return false;
    return this.#checks.isSolo || this.#evidence.leads.areDetoursIndependent;
  }

  #recordFor(sweep: number, group: Group, { standard }: Tally): SweepRecord {
    const { knowledge, order } = this.#evidence;
    const known = this.#records.get(group);
    if (known?.sweep === sweep && known.standard === standard) return known.record;
    const record = new SweepRecord(sweep, order, knowledge.comebacks, () => {
      const tally = this.#checks.tallyOf(group);
      return (rank: Rank) => {
        const votes = this.#checks.census.votesOn(knowledge.cohortOf(rank), group);
        if (!votes) return false;
        const standing = tally.standingOf(votes);
        if (standing.is === "passed")
          return standing.sweeps < sweep && !knowledge.isPostponed(rank);
        return AS_THEY_STAND.weigh(standing, votes, tally) !== undefined && isFoundIn(sweep, votes);
      };
    });
    this.#records.set(group, { sweep, standard, record });
    return record;
  }
}

/** Or later: either way, the sweeps before this one had passed it over. */
function isFoundIn(sweep: number, { clicked }: Votes): boolean {
  return (clicked?.foundAfter ?? 0) >= sweep - 1;
}
