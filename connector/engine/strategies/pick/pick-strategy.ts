import { overlaps } from "../../cell-space.ts";
import { at, bestOf } from "../../collections.ts";
import type { Evidence } from "../../evidence.ts";
import type { Answer, Question } from "../../questions.ts";
import type { Verdicts } from "../../verdicts.ts";
import { Needs } from "../needs.ts";
import { type Audience, type Proposal, pointQuestion, type Strategy } from "../strategy.ts";
import {
  type Batch,
  batchesOf,
  fullestWithGuests,
  guestsOf,
  partialBatchesOf,
  tilesFrom,
} from "./batches.ts";
import { GridBuilder, type GridSources } from "./grid-builder.ts";
import { Leads } from "./leads.ts";
import { Lookers } from "./lookers.ts";
import { type Plan, Plans } from "./plans.ts";

/** The share of its tiles below which a grid may wait for more. */
const THIN_GRID = 0.5;
/** The share of a grid below which disputed images are looked at one by one. */
const STRAGGLERS = 0.3;
/** With `confidence`, unsorted hits weaken the bound: they may trail the sweep by this share. */
const MOST_LAG = 0.25;
/** …but sorting them early may take only one task in this many. */
const TASKS_PER_EARLY_SORT = 8;

/** Labelers click the matches: sweep for all that is rare at once, then sort the hits. */
export class PickStrategy implements Strategy {
  readonly #evidence: Evidence;
  readonly #needs: Needs;
  readonly #plans: Plans;
  readonly #sources: GridSources;
  #earlySorts = 0;

  constructor(evidence: Evidence, verdicts: Verdicts) {
    this.#evidence = evidence;
    this.#needs = new Needs(evidence, verdicts);
    this.#plans = new Plans(evidence, this.#needs);
    const lookers = evidence.checks && new Lookers(evidence.order);
    this.#sources = { evidence, leads: new Leads(evidence), lookers };
  }

  get finished(): boolean {
    return this.#needs.isEmpty;
  }

  observe(question: Question, answer: Answer, labelers: readonly string[]): void {
    if (question.kind !== "pick" || answer.kind !== "pick") return;
    this.#sources.lookers?.record(question, answer.picked, labelers);
  }

  isUseful(question: Question): boolean {
    const { order, knowledge, space } = this.#evidence;
    const isAboutAll = question.kind === "point" || question.reverse;
    const asked = isAboutAll ? space.all : space.mayFit(question.target);
    const cohorts = new Set(order.ranksOf(question.images).map((rank) => knowledge.cohortOf(rank)));
    return [...cohorts].some((cohort) =>
      this.#needs.groupsFor(cohort).some((group) => overlaps(group.cells, asked)),
    );
  }

  next(audience: Audience): Proposal | undefined {
    const plans = this.#plans.current();
    const suits = (batch: Batch): boolean => this.#suits(batch, audience);
    const batches = batchesOf(plans).filter(suits);
    const partial = (): Batch[] => partialBatchesOf(this.#evidence.space, plans).filter(suits);
    if (batches.length === 0) return undefined;
    const due = this.#laggingBatch(batches) ?? this.#fullBatch(batches);
    const batch = due ?? fullestWithGuests([...batches, ...partial()], plans, this.#gridSize);
    if (!due && this.#isWorthWaiting(batch, plans)) return undefined;
    return this.#propose(batch, plans, audience);
  }

  get #gridSize(): number {
    return this.#evidence.settings.gridSize;
  }

  /** Second looks alone make no grid for the one who took the first. */
  #suits({ target, plans }: Batch, audience: Audience): boolean {
    if (plans.some(({ isSecondLook }) => !isSecondLook)) return true;
    const builder = new GridBuilder(this.#sources, target, audience);
    return plans.some(({ cohort }) => builder.secondLooks([cohort], 1).length > 0);
  }

  #propose(batch: Batch, plans: readonly Plan[], audience: Audience): Proposal | undefined {
    const guests = (): Plan[] => guestsOf(batch, plans).map(({ plan }) => plan);
    const proposal = new GridBuilder(this.#sources, batch.target, audience).build(
      batch.plans,
      guests,
    );
    if (!proposal) return undefined;
    if (this.#evidence.checks) return this.#closeLook(batch, audience) ?? proposal;
    // A grid takes each of its images one bit further; a label takes one image all the way.
    const { images } = proposal.question;
    const rank = at(this.#evidence.order.ranksOf(images), 0);
    const cohort = this.#evidence.knowledge.cohortOf(rank);
    const bitsToGo = plans.find((plan) => plan.cohort === cohort)?.puzzle.uncertainty ?? 0;
    const isLabelCheaper = images.length === 1 || bitsToGo > images.length;
    return isLabelCheaper ? { question: pointQuestion(this.#evidence, rank) } : proposal;
  }

  /**
   * Across several attributes, the last disputes would each take many grids of decoys. Not with
   * `confidence`, whose miss rate is measured in grids alone.
   */
  #closeLook({ target, plans }: Batch, audience: Audience): Proposal | undefined {
    const { space, settings } = this.#evidence;
    if (space.axes.length < 2 || settings.confidence !== undefined) return undefined;
    if (tilesFrom(plans) > STRAGGLERS * this.#gridSize) return undefined;
    const disputed = plans.map(({ cohort }) => cohort).filter(({ belief }) => belief.disputed);
    const [rank] = new GridBuilder(this.#sources, target, audience).secondLooks(disputed, 1);
    if (rank === undefined) return undefined;
    const avoid = this.#sources.lookers?.toAvoid(rank, true, audience.team);
    return { question: pointQuestion(this.#evidence, rank), avoid };
  }

  /** Hits go first: they are what gets a group covered and out of the sweep. */
  #fullBatch(batches: readonly Batch[]): Batch | undefined {
    const full = batches.filter(({ plans }) => tilesFrom(plans) >= this.#gridSize);
    if (this.#evidence.settings.confidence !== undefined) {
      return bestOf(full, (batch) => -this.#progressOf(batch));
    }
    return bestOf(full, ({ plans }) => Math.max(...plans.map(({ promise }) => promise)));
  }

  /** In the last few questions, a thin grid would be asked again for the hits still to come. */
  #isWorthWaiting(batch: Batch, plans: readonly Plan[]): boolean {
    const leastGroups = this.#evidence.checks ? 1 : 2;
    const areHitsComing = this.#needs
      .cohorts()
      .some(
        (cohort) => cohort.awaitsAnswers && this.#needs.groupsFor(cohort).length >= leastGroups,
      );
    const seated = [...batch.plans, ...guestsOf(batch, plans).map(({ plan }) => plan)];
    return areHitsComing && tilesFrom(seated) < THIN_GRID * this.#gridSize;
  }

  #laggingBatch(batches: readonly Batch[]): Batch | undefined {
    const { settings, version, order } = this.#evidence;
    if (settings.confidence === undefined) return undefined;
    if (this.#earlySorts * TASKS_PER_EARLY_SORT >= version) return undefined;
    const sweeping = this.#fullBatch(batches);
    const oldest = bestOf(batches, (batch) => -this.#progressOf(batch));
    if (!sweeping || !oldest) return undefined;
    const lead = this.#progressOf(sweeping);
    const slack =
      MOST_LAG * Math.min(1, lead) + (TASKS_PER_EARLY_SORT * this.#gridSize) / order.size;
    if (lead - this.#progressOf(oldest) <= slack) return undefined;
    this.#earlySorts++;
    return oldest;
  }

  /** Where its first image comes, in sweeps from the start. */
  #progressOf({ plans }: Batch): number {
    const { knowledge, order } = this.#evidence;
    const places = plans.flatMap(({ cohort, sweep }) =>
      cohort
        .first(1, sweep, (rank) => knowledge.isAvailable(rank))
        .map((rank) => sweep - 1 + order.keyOf(rank, sweep)),
    );
    return Math.min(...places);
  }
}
