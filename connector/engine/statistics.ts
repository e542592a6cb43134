// The derivations are in docs/confidence.md.

/** What a search ahead of the sweep has found. */
export interface FoundAhead {
  /** For each of its finds: the chance that a member had of being hidden from the sweep till then. */
  readonly stillHidden: readonly number[];
  /** For each find of the sweep: how many of those came before it. */
  readonly before: readonly number[];
}

/**
 * The most members a group can have, when the sweep has turned up `found` of them and each had the
 * chance `stillHidden` of not doing so. May be asked after every answer: the chance that it is ever
 * below the true count is at most `risk`. Never more than `ceiling`.
 */
export function mostMembers(
  found: number,
  stillHidden: number,
  risk: number,
  ceiling: number,
  ahead: FoundAhead = { stillHidden: [], before: [] },
): number {
  if (stillHidden >= 1) return ceiling;
  const aside = ahead.stillHidden.length;
  const logHeadStart = -ahead.stillHidden.reduce((sum, chance) => sum + Math.log(chance), 0);
  // A find was less of a surprise while those found ahead since were still to be had.
  const logDiscount = (count: number): number =>
    ahead.before.reduce(
      (sum, before, i) => sum + Math.log((count - i) / (count - i + aside - before)),
      0,
    );
  let priorMass = 0;
  for (let count = 0; count < found + aside; count++) priorMass += priorWeight(count);
  // The prior-weighted likelihoods of all smaller counts, relative to that of count + 1.
  let evidence = 0;
  const enough = Math.exp(-logHeadStart) / risk;
  for (let count = found; count + aside < ceiling; count++) {
    const likelihoodStep = ((count + 1) / (count + 1 - found)) * stillHidden;
    priorMass += priorWeight(count + aside);
    evidence = (evidence + priorWeight(count)) / likelihoodStep;
    if (evidence / priorMass < enough) continue;
    if (Math.log(evidence / priorMass) + logDiscount(count + 1) + logHeadStart >= -Math.log(risk))
      return count + aside;
  }
  return ceiling;
}

/** Jeffreys' prior for a count. It must never rise, or the bound is not monotone. */
function priorWeight(count: number): number {
  return 1 / Math.sqrt(count + 1);
}

/** The chance of at most `successes` in `trials`. */
export function binomialTail(successes: number, trials: number, chance: number): number {
  if (successes >= trials || chance <= 0) return 1;
  if (chance >= 1) return 0;
  let logChance = trials * Math.log(1 - chance);
  let tail = 0;
  for (let k = 0; k <= successes; k++) {
    tail += Math.exp(logChance);
    logChance += Math.log(((trials - k) / (k + 1)) * (chance / (1 - chance)));
  }
  return tail;
}

/**
 * The most things that can have stayed unseen, but for `risk`, when `seen` showed themselves and
 * each had these odds of not doing so. It is a quantile of the negative binomial distribution.
 */
export function mostUnseen(seen: number, odds: number, risk: number): number {
  const chance = odds / (1 + odds);
  let logExactly = (seen + 1) * Math.log(1 - chance);
  let count = 0;
  for (let atMost = Math.exp(logExactly); atMost < 1 - risk; atMost += Math.exp(logExactly)) {
    count++;
    logExactly += Math.log((chance * (seen + count)) / count);
  }
  return count;
}
