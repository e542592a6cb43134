// The derivation is in docs/confidence.md.
import { getOrCreate, sumOf } from "../collections.ts";
import { PASSES_PER_CLICK } from "./votes.ts";

/** How far the sweeps have come, and what they have left standing. */
export interface Moment {
  readonly sweep: number;
  /** Through that sweep, from 0 to 1. */
  readonly progress: number;
  /** Images that each of their first looks put in the group. */
  readonly clear: number;
  /** All others that may be members. */
  readonly doubtful: number;
  /** Those found on a detour instead. No bet gains or loses by them. */
  readonly ahead: number;
}

/** What is assumed of a look at a member. */
export interface Sight {
  /** The chance that it finds the hardest one. */
  readonly hardest: number;
  /** The share of the sweeps' looks that can be relied on. */
  readonly credit: number;
  /** The looks that make an image clear. */
  readonly looks: number;
  /** The chance that a look which does not find it backs it all the same. */
  readonly overlooked: number;
  /** They are all by one person, who may remember the picture. */
  readonly byOnePerson: boolean;
}

/** A stake on "few are hidden": what a clear and a doubtful find are worth, and its share. */
type Bet = readonly [clear: number, doubtful: number, weight: number];

/** These pay once the dataset has been swept, from "nothing is doubtful" to "much is". */
const AFTER_A_SWEEP: readonly Bet[] = [
  [0.9, 0.05, 0.25],
  [1, 0.05, 0.15],
  [1, 0.6, 0.35],
  [1, 0.8, 0.15],
  [1, 0.93, 0.08],
  [1, 0.99, 0.02],
];

/** These pay during the first sweep. */
const DURING_A_SWEEP: readonly Bet[] = [
  [0.03, 0.03, 0.36],
  [0.6, 0.05, 0.34],
  [0.78, 0.05, 0.12],
  [0.4, 0.25, 0.09],
  [0.75, 0.5, 0.09],
];
const EARLY_SHARE = 0.68;

/** From the hardest member to the easiest. */
const DIFFICULTIES = [0, 0.2, 0.4, 0.6, 0.8, 0.9, 1];

/** The misses in a sweep that one person's memory of their own clicks is allowed to hide. */
const HIDDEN_BY_MEMORY = 0.15;

/**
 * Bounds a group's count, however its members differ in difficulty. Hard members give themselves
 * away: those that are found are then often missed by the next look. May be asked after every
 * answer: the chance that it is ever below the true count is at most `risk`.
 */
export class HiddenMembers {
  readonly #bets: readonly Bet[];
  readonly #risk: number;
  readonly #kinds: readonly { lose: number; clear: number }[];
  readonly #afterSweeps = new Map<number, readonly number[]>();

  constructor(sight: Sight, risk: number, stopsEarly: boolean) {
    const { hardest, credit, looks, overlooked, byOnePerson } = sight;
    const scaled = (bets: readonly Bet[], share: number): Bet[] =>
      bets.map(([clear, doubtful, weight]) => [clear, doubtful, weight * share]);
    this.#bets = stopsEarly
      ? [...scaled(DURING_A_SWEEP, EARLY_SHARE), ...scaled(AFTER_A_SWEEP, 1 - EARLY_SHARE)]
      : AFTER_A_SWEEP;
    this.#risk = risk;
    const kinds = DIFFICULTIES.map((ease) => {
      const chance = hardest + ease * (1 - hardest);
      const lose = chanceToLose(1 - credit * chance);
      const backed = chance + (1 - chance) * overlooked;
      return { lose, clear: Math.min(1 - lose, credit * backed ** looks) };
    });
    if (byOnePerson) kinds.push({ lose: HIDDEN_BY_MEMORY, clear: 1 - HIDDEN_BY_MEMORY });
    this.#kinds = kinds;
  }

  /** Whether the group has been shown to hold fewer than `count`. */
  rulesOut(count: number, moment: Moment): boolean {
    return this.#testAt(moment)(count);
  }

  /** The largest count that has not been ruled out, or `ceiling` if that is less. */
  most(moment: Moment, ceiling: number): number {
    const rulesOut = this.#testAt(moment);
    if (!rulesOut(ceiling)) return ceiling;
    let low = moment.clear + moment.doubtful + moment.ahead;
    for (let high = ceiling; high - low > 1; ) {
      const middle = Math.floor((low + high) / 2);
      if (rulesOut(middle)) high = middle;
      else low = middle;
    }
    return low;
  }

  #testAt({ sweep, progress, clear, doubtful, ahead }: Moment): (count: number) => boolean {
    return (count) => {
      const hidden = count - clear - doubtful - ahead;
      if (hidden <= 0) return false;
      const worths =
        progress === 1
          ? getOrCreate(this.#afterSweeps, sweep, () => this.#worthOfHidden(sweep, 1))
          : this.#worthOfHidden(sweep, progress);
      const winnings = sumOf(this.#bets.entries(), ([i, [ifClear, ifDoubtful, weight]]) => {
        const found = clear * Math.log(ifClear) + doubtful * Math.log(ifDoubtful);
        return weight * Math.exp(found + hidden * (worths[i] ?? 0));
      });
      return winnings >= 1 / this.#risk;
    };
  }

  /** For each bet, the logarithm of the most a hidden member can be worth if no bet is to gain. */
  #worthOfHidden(sweep: number, progress: number): number[] {
    const outcomes = this.#kinds.map(({ lose, clear }) => ({
      hidden: lose ** (sweep - 1) * (1 - progress * (1 - lose)),
      clear: sweep === 1 ? progress * clear : clear,
    }));
    return this.#bets.map(([ifClear, ifDoubtful]) => {
      let least = Number.POSITIVE_INFINITY;
      for (const { hidden, clear } of outcomes) {
        const found = clear * ifClear + (1 - hidden - clear) * ifDoubtful;
        if (hidden > 1e-12) least = Math.min(least, (1 - found) / hidden);
      }
      return Math.log(least);
    });
  }
}

/**
 * The chance that a sweep loses a member. It is a little above the miss rate, because a member
 * that was clicked can still be lost by missing it again and again.
 */
export function chanceToLose(missRate: number): number {
  let chance = missRate;
  for (let step = 0; step < 60; step++) {
    chance = missRate + (1 - missRate) * chance ** (PASSES_PER_CLICK + 1);
  }
  return chance;
}
