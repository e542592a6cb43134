import { overlaps } from "../../cell-space.ts";
import type { Cohort } from "../../cohort.ts";
import { getOrCreate } from "../../collections.ts";
import type { Evidence } from "../../evidence.ts";
import type { Rank } from "../../image-order.ts";
import type { Answer, Question } from "../../questions.ts";
import type { Verdicts } from "../../verdicts.ts";
import { Needs } from "../needs.ts";
import type { Proposal, Strategy } from "../strategy.ts";
import { THIN_GRID } from "./agenda.ts";
import { areLabelsCheaper, type Batch, batchesOf, tilesFrom } from "./batches.ts";
import { Planner } from "./planner.ts";
import { type Plan, rankedAmong, type Solution, seatNext, shareSought } from "./plans.ts";
import { pickQuestion } from "./target.ts";

/** Labelers click the matches: sweep for all that is rare at once, then sort the hits. */
export class PickStrategy implements Strategy {
  readonly #evidence: Evidence;
  readonly #needs: Needs;
  readonly #planner: Planner;
  readonly #byCohort = new Map<Cohort, Solution>();
  #needsEdition = -1;

  constructor(evidence: Evidence, verdicts: Verdicts, open: ReadonlySet<Question>) {
    this.#evidence = evidence;
    this.#needs = new Needs(evidence, verdicts);
    this.#planner = new Planner(evidence, open);
  }

  get finished(): boolean {
    return !this.#planner.singles.areWaiting && this.#needs.size === 0;
  }

  observe(question: Question, answer: Answer): void {
    this.#planner.ranking.observe(question, answer);
  }

  isUseful(question: Question): boolean {
    if (this.#planner.singles.vouchesFor(question)) return true;
    const { order, knowledge } = this.#evidence;
    const asked = this.#planner.cellsAsked(question);
    const cohorts = new Set(order.ranksOf(question.images).map((rank) => knowledge.cohortOf(rank)));
    return [...cohorts].some((cohort) =>
      this.#needs.groupsFor(cohort).some((group) => overlaps(group.cells, asked)),
    );
  }

  next(labeler: string | undefined): Proposal | undefined {
    const planner = this.#planner;
    const single = planner.nextSingle(labeler);
    if (single) return single;
    const plans = planner.worthStarting(this.#plans());
    const batches = batchesOf(plans);
    if (batches.length === 0) return undefined;
    const due = planner.agenda.due(batches, labeler);
    const batch = due ?? planner.agenda.best(batches, plans, labeler);
    if (batch.isSingle || (!due && planner.endsSingly(batch, labeler)))
      return planner.startSingles(batch.plans, this.#needs.size, labeler);
    if (!due && this.#isWorthWaiting(batch, plans)) return undefined;
    return this.#propose(batch, plans, labeler);
  }

  /** For the cohorts that need a look and have an image available. */
  #plans(): Plan[] {
    const { solutions } = this.#planner;
    const cohorts = this.#needs.cohorts().filter((cohort) => cohort.available > 0);
    if (solutions.refresh() || this.#needsEdition !== this.#needs.edition) this.#byCohort.clear();
    this.#needsEdition = this.#needs.edition;
    return cohorts.map((cohort) => ({
      ...getOrCreate(this.#byCohort, cohort, () =>
        solutions.of(cohort.belief.open, this.#needs.groupsFor(cohort)),
      ),
      cohorts: [cohort],
      available: cohort.available,
      sweep: 1,
    }));
  }

  #propose(
    batch: Batch,
    plans: readonly Plan[],
    labeler: string | undefined,
  ): Proposal | undefined {
    const evidence = this.#evidence;
    const planner = this.#planner;
    const grid = { tiles: new Map<Rank, Plan>(), room: evidence.settings.gridSize };
    const { tiles } = grid;
    seatNext(evidence, planner.ranking, batch.plans, grid);
    if (tiles.size < grid.room) {
      for (const guest of planner.guestsOf(batch, plans))
        seatNext(evidence, planner.ranking, [guest], grid);
    }
    const isThin = tiles.size < grid.room || tiles.size === 1;
    if (isThin && areLabelsCheaper(tiles.values(), planner.solutions.prices))
      return planner.startSingles(batch.plans, 1, labeler);

    const isTurned = planner.turns(batch, shareSought(tiles.values(), batch.target));
    const shown = [...tiles.keys()];
    const question = {
      ...pickQuestion(evidence.order.idsOf(shown), batch.target, isTurned),
      ...rankedAmong(shown, tiles),
    };
    return planner.issue(batch, { question }, labeler);
  }

  /** In the last few questions, a thin grid would be asked again for the hits still to come. */
  #isWorthWaiting(batch: Batch, plans: readonly Plan[]): boolean {
    const areHitsComing = this.#needs
      .cohorts()
      .some((cohort) => cohort.awaitsAnswers && this.#needs.groupsFor(cohort).length >= 2);
    const seated = [...batch.plans, ...this.#planner.guestsOf(batch, plans)];
    return areHitsComing && tilesFrom(seated) < THIN_GRID * this.#evidence.settings.gridSize;
  }
}
