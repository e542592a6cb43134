import { getOrCreate } from "../engine/collections.ts";
import type { KeyIndex } from "../engine/key-index.ts";
import type { Labels } from "../engine/questions.ts";
import type { Prediction } from "../engine/settings.ts";

/** Predictions by image, kept in columns. As objects in a Map, a million would take 200 MB. */
export class PredictionTable implements ReadonlyMap<string, Prediction> {
  size = 0;
  readonly #images: readonly string[];
  readonly #index: KeyIndex;
  readonly #values: (Labels | undefined)[];
  /** By attribute. NaN is no score. */
  readonly #scores = new Map<string, Float64Array>();

  constructor(images: readonly string[], index: KeyIndex) {
    this.#images = images;
    this.#index = index;
    this.#values = new Array(images.length);
  }

  /** Positions are those of `images`. */
  at(position: number): Prediction | undefined {
    const values = this.#values[position];
    if (!values) return undefined;
    let scores: Record<string, number> | undefined;
    for (const [name, column] of this.#scores) {
      const score = column[position] ?? Number.NaN;
      if (Number.isNaN(score)) continue;
      scores ??= {};
      scores[name] = score;
    }
    return scores ? { values, scores } : { values };
  }

  put(position: number, { values, scores = {} }: Prediction): void {
    if (!this.#values[position]) this.size++;
    else for (const column of this.#scores.values()) column[position] = Number.NaN;
    this.#values[position] = values;
    const create = (): Float64Array => new Float64Array(this.#images.length).fill(Number.NaN);
    for (const name in scores) {
      getOrCreate(this.#scores, name, create)[position] = scores[name] ?? Number.NaN;
    }
  }

  get(image: string): Prediction | undefined {
    const position = this.#index.find(image);
    return typeof position === "number" ? this.at(position) : undefined;
  }

  has(image: string): boolean {
    return this.get(image) !== undefined;
  }

  *entries(): MapIterator<[string, Prediction]> {
    for (const [position, image] of this.#images.entries()) {
      const prediction = this.at(position);
      if (prediction) yield [image, prediction];
    }
  }

  *keys(): MapIterator<string> {
    for (const [image] of this) yield image;
  }

  *values(): MapIterator<Prediction> {
    for (const [, prediction] of this) yield prediction;
  }

  forEach(visit: (prediction: Prediction, image: string, table: this) => void): void {
    for (const [image, prediction] of this) visit(prediction, image, this);
  }

  [Symbol.iterator](): MapIterator<[string, Prediction]> {
    return this.entries();
  }
}
