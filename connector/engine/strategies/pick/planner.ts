import type { Cells } from "../../cell-space.ts";
import type { Evidence } from "../../evidence.ts";
import type { Rank } from "../../image-order.ts";
import type { Question } from "../../questions.ts";
import { Ranking } from "../../ranking/ranking.ts";
import { askedCells, type Proposal, pointQuestion } from "../strategy.ts";
import { Agenda } from "./agenda.ts";
import { type Batch, guestsOf, SINGLES } from "./batches.ts";
import { type Plan, Solutions, seatNext } from "./plans.ts";
import { Runs } from "./runs.ts";
import { Singles } from "./singles.ts";

/** A question is turned round only once its matches are this far past half. */
const TURNING_MARGIN = 0.05;

/** What `pick` does the same way with checks and without. */
export class Planner {
  readonly solutions: Solutions;
  readonly ranking: Ranking;
  readonly agenda: Agenda;
  readonly singles: Singles;
  readonly #evidence: Evidence;
  readonly #runs: Runs;
  /** For each question that was ever turned: whether it was last time. */
  readonly #turned = new Map<Cells, boolean>();

  #labels = 0;

  constructor(evidence: Evidence, open: ReadonlySet<Question>) {
    this.#evidence = evidence;
    this.#runs = new Runs(evidence);
    this.ranking = new Ranking(evidence, open);
    this.solutions = new Solutions(evidence, this.ranking);
    this.agenda = new Agenda(evidence, this.solutions.prices, this.#runs);
    this.singles = new Singles(evidence);
  }

  /** Leaves out a search that the grids in hand will likely make needless. */
  worthStarting(plans: readonly Plan[]): Plan[] {
    const { unseen } = this.#evidence.knowledge;
    return plans.filter(
      ({ cohorts, posterior }) =>
        !(cohorts.includes(unseen) && this.ranking.isAboutToFill(posterior.groups)),
    );
  }

  guestsOf(batch: Batch, plans: readonly Plan[]): Plan[] {
    return guestsOf(batch, plans, this.solutions.prices).map(({ plan }) => plan);
  }

  /** Whether a grid is asked by its exceptions, given the share of it that is sought. */
  turns({ key }: Batch, share: number): boolean {
    const isTurned = share > 0.5 + (this.#turned.get(key) ? -TURNING_MARGIN : TURNING_MARGIN);
    if (isTurned || this.#turned.has(key)) this.#turned.set(key, isTurned);
    return isTurned;
  }

  /** The cells about which a question was asked: a turned one names those that are not wanted. */
  cellsAsked(question: Question): Cells {
    const { space } = this.#evidence;
    const named = askedCells(space, question);
    return this.#turned.has(space.all ^ named) ? space.all : named;
  }

  /** Where most images were labeled singly, leftovers are too: they would make no runs of grids. */
  endsSingly(batch: Batch, labeler: string | undefined): boolean {
    const { hasManyGroups, order, knowledge } = this.#evidence;
    const isMostlySingle = 2 * this.#labels > order.size - knowledge.unseen.size;
    return hasManyGroups && isMostlySingle && this.#runs.lengthOf(batch, labeler) === 0;
  }

  /** For someone who is labeling single images: the next that is lined up. */
  nextSingle(labeler: string | undefined): Proposal | undefined {
    if (this.#runs.lengthOf(SINGLES, labeler) === 0) return undefined;
    // Counted as they come, or the plan after the last of them would keep its labeler waiting.
    const { checks, knowledge } = this.#evidence;
    checks?.census.catchUp();
    knowledge.catchUp();
    return this.#single(this.singles.take(), labeler);
  }

  /** Lines up these plans' next images, and gives the first. */
  startSingles(
    plans: readonly Plan[],
    openGroups: number,
    labeler: string | undefined,
  ): Proposal | undefined {
    const line = { tiles: new Map<Rank, Plan>(), room: this.singles.roomFor(openGroups) };
    seatNext(this.#evidence, this.ranking, plans, line);
    this.singles.lineUp(line.tiles);
    return this.#single(this.singles.take(), labeler);
  }

  /** To be called with each grid that is handed out. */
  issue(batch: Batch, proposal: Proposal, labeler: string | undefined): Proposal {
    this.solutions.noteAsked(batch.target);
    return this.#issue(batch, proposal, labeler);
  }

  #single(rank: Rank | undefined, labeler: string | undefined): Proposal | undefined {
    if (rank === undefined) return undefined;
    this.#labels++;
    const plain = pointQuestion(this.#evidence, rank);
    const question = this.singles.isRanked(rank) ? { ...plain, ranked: [0] as const } : plain;
    return this.#issue(SINGLES, { question }, labeler);
  }

  #issue(
    batch: Pick<Batch, "key">,
    { question, avoid = [] }: Proposal,
    labeler: string | undefined,
  ): Proposal {
    this.#runs.note(batch, labeler);
    return { question, avoid: [...avoid, ...this.#runs.busyElsewhere(labeler)] };
  }
}
