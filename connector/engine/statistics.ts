// The derivations are in docs/confidence.md.
import { PASSES_PER_CLICK } from "./beliefs.ts";

/**
 * The most members a group can have, when `found` of them have turned up and each had the chance
 * `stillHidden` of not doing so. May be asked after every answer: the chance that it is ever below
 * the true count is at most `risk`. Never more than `ceiling`.
 */
export function mostMembers(
  found: number,
  stillHidden: number,
  risk: number,
  ceiling: number,
): number {
  if (stillHidden >= 1) return ceiling;
  let priorMass = 0;
  for (let count = 0; count < found; count++) priorMass += priorWeight(count);
  // The prior-weighted likelihoods of all smaller counts, relative to that of count + 1.
  let evidence = 0;
  for (let count = found; count < ceiling; count++) {
    const likelihoodStep = ((count + 1) / (count + 1 - found)) * stillHidden;
    priorMass += priorWeight(count);
    evidence = (evidence + priorWeight(count)) / likelihoodStep;
    if (evidence / priorMass >= 1 / risk) return count;
  }
  return ceiling;
}

/** Jeffreys' prior for a count. It must never rise, or the bound is not monotone. */
function priorWeight(count: number): number {
  return 1 / Math.sqrt(count + 1);
}

/** An upper bound on the miss rate that holds at all times at once, but for `risk`. */
export function highestMissRate(missed: number, shown: number, risk: number): number {
  const spotted = shown - missed;
  if (spotted === 0) return 1;
  const logMixture = logBeta(missed + 0.5, spotted + 0.5) - logBeta(0.5, 0.5);
  const isRuledOut = (rate: number): boolean =>
    logMixture - missed * Math.log(rate) - spotted * Math.log(1 - rate) >= -Math.log(risk);
  return firstWhere(missed / shown, isRuledOut);
}

/**
 * The chance that a member ever gets one pass ahead of its clicks. It is a little above the miss
 * rate, because a member that was clicked can still be lost by missing it again and again.
 */
export function chanceToLose(missRate: number): number {
  if (missRate >= PASSES_PER_CLICK / (PASSES_PER_CLICK + 1)) return 1;
  const isPastRoot = (chance: number): boolean =>
    missRate + (1 - missRate) * chance ** (PASSES_PER_CLICK + 1) <= chance;
  return firstWhere(missRate, isPastRoot);
}

/** The chance of at most `successes` in `trials`. */
export function binomialTail(successes: number, trials: number, chance: number): number {
  if (successes >= trials || chance <= 0) return 1;
  if (chance >= 1) return 0;
  let tail = 0;
  for (let k = 0; k <= successes; k++) {
    const logWays = -Math.log(trials + 1) - logBeta(k + 1, trials - k + 1);
    tail += Math.exp(logWays + k * Math.log(chance) + (trials - k) * Math.log(1 - chance));
  }
  return tail;
}

/** Bisects (from, 1) for the start of the stretch where the test holds, rounding up. */
function firstWhere(from: number, holds: (value: number) => boolean): number {
  let low = from;
  let high = 1;
  for (let step = 0; step < 30; step++) {
    const middle = (low + high) / 2;
    if (holds(middle)) high = middle;
    else low = middle;
  }
  return high;
}

function logBeta(a: number, b: number): number {
  return logGamma(a) + logGamma(b) - logGamma(a + b);
}

/** Stirling's series, after stepping up to where it is good to ten digits. */
function logGamma(value: number): number {
  let x = value;
  let stepped = 1;
  for (; x < 12; x++) stepped *= x;
  const series = 1 / (12 * x) - 1 / (360 * x ** 3) + 1 / (1260 * x ** 5);
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + series - Math.log(stepped);
}
