import { type Cells, isWithin, overlaps } from "../cell-space.ts";
import { at, getOrCreate } from "../collections.ts";
import type { Evidence } from "../evidence.ts";
import type { Rank } from "../image-order.ts";
import { createRandom, type Random, randomBelow } from "../random.ts";
import type { Stratum } from "./strata.ts";
import type { Lesson, ValueModel } from "./value-model.ts";

/** Of images of which the same is known, this many are learned, besides those that were ranked. */
const MOST_ALIKE = 1000;
/** Of images of which the same is predicted, the surest are learned, each at this weight. */
const PREDICTED = { most: 100, weight: 0.2 };
/** Lessons that pull this hard shape the model, and are gone over first. */
const STRONG_PULL = 0.1;
const ROUNDS = 6;

interface Source {
  readonly image: string;
  readonly rank?: Rank | undefined;
  /** For as long as nobody has looked: an example's values, or a prediction. */
  readonly given?: { readonly cells: Cells; readonly weight: number } | undefined;
}

/** What the model learns from: examples, predictions, trusted labels and answers. */
export class Lessons {
  readonly #evidence: Evidence;
  readonly #model: ValueModel;
  readonly #random: Random;
  readonly #lessons: (Lesson & Source)[] = [];
  readonly #byRow = new Map<number, Lesson & Source>();
  readonly #alike = new Map<Cells, number>();
  readonly #kinds = new Set<Cells>();
  /** The cells that share a value with some image that has been learned. */
  #sighted: Cells = 0n;
  #waiting: Source[];
  /** Those that had no vector when the table had this many rows. */
  #unready: { rows: number; sources: Source[] } = { rows: 0, sources: [] };

  constructor(evidence: Evidence, model: ValueModel, strata: readonly Stratum[]) {
    const { examples, knowledge, order, leads, space, settings } = evidence;
    this.#evidence = evidence;
    this.#model = model;
    this.#random = createRandom(settings.seed, "lessons");
    this.#waiting = [
      ...[...examples].map(([image, cells]) => ({ image, given: { cells, weight: 1 } })),
      ...strata
        .filter(({ cells }) => cells !== space.all)
        .flatMap(({ cells, images }) =>
          images.slice(0, PREDICTED.most).map((rank) => ({
            image: order.idOf(rank),
            rank,
            given: { cells, weight: PREDICTED.weight },
          })),
        ),
    ];
    for (const cohort of knowledge.cohorts)
      if (cohort !== knowledge.unseen) for (const rank of cohort.ranks()) this.add(rank);
    for (const rank of leads.detoured.keys()) this.add(rank);
  }

  /** More has come to be known of this image. */
  add(rank: Rank): void {
    const { order, leads } = this.#evidence;
    const cells = this.#seenAs(rank);
    if (cells === undefined) return;
    const alike = getOrCreate(this.#alike, cells, () => 0);
    if (alike >= MOST_ALIKE && !leads.wasRanked(rank)) return;
    this.#alike.set(cells, alike + 1);
    this.#waiting.push({ image: order.idOf(rank), rank });
  }

  /** The model has had something to go by, besides images that are not wanted. */
  haveSighted(wanted: Cells): boolean {
    return overlaps(this.#sighted, wanted);
  }

  /**
   * Takes in what is new, in about `steps` steps. Returns how much of the model that has changed,
   * from 0 to 1.
   */
  teach(steps: number): number {
    const fresh = this.#admit(Math.ceil(steps / 2));
    if (fresh.length === 0) return 0;
    let moved = 0;
    for (const lesson of fresh) moved += this.#step(lesson);
    const all = this.#lessons;
    const strong = all.filter(({ strength }) => strength >= STRONG_PULL);
    const news = Math.min(1, moved / (1 + strong.length));
    const draw = (from: readonly (Lesson & Source)[]): void => {
      if (from.length > 0) this.#step(at(from, randomBelow(from.length, this.#random)));
    };
    const draws = Math.min(steps, ROUNDS * all.length, 10 * fresh.length + 5 * news * steps);
    for (let drawn = 0; drawn < draws; drawn++) draw([all, strong, all, fresh][drawn % 4] ?? all);
    return news;
  }

  #admit(most: number): (Lesson & Source)[] {
    const { table } = this.#model.features;
    if (this.#unready.rows < table.size) {
      this.#waiting = [...this.#unready.sources, ...this.#waiting];
      this.#unready = { rows: table.size, sources: [] };
    }
    const fresh: (Lesson & Source)[] = [];
    while (fresh.length < most) {
      // Drawn at random, since a model that meets one kind of image after another swings.
      const drawn = randomBelow(this.#waiting.length, this.#random);
      const [source, last] = [this.#waiting[drawn], this.#waiting.pop()];
      if (!source || !last) break;
      if (drawn < this.#waiting.length) this.#waiting[drawn] = last;
      const row = table.rowOf(source.image);
      if (row === undefined) this.#unready.sources.push(source);
      else fresh.push(getOrCreate(this.#byRow, row, () => this.#begin(source, row)));
    }
    return fresh;
  }

  #begin({ image, rank, given }: Source, row: number): Lesson & Source {
    const lesson = {
      image,
      rank,
      given,
      row,
      pull: new Float32Array(this.#model.values),
      strength: 0,
    };
    this.#lessons.push(lesson);
    return lesson;
  }

  #step(lesson: Lesson & Source): number {
    const { space } = this.#evidence;
    const seen = lesson.rank === undefined ? undefined : this.#seenAs(lesson.rank);
    const cells = seen ?? lesson.given?.cells;
    if (cells === undefined) return this.#model.learn(lesson, space.all, 0);
    if (!this.#kinds.has(cells)) this.#sight(cells);
    return this.#model.learn(lesson, cells, seen === undefined ? (lesson.given?.weight ?? 0) : 1);
  }

  #sight(cells: Cells): void {
    const { space } = this.#evidence;
    this.#kinds.add(cells);
    if (space.hasValue(cells)) this.#sighted |= cells;
    for (const { slots } of space.axes)
      this.#sighted |= slots.slice(0, -1).find((slot) => isWithin(cells, slot)) ?? 0n;
  }

  #seenAs(rank: Rank): Cells | undefined {
    const cells = this.#evidence.seenAs(rank);
    return cells === 0n || cells === this.#evidence.space.all ? undefined : cells;
  }
}
