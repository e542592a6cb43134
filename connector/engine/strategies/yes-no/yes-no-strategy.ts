import { type Cells, overlaps, type Region } from "../../cell-space.ts";
import { Membership } from "../../cohort.ts";
import { chunks, getOrCreate } from "../../collections.ts";
import type { Evidence } from "../../evidence.ts";
import { foldSiblings, type Group, narrowest, unionOf } from "../../groups.ts";
import { type Answer, MAX_ALTERNATIVES, type Question } from "../../questions.ts";
import { type Stratum, stratify } from "../../ranking/strata.ts";
import type { Verdicts } from "../../verdicts.ts";
import { type Proposal, pointQuestion, type Strategy } from "../strategy.ts";
import { Search } from "./search.ts";

/** With several groups, this many labels come first: they show a majority, if there is one. */
const FIRST_LABELS = 8;
/** Sets asked about each group alone, before it can be taken for rare. */
const PROBES = 2;
/** A group is common when a full grid holds one of its members at least this often. */
const COMMON = 0.6;

/** Only the paper's kinds of question, each chosen in the light of the answers so far. */
export class YesNoStrategy implements Strategy {
  readonly #evidence: Evidence;
  readonly #verdicts: Verdicts;
  readonly #strata: readonly Stratum[];
  readonly #searches = new Map<Cells, Search>();
  /** Point questions put, answered or not. */
  #labels = 0;

  constructor(evidence: Evidence, verdicts: Verdicts) {
    this.#evidence = evidence;
    this.#verdicts = verdicts;
    this.#strata = stratify(evidence);
  }

  get finished(): boolean {
    return this.#verdicts.undecided().length === 0;
  }

  observe(question: Question, answer: Answer): void {
    const { order, space, groups } = this.#evidence;
    const ranks = order.ranksOf(question.images);
    if (question.kind === "any" && answer.kind === "any") {
      const cells = space.mustFit(question.target);
      const group = groups.find((candidate) => candidate.cells === cells);
      const search = group ? this.#searchFor([group]) : this.#searches.get(cells);
      search?.observe(ranks, answer.yes, question.reverse);
    } else if (answer.kind === "point") {
      const place = space.labelledAs(answer.values);
      for (const group of narrowest(this.#verdicts.undecided())) {
        for (const rank of ranks) this.#searchFor([group]).observeLabel(rank, place);
      }
    }
  }

  isUseful(question: Question): boolean {
    const { order, knowledge, space } = this.#evidence;
    const asked = question.kind === "point" ? space.all : space.mayFit(question.target);
    const groups = this.#verdicts.undecided().filter(({ cells }) => overlaps(cells, asked));
    return order
      .ranksOf(question.images)
      .some((rank) =>
        groups.some(
          (group) => knowledge.cohortOf(rank).membershipIn(group) === Membership.possible,
        ),
      );
  }

  next(): Proposal | undefined {
    for (const question of this.#candidates(narrowest(this.#verdicts.undecided()))) {
      if (question && this.isUseful(question)) return { question };
    }
    return undefined;
  }

  /** From the most to the least worthwhile. A later one is wanted when the earlier are all open. */
  *#candidates(groups: readonly Group[]): Iterable<Question | undefined> {
    const { gridSize } = this.#evidence.settings;
    if (groups.length > 1 && this.#areLabelsCheaper(groups)) yield this.#label(groups);
    const rare: Group[] = [];
    for (const group of groups) {
      const search = this.#searchFor([group]);
      if (search.setsAsked < PROBES || search.rate.chanceOfAny(gridSize) >= COMMON)
        yield search.next();
      else rare.push(group);
    }
    yield* this.#together(rare);
    for (const group of rare) yield this.#searchFor([group]).next();
  }

  *#together(rare: readonly Group[]): Iterable<Question | undefined> {
    const { space, settings } = this.#evidence;
    for (const regions of chunks(foldSiblings(space, rare), MAX_ALTERNATIVES)) {
      const served = rare.filter(({ cells }) => overlaps(cells, unionOf(regions))).length;
      if (served < 2) continue;
      const search = this.#searchFor(regions);
      // Each "no" saves a question for every group served.
      if (served * (1 - search.rate.chanceOfAny(settings.gridSize)) > 1) yield search.sweep();
      // While they are too few even together, one proof does for all.
      const isOpen = search.found < settings.threshold && search.unresolved > 0;
      if (isOpen && search.rate.mean * search.unresolved < 2 * settings.threshold)
        yield search.next();
    }
  }

  #searchFor(regions: readonly Region[]): Search {
    const create = (): Search => new Search(this.#evidence, regions, this.#strata);
    return getOrCreate(this.#searches, unionOf(regions), create);
  }

  /** A label serves every group at once, so with many groups it can beat a search for each. */
  #areLabelsCheaper(groups: readonly Group[]): boolean {
    const { knowledge, settings } = this.#evidence;
    const { gridSize, threshold } = settings;
    if (this.#labels < Math.min(FIRST_LABELS, threshold)) return true;
    const costs = groups.map((group) => {
      const { rate } = this.#searchFor([group]);
      const sure = knowledge.count(group, Membership.sure);
      const pool = knowledge.count(group, Membership.possible) - sure;
      const needed = Math.max(
        1,
        threshold - sure - this.#evidence.yesSets.countWithin(group.cells),
      );
      const members = rate.mean * pool;
      // Near the threshold each member must be tracked down; well above it, one "yes" proves one.
      const halvings = Math.log2(1 + Math.min(gridSize, 1 / rate.mean));
      const tracking = Math.min(members, needed) * halvings * Math.min(1, needed / members) ** 2;
      const byLabels = Math.min(pool, needed / rate.mean);
      const bySets =
        Math.max(byLabels / gridSize, Math.min(needed, members) * (1 - rate.mean)) + tracking;
      return { byLabels, bySets: Math.min(byLabels, bySets) };
    });
    let bySets = 0;
    return costs
      .sort((a, b) => a.byLabels - b.byLabels)
      .some((cost) => {
        bySets += cost.bySets;
        return bySets > cost.byLabels;
      });
  }

  #label(groups: readonly Group[]): Question | undefined {
    const { knowledge, yesSets } = this.#evidence;
    const cohorts = [...knowledge.cohorts].filter((cohort) =>
      groups.some((group) => cohort.membershipIn(group) === Membership.possible),
    );
    const [rank] = knowledge.firstOf(cohorts, 1, (free) => !yesSets.holds(free, () => true));
    this.#labels++;
    return rank === undefined ? undefined : pointQuestion(this.#evidence, rank);
  }
}
