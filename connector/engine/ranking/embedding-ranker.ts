// The method is in docs/embeddings.md.
import { type Cells, listCells } from "../cell-space.ts";
import { at } from "../collections.ts";
import type { Evidence } from "../evidence.ts";
import type { Rank } from "../image-order.ts";
import type { VectorTable } from "../vector-table.ts";
import { Features } from "./features.ts";
import { Lessons } from "./lessons.ts";
import type { RankedImage } from "./ranked-image.ts";
import { type IsFree, Shortlist } from "./shortlist.ts";
import type { Stratum } from "./strata.ts";
import { ValueModel } from "./value-model.ts";

/** The most multiplications spent on one task, so that nobody waits however large the table is. */
const WORK = { learning: 8e6, scanning: 80e6 };
/** The whole table is scored again each time this share of the model has changed. */
const NEWS_PER_SCAN = 0.15;
const LEAST_NEWS = 0.02;
/** A grid shows a subject once, so this many times as many images are looked through. */
const LISTED_PER_SUBJECT = 30;
/** Fewer rows than this say nothing of how vectors vary. */
const FEWEST_ROWS = 8;

interface Fit {
  readonly model: ValueModel;
  readonly lessons: Lessons;
  readonly shortlist: Shortlist;
}

/** Learns from every answer what the wanted images look like, and lists the likeliest. */
export class EmbeddingRanker {
  readonly #evidence: Evidence;
  readonly #table: VectorTable;
  readonly #strata: readonly Stratum[];
  readonly #answered: Rank[] = [];
  #fit: Fit | undefined;
  #version = -1;
  #news = 0;
  #wish: { wanted: Cells; cells: readonly number[] } = { wanted: 0n, cells: [] };

  constructor(evidence: Evidence, table: VectorTable, strata: readonly Stratum[]) {
    this.#evidence = evidence;
    this.#table = table;
    this.#strata = strata;
  }

  get hasVectors(): boolean {
    return this.#table.size >= FEWEST_ROWS;
  }

  /** An answer about this image is coming in. */
  note(rank: Rank): void {
    if (this.#fit) this.#answered.push(rank);
  }

  /** Unseen images, the likeliest first. None until a wanted image has been sighted. */
  take(count: number, wanted: Cells): RankedImage[] {
    const fit = this.#refit(wanted);
    if (!fit) return [];
    const { subjects } = this.#evidence;
    const listed = subjects ? LISTED_PER_SUBJECT * count : count;
    const images = fit.shortlist.best(listed, this.#score, this.#isFree).flatMap((row) => {
      const rank = this.#rankOf(row);
      return rank === undefined ? [] : { rank, promise: fit.shortlist.scoreOf(row) };
    });
    return subjects?.firstOfEach(images, ({ rank }) => rank).slice(0, count) ?? images;
  }

  /** By cell: its expected share of these images. Undefined while there is no model to say. */
  sharesAmong(ranks: readonly Rank[]): Float64Array | undefined {
    const { order, space } = this.#evidence;
    const rows = ranks.flatMap((rank) => this.#table.rowOf(order.idOf(rank)) ?? []);
    const model = this.#fit?.model;
    if (!model || rows.length === 0) return undefined;
    const shares = new Float64Array(space.size);
    for (const row of rows) {
      model.predict(row);
      for (let cell = 0; cell < space.size; cell++)
        shares[cell] = at(shares, cell) + model.chanceOf(cell) / rows.length;
    }
    return shares;
  }

  #refit(wanted: Cells): Fit | undefined {
    const { version, space } = this.#evidence;
    const table = this.#table;
    if (!this.hasVectors) return undefined;
    if (!this.#fit || this.#fit.model.features.isOutdated) {
      const model = new ValueModel(space, new Features(table));
      const lessons = new Lessons(this.#evidence, model, this.#strata);
      this.#fit = { model, lessons, shortlist: new Shortlist(table) };
      this.#version = -1;
    }
    const { model, lessons, shortlist } = this.#fit;
    for (const rank of this.#answered.splice(0)) lessons.add(rank);
    if (wanted !== this.#wish.wanted) {
      this.#wish = { wanted, cells: listCells(wanted) };
      shortlist.outdate();
    }
    const isNew = version !== this.#version || !shortlist.isComplete;
    this.#version = version;
    const cost = model.cost + this.#wish.cells.length * space.axes.length;
    const news = isNew ? lessons.teach(Math.ceil(WORK.learning / model.cost)) : 0;
    if (!lessons.haveSighted(wanted)) return undefined;
    this.#news += news;
    const share = this.#news < LEAST_NEWS ? 0 : this.#news / NEWS_PER_SCAN;
    if (share > 0) {
      this.#news = 0;
      shortlist.outdate();
    }
    shortlist.scan(share, Math.ceil(WORK.scanning / cost), this.#score);
    return this.#fit;
  }

  readonly #score = (row: number): number => {
    const model = this.#fit?.model;
    if (!model) return 0;
    model.predict(row);
    let score = 0;
    for (const cell of this.#wish.cells) score += model.chanceOf(cell);
    return score;
  };

  #rankOf(row: number): Rank | undefined {
    return this.#evidence.order.rankOf(this.#table.imageAt(row));
  }

  readonly #isFree: IsFree = (row) => {
    const rank = this.#rankOf(row);
    const evidence = this.#evidence;
    if (rank === undefined || !evidence.isUntouched(rank) || evidence.leads.isRepeat(rank))
      return undefined;
    return evidence.knowledge.isAvailable(rank);
  };
}
