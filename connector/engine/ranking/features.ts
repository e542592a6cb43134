import type { VectorTable } from "../vector-table.ts";

/** The mean and the spread are taken from at most this many rows. */
const SAMPLE = 2000;

/** Centres a table's rows and evens out their numbers, so that a row's length is about 1. */
export class Features {
  readonly table: VectorTable;
  readonly #mean: Float32Array;
  readonly #scale: Float32Array;
  readonly #rows: number;

  constructor(table: VectorTable) {
    const { dimensions, size } = table;
    const rows = Math.min(SAMPLE, size);
    const vector = new Float32Array(dimensions);
    const sums = new Float64Array(dimensions);
    const squares = new Float64Array(dimensions);
    for (let drawn = 0; drawn < rows; drawn++) {
      table.read(Math.floor((drawn * size) / rows), vector);
      for (let at = 0; at < dimensions; at++) {
        const number = vector[at] as number;
        sums[at] = (sums[at] as number) + number / rows;
        squares[at] = (squares[at] as number) + (number * number) / rows;
      }
    }
    const variances = squares.map((square, at) => Math.max(0, square - (sums[at] ?? 0) ** 2));
    // A number that hardly varies is noise, and must not be blown up.
    const floor = variances.reduce((sum, variance) => sum + variance, 0) / dimensions || 1;
    const length = variances.reduce((sum, variance) => sum + variance / (variance + floor), 0) || 1;
    this.table = table;
    this.#rows = rows;
    this.#mean = Float32Array.from(sums);
    this.#scale = Float32Array.from(variances, (variance) => ((variance + floor) * length) ** -0.5);
  }

  /** The table has grown well past a small sample. */
  get isOutdated(): boolean {
    return 2 * this.#rows <= Math.min(SAMPLE, this.table.size);
  }

  read(row: number, vector: Float32Array): void {
    const mean = this.#mean;
    const scale = this.#scale;
    this.table.read(row, vector);
    for (let at = 0; at < vector.length; at++)
      vector[at] = ((vector[at] as number) - (mean[at] as number)) * (scale[at] as number);
  }

  /** The weights and the offset that give the same sum on a row as the table holds it. */
  forTable(weights: Float32Array): { weights: Float32Array; offset: number } {
    const scaled = weights.map((weight, at) => weight * (this.#scale[at] as number));
    return { weights: scaled, offset: -dot(scaled, this.#mean) };
  }
}

export function dot(a: Float32Array, b: Float32Array): number {
  const { length } = a;
  // Four sums, so that no addition waits for the one before it.
  let first = 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  let at = 0;
  for (; at + 3 < length; at += 4) {
    first += (a[at] as number) * (b[at] as number);
    second += (a[at + 1] as number) * (b[at + 1] as number);
    third += (a[at + 2] as number) * (b[at + 2] as number);
    fourth += (a[at + 3] as number) * (b[at + 3] as number);
  }
  for (; at < length; at++) first += (a[at] as number) * (b[at] as number);
  return first + second + third + fourth;
}
