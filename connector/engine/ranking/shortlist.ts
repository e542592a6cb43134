import type { VectorTable } from "../vector-table.ts";

/** The best rows by their last scores are scored again, this many at a time, before any is taken. */
const RESCORED = 200;
const MOST_ROUNDS = 4;
/** A row that scored under this share of those is scored again only once in so many passes. */
const HOPELESS = 0.5;
const PASSES_FOR_HOPELESS = 5;
const UNSCORED = -1;
const GONE = -2;

/** Says how promising a row is, from 0 up. */
export type Scorer = (row: number) => number;

/** Undefined for a row that need never be looked at again. */
export type IsFree = (row: number) => boolean | undefined;

/**
 * The most promising rows of a table. After a change of the model, only a part of a large table is
 * scored again: the rows in turn, and those that did best before.
 */
export class Shortlist {
  readonly #table: VectorTable;
  #scores = new Float32Array(0);
  /** By row: the edition of the scorer that gave its score. */
  #editions = new Uint32Array(0);
  #edition = 1;
  #rows = 0;
  /** Rows from here on have never been scored. */
  #reached = 0;
  #next = 0;
  /** The lowest score among the best. */
  #cut = 0;

  constructor(table: VectorTable) {
    this.#table = table;
  }

  get isComplete(): boolean {
    return this.#reached === this.#table.size;
  }

  scoreOf(row: number): number {
    return this.#scores[row] ?? 0;
  }

  /** The scorer has changed. */
  outdate(): void {
    this.#edition++;
  }

  /** Scores the new rows, and goes over this share of the others, but scores `most` at the most. */
  scan(share: number, most: number, score: Scorer): void {
    this.#grow();
    const rows = this.#rows;
    const hopeless = HOPELESS * this.#cut;
    let left = most;
    for (; this.#reached < rows && left > 0; left--) this.#rescore(this.#reached++, score);
    for (let due = Math.min(1, share) * rows; due > 0 && left > 0; due--) {
      const [row, pass] = [this.#next % rows, Math.floor(this.#next++ / rows)];
      const last = this.#scores[row] as number;
      if (last === GONE || (last < hopeless && (row + pass) % PASSES_FOR_HOPELESS !== 0)) continue;
      this.#rescore(row, score);
      left--;
    }
  }

  /** The best first. */
  best(count: number, score: Scorer, isFree: IsFree): number[] {
    const scores = this.#scores;
    const isFresh = (row: number): boolean => this.#editions[row] === this.#edition;
    for (let round = 1; ; round++) {
      const top = this.#top(count + RESCORED, isFree);
      this.#cut = scores[top.at(-1) ?? 0] ?? 0;
      if (top.slice(0, count).every(isFresh)) return top.slice(0, count);
      for (const row of top) this.#rescore(row, score);
      if (round === MOST_ROUNDS) return this.#sorted(top).slice(0, count);
    }
  }

  #top(count: number, isFree: IsFree): number[] {
    const scores = this.#scores;
    let top: number[] = [];
    let floor = UNSCORED;
    for (let row = 0; row < this.#reached; row++) {
      if ((scores[row] as number) <= floor) continue;
      const free = isFree(row);
      if (free === undefined) scores[row] = GONE;
      if (!free || top.push(row) < 2 * count) continue;
      top = this.#sorted(top).slice(0, count);
      floor = scores[top[count - 1] as number] as number;
    }
    return this.#sorted(top).slice(0, count);
  }

  #sorted(rows: number[]): number[] {
    const scores = this.#scores;
    return rows.sort((a, b) => (scores[b] as number) - (scores[a] as number));
  }

  #rescore(row: number, score: Scorer): void {
    if (this.#editions[row] === this.#edition) return;
    this.#scores[row] = score(row);
    this.#editions[row] = this.#edition;
  }

  #grow(): void {
    this.#rows = this.#table.size;
    if (this.#rows <= this.#scores.length) return;
    const room = Math.max(this.#rows, 2 * this.#scores.length);
    const [scores, editions] = [new Float32Array(room).fill(UNSCORED), new Uint32Array(room)];
    scores.set(this.#scores);
    editions.set(this.#editions);
    [this.#scores, this.#editions] = [scores, editions];
  }
}
