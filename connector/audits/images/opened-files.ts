import { KeyIndex } from "../../engine/key-index.ts";
import type { ImageNote } from "../../store/image-store.ts";

export type FileRecord = Extract<ImageNote, { digest: string }>;

/** Records by image, in the order they were opened. A Map would take seconds to load a million. */
export class OpenedFiles {
  readonly #records: FileRecord[] = [];
  readonly #index: KeyIndex;
  /** The index cannot forget, so these overrule it. Undefined: deleted, and not opened since. */
  readonly #moved = new Map<string, number | undefined>();

  constructor(expected: number) {
    this.#index = new KeyIndex((position) => this.#records[position]?.image ?? "", expected);
  }

  has(image: string): boolean {
    return this.#positionOf(image) !== undefined;
  }

  get(image: string): FileRecord | undefined {
    const position = this.#positionOf(image);
    return position === undefined ? undefined : this.#records[position];
  }

  set(record: FileRecord): void {
    const { image } = record;
    const end = this.#records.length;
    const hasMoved = this.#hasMoved(image);
    const position = hasMoved ? (this.#moved.get(image) ?? end) : this.#index.findOrAdd(image, end);
    this.#records[position] = record;
    if (hasMoved) this.#moved.set(image, position);
  }

  delete(image: string): void {
    this.#moved.set(image, undefined);
  }

  all(): FileRecord[] {
    if (this.#moved.size === 0) return this.#records.slice();
    return this.#records.filter(
      ({ image }, position) => !this.#hasMoved(image) || this.#moved.get(image) === position,
    );
  }

  #hasMoved(image: string): boolean {
    return this.#moved.size > 0 && this.#moved.has(image);
  }

  #positionOf(image: string): number | undefined {
    const found = this.#hasMoved(image) ? this.#moved.get(image) : this.#index.find(image);
    return found === "ambiguous" ? undefined : found;
  }
}
