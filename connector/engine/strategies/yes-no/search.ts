import { type Cells, isWithin, overlaps, type Region } from "../../cell-space.ts";
import type { Cohort } from "../../cohort.ts";
import { bestOf, sumOf } from "../../collections.ts";
import type { Evidence } from "../../evidence.ts";
import { unionOf } from "../../groups.ts";
import type { Rank } from "../../image-order.ts";
import type { AnyQuestion } from "../../questions.ts";
import type { Stratum } from "../../ranking/strata.ts";
import type { YesSet } from "../../yes-sets.ts";
import { anyQuestion } from "../strategy.ts";
import { HOPEFUL, OPEN_MINDED, Rate } from "./rate.ts";

const FIRST_REVERSE_SIZE = 6;
/** A set speaks for the whole pool if a random one would be like it at least this often. */
const TYPICAL = 0.05;
/**
 * Leads that make up this share of the images are hardly richer than the pool. Searching among them
 * can gain little, and if the model is wrong it leaves the members bunched in a few sets.
 */
const MOST_OF_THE_POOL = 0.8;

/** A question, and how many members it is expected to prove. */
interface Option {
  readonly gain: number;
  ask(): AnyQuestion | undefined;
}

/** The adaptive search for one group, or for several as one. */
export class Search {
  readonly cells: Cells;
  readonly rate = new Rate(OPEN_MINDED);
  /** Questions put about the whole pool, answered or not. */
  setsAsked = 0;
  readonly #evidence: Evidence;
  readonly #regions: readonly Region[];
  readonly #leadRate = new Rate(HOPEFUL);
  /** The images that a model takes for members, less those settled since. */
  readonly #leads: Set<Rank>;
  readonly #leadShare: number;

  constructor(evidence: Evidence, regions: readonly Region[], strata: readonly Stratum[]) {
    this.#evidence = evidence;
    this.#regions = regions;
    this.cells = unionOf(regions);
    const predicted = strata.filter(({ cells }) => isWithin(cells, this.cells));
    this.#leads = new Set(predicted.flatMap(({ images }) => images));
    this.#leadShare = this.#leads.size / evidence.order.size;
  }

  get found(): number {
    const sure = this.#cohorts((open) => isWithin(open, this.cells));
    return sumOf(sure, ({ size }) => size) + this.#evidence.yesSets.countWithin(this.cells);
  }

  get needed(): number {
    return Math.max(1, this.#evidence.settings.threshold - this.found);
  }

  /** How many images may or may not be members. */
  get unresolved(): number {
    return sumOf(this.#unresolvedCohorts(), ({ size }) => size);
  }

  observe(ranks: readonly Rank[], yes: boolean, reverse: boolean): void {
    if (ranks.some((rank) => this.#isInOwnSet(rank))) return;
    const areLeads = ranks.every((rank) => this.#leads.has(rank));
    if (areLeads) this.#leadRate.observe(ranks.length, yes, reverse);
    // Where nearly all images are leads, so are the sets drawn at random.
    const isTypical = !areLeads || this.#leadShare ** ranks.length > TYPICAL;
    if (isTypical) this.rate.observe(ranks.length, yes, reverse);
  }

  observeLabel(rank: Rank, place: Cells): void {
    const rate = this.#leads.has(rank) ? this.#leadRate : this.rate;
    rate.observe(1, isWithin(place, this.cells), false);
  }

  /** A whole grid of images that no earlier "yes" touches, to rule them out of all at once. */
  sweep(): AnyQuestion | undefined {
    const { knowledge, yesSets, settings } = this.#evidence;
    const untouched = this.#unresolvedCohorts().filter(
      ({ belief }) =>
        this.#regions.filter(({ cells }) => overlaps(cells, belief.open)).length > 1 ||
        this.#regions.length === 1,
    );
    const touches = ({ cells }: YesSet): boolean =>
      cells === this.cells || overlaps(cells, this.cells);
    const isFresh = (rank: Rank): boolean => !yesSets.holds(rank, touches);
    return this.#question(knowledge.firstOf(untouched, settings.gridSize, isFresh), false);
  }

  next(): AnyQuestion | undefined {
    const { yesSets, knowledge, settings } = this.#evidence;
    const sets = yesSets.within(this.cells).filter((set) => this.#isOwn(set));
    const free = this.unresolved - sumOf(sets, ({ candidates }) => candidates.length);
    const fromPool = (size: number, accepts: (rank: Rank) => boolean): Rank[] =>
      knowledge.firstOf(this.#unresolvedCohorts(), size, accepts);
    const fromLeads = (size: number, accepts: (rank: Rank) => boolean): Rank[] =>
      this.#firstLeads(size, accepts);
    const leads = Math.min(free, this.#leads.size);
    const options = [
      ...this.#options(this.rate, free, fromPool),
      ...this.#options(this.#leadRate, leads, fromLeads),
    ].sort((a, b) => b.gain - a.gain);

    const idle = sets.filter(({ candidates }) =>
      candidates.every((rank) => knowledge.isAvailable(rank)),
    );
    // Splitting is only worth it while the idle sets alone keep the upper bound too high.
    const sure = this.found - yesSets.countWithin(this.cells);
    const floor =
      sure + sets.length - idle.length + sumOf(idle, ({ candidates }) => candidates.length);
    const split = floor >= settings.threshold ? this.#split(idle) : undefined;
    // Images handed back by a split wait until they fill a set.
    const size = this.#setSize(this.rate, free);
    if (split && fromPool(size, (rank) => !this.#isInOwnSet(rank)).length < size) return split;
    for (const option of options) {
      const question = option.ask();
      if (question) return question;
    }
    const isAnythingOpen = this.#unresolvedCohorts().some(({ awaitsAnswers }) => awaitsAnswers);
    return isAnythingOpen ? split : this.#split(idle);
  }

  /** Large enough for a "yes" to be likely, and small enough that the pool lasts to the threshold. */
  #setSize(rate: Rate, pool: number): number {
    const evenOdds = Math.round(Math.LN2 / -Math.log(1 - rate.mean));
    const size = Math.max(1, evenOdds, Math.floor(pool / this.needed));
    return Math.min(this.#evidence.settings.gridSize, size);
  }

  #options(
    rate: Rate,
    pool: number,
    take: (size: number, accepts: (rank: Rank) => boolean) => Rank[],
  ): Option[] {
    if (pool <= 0) return [];
    const { yesSets, settings } = this.#evidence;
    const size = this.#setSize(rate, pool);
    // Reverse sets grow with success, so that trying one costs a single question at worst.
    const most = Math.min(
      pool,
      this.needed,
      settings.gridSize,
      FIRST_REVERSE_SIZE + 4 * this.found,
    );
    const reverseGain = (count: number): number => count * rate.chanceOfAll(count);
    const sizes = [1, 0.7, 0.5, 0.35, 0.25, 0.15, 0.1, 0.06].map((part) => Math.ceil(most * part));
    const reverseSize = bestOf(sizes, reverseGain) ?? 1;
    const isFree = (rank: Rank): boolean => !this.#isInOwnSet(rank);
    const isUnspoilt = (rank: Rank): boolean => !yesSets.holds(rank, () => true);
    const direct = {
      // The whole pool is tried once, or a weak model would never be found out.
      gain: rate === this.rate && this.setsAsked === 0 ? 1 : rate.chanceOfAny(Math.min(size, pool)),
      ask: () => {
        if (rate === this.rate) this.setsAsked++;
        return this.#question(take(size, isFree), false);
      },
    };
    const reverse = {
      gain: reverseGain(reverseSize),
      ask: () => this.#question(take(reverseSize, isUnspoilt), true),
    };
    const isWorthSearching = rate === this.rate || this.#leadShare < MOST_OF_THE_POOL;
    return [...(isWorthSearching ? [direct] : []), ...(reverse.gain > 1 ? [reverse] : [])];
  }

  /** Asks about half of the largest "yes". If that says yes too, the other half is free again. */
  #split(sets: readonly YesSet[]): AnyQuestion | undefined {
    const largest = bestOf(sets, ({ candidates }) => candidates.length)?.candidates ?? [];
    return this.#question(largest.slice(0, Math.floor(largest.length / 2)), false);
  }

  #firstLeads(count: number, accepts: (rank: Rank) => boolean): Rank[] {
    const { knowledge } = this.#evidence;
    const found: Rank[] = [];
    for (const rank of this.#leads) {
      if (found.length === count) break;
      const isSpent =
        !this.#isUnresolved(knowledge.cohortOf(rank).belief.open) || this.#isInOwnSet(rank);
      if (isSpent) this.#leads.delete(rank);
      else if (knowledge.isAvailable(rank) && accepts(rank)) found.push(rank);
    }
    return found;
  }

  #question(ranks: readonly Rank[], reverse: boolean): AnyQuestion | undefined {
    const target = this.#regions.map(({ pattern }) => pattern);
    return ranks.length === 0 ? undefined : anyQuestion(this.#evidence, ranks, target, reverse);
  }

  #isInOwnSet(rank: Rank): boolean {
    return this.#evidence.yesSets.holds(rank, (set) => this.#isOwn(set));
  }

  /** A "yes" about only part of the target is not ours: asking about half of it would not shrink it. */
  #isOwn(set: YesSet): boolean {
    const { knowledge } = this.#evidence;
    if (set.cells === this.cells) return true;
    const rest = this.cells ^ set.cells;
    return (
      isWithin(set.cells, this.cells) &&
      set.candidates.every((rank) => !overlaps(knowledge.cohortOf(rank).belief.open, rest))
    );
  }

  #isUnresolved(open: Cells): boolean {
    return overlaps(open, this.cells) && !isWithin(open, this.cells);
  }

  #unresolvedCohorts(): Cohort[] {
    return this.#cohorts((open) => this.#isUnresolved(open));
  }

  #cohorts(test: (open: Cells) => boolean): Cohort[] {
    return [...this.#evidence.knowledge.cohorts].filter(({ belief }) => test(belief.open));
  }
}
