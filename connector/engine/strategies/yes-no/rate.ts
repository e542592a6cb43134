import { at, range } from "../../collections.ts";

/** Candidate rates, evenly spaced in log odds from one in a million to 999 in 1,000. */
const RATES = range(70).map((step) => 1 / (1 + Math.exp(13.8 - 0.3 * step)));

/** Rare rates are as likely as common ones, order of magnitude by order of magnitude. */
export const OPEN_MINDED = (rate: number): number => 1 - rate;
/** For a model's predictions, which are often nearly all right or nearly all wrong. */
export const HOPEFUL = (rate: number): number => Math.sqrt(rate * (1 - rate));

/** A belief about the share of images that are members, learned from yes and no. */
export class Rate {
  #weights: number[];

  constructor(prior: (rate: number) => number) {
    this.#weights = normalised(RATES.map(prior));
  }

  get mean(): number {
    return this.#expected((rate) => rate);
  }

  /** Takes in the answer to "is any of these a member?", or in reverse "…not a member?". */
  observe(size: number, yes: boolean, reverse: boolean): void {
    this.#weights = normalised(
      RATES.map((rate, i) => {
        const no = (reverse ? rate : 1 - rate) ** size;
        // The floor keeps one surprise, or one mistake, from settling the matter for good.
        return at(this.#weights, i) * Math.max(1e-4, yes ? 1 - no : no) + 1e-15;
      }),
    );
  }

  chanceOfAny(size: number): number {
    return this.#expected((rate) => 1 - (1 - rate) ** size);
  }

  chanceOfAll(size: number): number {
    return this.#expected((rate) => rate ** size);
  }

  #expected(measure: (rate: number) => number): number {
    return RATES.reduce((sum, rate, i) => sum + at(this.#weights, i) * measure(rate), 0);
  }
}

function normalised(weights: readonly number[]): number[] {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return weights.map((weight) => weight / total);
}
