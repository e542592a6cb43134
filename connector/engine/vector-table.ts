import { UserError } from "../errors.ts";
import { KeyIndex } from "./key-index.ts";

const ROWS_PER_BLOCK = 4096;
const LEVELS = 127;

/**
 * Images' embeddings, at one byte a number. They decide what is shown first, never what counts.
 * Rows may be added while an audit runs.
 */
export class VectorTable {
  #dimensions: number;
  readonly #images: string[] = [];
  readonly #index = new KeyIndex((row) => this.imageAt(row));
  readonly #blocks: { readonly levels: Int8Array; readonly steps: Float32Array }[] = [];
  /** The first row, taken from every row, so that no precision goes to what all have in common. */
  #origin: Float32Array | undefined;

  /** Left out: the first row decides. */
  constructor(dimensions = 0) {
    this.#dimensions = dimensions;
  }

  get dimensions(): number {
    return this.#dimensions;
  }

  get size(): number {
    return this.#images.length;
  }

  /** False, and nothing is added, if the image has a row already or a number is not finite. */
  add(image: string, vector: ArrayLike<number>): boolean {
    this.#dimensions ||= vector.length;
    const { dimensions, size: row } = this;
    if (vector.length !== dimensions) {
      throw new UserError(
        "invalid-embeddings",
        `An embedding has ${vector.length} numbers, where the others have ${dimensions}.`,
        "Compute them all with one model.",
      );
    }
    const origin = this.#origin ?? Float32Array.from(vector);
    let largest = 0;
    for (let at = 0; at < dimensions; at++) {
      largest = Math.max(largest, Math.abs((vector[at] as number) - (origin[at] as number)));
    }
    if (!Number.isFinite(Math.fround(largest)) || this.rowOf(image) !== undefined) return false;
    this.#origin = origin;
    this.#images.push(image);
    this.#index.add(image, row);

    const { levels, steps } = this.#blockOf(row);
    const start = (row % ROWS_PER_BLOCK) * dimensions;
    const scale = largest > 0 ? LEVELS / largest : 0;
    steps[row % ROWS_PER_BLOCK] = largest / LEVELS;
    for (let at = 0; at < dimensions; at++) {
      levels[start + at] = Math.round(((vector[at] as number) - (origin[at] as number)) * scale);
    }
    return true;
  }

  imageAt(row: number): string {
    return this.#images[row] ?? "";
  }

  rowOf(image: string): number | undefined {
    const row = this.#index.find(image);
    return row === "ambiguous" ? undefined : row;
  }

  /** Writes the row, less the first row, into `vector`. */
  read(row: number, vector: Float32Array): void {
    const { dimensions } = this;
    const { levels, steps } = this.#blockOf(row);
    const start = (row % ROWS_PER_BLOCK) * dimensions;
    const step = steps[row % ROWS_PER_BLOCK] as number;
    for (let at = 0; at < dimensions; at++) vector[at] = (levels[start + at] as number) * step;
  }

  #blockOf(row: number): { readonly levels: Int8Array; readonly steps: Float32Array } {
    const block = Math.floor(row / ROWS_PER_BLOCK);
    this.#blocks[block] ??= {
      levels: new Int8Array(ROWS_PER_BLOCK * this.dimensions),
      steps: new Float32Array(ROWS_PER_BLOCK),
    };
    return this.#blocks[block];
  }
}
