// The derivations are in docs/confidence.md.

/** A part of a sweep in which nothing was found ahead of it. */
export interface Stretch {
  /** The members that were known when it began. */
  readonly known: number;
  /** Those that turned up in it. Each of the others had the chance `stillHidden` of not doing so. */
  readonly found: number;
  readonly stillHidden: number;
}

/**
 * The most members a group can have, after these stretches of a sweep. May be asked after every
 * answer: the chance that it is ever below the true count is at most `risk`. Never more than
 * `ceiling`.
 */
export function mostMembers(stretches: readonly Stretch[], risk: number, ceiling: number): number {
  const last = stretches.at(-1);
  if (!last || stretches.every(({ stillHidden }) => stillHidden >= 1)) return ceiling;
  const fewest = last.known + last.found;
  const tests = stretches.map((stretch) => testOf(stretch, fewest));
  for (let count = fewest; count < ceiling; count++) {
    let evidence = 1;
    for (const next of tests) evidence *= next();
    if (evidence >= 1 / risk) return count;
  }
  return ceiling;
}

/** Each call gives the evidence against one more member, beginning with `fewest` + 1. */
function testOf({ known, found, stillHidden }: Stretch, fewest: number): () => number {
  let priorMass = 0;
  for (let count = 0; count < found; count++) priorMass += priorWeight(count);
  // The prior-weighted likelihoods of all smaller counts, relative to that of count + 1.
  let evidence = 0;
  let count = found;
  const next = (): number => {
    const likelihoodStep = ((count + 1) / (count + 1 - found)) * stillHidden;
    priorMass += priorWeight(count);
    evidence = (evidence + priorWeight(count++)) / likelihoodStep;
    return evidence / priorMass;
  };
  while (known + count < fewest) next();
  return next;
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
