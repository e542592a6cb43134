import { KeyIndex } from "../../engine/key-index.ts";
import type { ImageNote } from "../../store/image-store.ts";

export type FileRecord = Extract<ImageNote, { digest: string }>;

/** Records by image, in the order they were opened. A Map would take seconds to load a million. */
export class OpenedFiles {
  readonly #records: FileRecord[] = [];
  readonly #index = new KeyIndex((position) => this.#records[position]?.image ?? "");
  /** The index cannot forget, so these overrule it. Undefined: deleted, and not opened since. */
  readonly #moved = new Map<string, number | undefined>();

  has(image: string): boolean {
    return this.#positionOf(image) !== undefined;
  }

  get(image: string): FileRecord | undefined {
    const position = this.#positionOf(image);
    return position === undefined ? undefined : this.#records[position];
  }

  set(record: FileRecord): void {
    const { image } = record;
    const known = this.#positionOf(image);
    const position = known ?? this.#records.length;
    this.#records[position] = record;
    if (known !== undefined) return;
    if (this.#hasMoved(image)) this.#moved.set(image, position);
    else this.#index.add(image, position);
  }

  delete(image: string): void {
    this.#moved.set(image, undefined);
  }

  all(): FileRecord[] {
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
