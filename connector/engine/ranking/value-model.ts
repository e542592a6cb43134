// The method is in docs/embeddings.md.
import { type CellSpace, type Cells, listCells } from "../cell-space.ts";
import { at, getOrCreate, range, sumOf } from "../collections.ts";
import { dot, type Features } from "./features.ts";

/** The pull of the weights towards zero, against one image's loss. */
const PENALTY = 0.7;
/** The squared size of the constant feature, which lets a rare value start out unlikely. */
const CONSTANT = 2;
/** The loss is taken to curve at least this much, which keeps a step from overshooting. */
const LEAST_CURVATURE = 0.1;
/** Smaller steps are not worth their time. */
const LEAST_STEP = 1e-3;

/** What is known of one image, and how far it has moved the weights. */
export interface Lesson {
  readonly row: number;
  /** By value. */
  readonly pull: Float32Array;
  /** The size of that. */
  strength: number;
}

/**
 * For each attribute, a logistic model of its values. An image need only be known to lie in some
 * cells: "not an old woman" teaches both attributes a little. It is fitted by dual coordinate
 * ascent, one image at a time, so that a fit goes on from the last and can stop at any point.
 */
export class ValueModel {
  /** All attributes' slots, end to end. */
  readonly values: number;
  readonly features: Features;
  readonly #space: CellSpace;
  /** By attribute: its first value. One more marks the end. */
  readonly #starts: readonly number[];
  /** By cell, then by attribute. */
  readonly #valuesByCell: Uint16Array;
  readonly #weights: Float32Array[];
  readonly #offsets: Float64Array;
  readonly #cellLists = new Map<Cells, readonly number[]>();
  readonly #vector: Float32Array;
  readonly #chances: Float64Array;
  readonly #targets: Float64Array;
  /** By value, but for each attribute's last: weights on the table's rows, against that last one. */
  #readers: ({ weights: Float32Array; offset: number } | undefined)[] | undefined;

  constructor(space: CellSpace, features: Features) {
    const { axes } = space;
    const { dimensions } = features.table;
    this.#space = space;
    this.features = features;
    this.#starts = range(axes.length + 1).map((axis) =>
      sumOf(axes.slice(0, axis), ({ slots }) => slots.length),
    );
    this.values = at(this.#starts, axes.length);
    this.#valuesByCell = Uint16Array.from(
      range(space.size).flatMap((cell) =>
        axes.map((axis, position) => at(this.#starts, position) + space.slotOf(cell, axis)),
      ),
    );
    this.#weights = range(this.values).map(() => new Float32Array(dimensions));
    this.#offsets = new Float64Array(this.values);
    this.#vector = new Float32Array(dimensions);
    this.#chances = new Float64Array(this.values);
    this.#targets = new Float64Array(this.values);
  }

  /** The multiplications that `predict` takes. */
  get cost(): number {
    return (1 + this.values - this.#space.axes.length) * this.#vector.length;
  }

  /** One step towards fitting this image. A `weight` of 0 unlearns it. Returns the step's size. */
  learn(lesson: Lesson, open: Cells, weight: number): number {
    const { row, pull } = lesson;
    const [vector, chances, targets] = [this.#vector, this.#chances, this.#targets];
    this.features.read(row, vector);
    for (let value = 0; value < this.values; value++)
      chances[value] = dot(at(this.#weights, value), vector) + at(this.#offsets, value);
    this.#toChances();
    this.#spreadOver(open);

    let curvature = LEAST_CURVATURE;
    for (const chance of chances) curvature = Math.max(curvature, 2 * chance * (1 - chance));
    const reach = (dot(vector, vector) + CONSTANT) / PENALTY;
    let moved = 0;
    for (let value = 0; value < this.values; value++) {
      const goal = weight * (at(targets, value) - at(chances, value));
      const step = (goal - at(pull, value)) / (1 + weight * reach * curvature);
      if (Math.abs(step) < LEAST_STEP) continue;
      pull[value] = at(pull, value) + step;
      moved += Math.abs(step);
      const [weights, change] = [at(this.#weights, value), step / PENALTY];
      for (let i = 0; i < vector.length; i++)
        weights[i] = (weights[i] as number) + change * (vector[i] as number);
      this.#offsets[value] = at(this.#offsets, value) + change * CONSTANT;
    }
    lesson.strength = 0;
    for (const one of pull) lesson.strength += Math.abs(one);
    this.#readers = undefined;
    return moved;
  }

  /** Makes this row the one that `chanceOf` speaks of. */
  predict(row: number): void {
    const [vector, chances] = [this.#vector, this.#chances];
    this.#readers ??= this.#makeReaders();
    this.features.table.read(row, vector);
    for (let value = 0; value < this.values; value++) {
      const reader = this.#readers[value];
      chances[value] = reader ? dot(reader.weights, vector) + reader.offset : 0;
    }
    this.#toChances();
  }

  chanceOf(cell: number): number {
    const axes = this.#starts.length - 1;
    let chance = 1;
    for (let axis = 0; axis < axes; axis++)
      chance *= this.#chances[this.#valuesByCell[cell * axes + axis] as number] as number;
    return chance;
  }

  /** From scores, in place. */
  #toChances(): void {
    const chances = this.#chances;
    for (let axis = 1; axis < this.#starts.length; axis++) {
      const [start, end] = [this.#starts[axis - 1] as number, this.#starts[axis] as number];
      let [top, total] = [Number.NEGATIVE_INFINITY, 0];
      for (let value = start; value < end; value++) top = Math.max(top, chances[value] as number);
      for (let value = start; value < end; value++) {
        chances[value] = Math.exp(Math.max(-40, (chances[value] as number) - top));
        total += chances[value] as number;
      }
      for (let value = start; value < end; value++)
        chances[value] = (chances[value] as number) / total;
    }
  }

  /** Each value's chance, given that the image lies in these cells. */
  #spreadOver(open: Cells): void {
    const targets = this.#targets.fill(0);
    const axes = this.#starts.length - 1;
    let total = 0;
    for (const cell of getOrCreate(this.#cellLists, open, () => listCells(open))) {
      const chance = this.chanceOf(cell);
      total += chance;
      for (let axis = 0; axis < axes; axis++) {
        const value = this.#valuesByCell[cell * axes + axis] as number;
        targets[value] = (targets[value] as number) + chance;
      }
    }
    for (let value = 0; value < this.values; value++)
      targets[value] = (targets[value] as number) / total;
  }

  #makeReaders(): ({ weights: Float32Array; offset: number } | undefined)[] {
    return this.#weights.map((own, value) => {
      const last = (this.#starts.find((start) => start > value) ?? 0) - 1;
      if (value === last) return undefined;
      const others = at(this.#weights, last);
      const { weights, offset } = this.features.forTable(
        own.map((weight, i) => weight - (others[i] as number)),
      );
      return { weights, offset: offset + at(this.#offsets, value) - at(this.#offsets, last) };
    });
  }
}
