export const TAG = {
  width: 256,
  bitsPerSample: 258,
  photometric: 262,
  orientation: 274,
  samplesPerPixel: 277,
  planar: 284,
  predictor: 317,
  tileWidth: 322,
  sampleFormat: 339,
  noData: 42113,
} as const;

/** By the number of a field's type. */
const VALUE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];

interface Field {
  readonly at: number;
  readonly size: number;
  readonly count: number;
}

/** The first directory of a TIFF or BigTIFF file, for what sharp does not tell. */
export class TiffTags {
  readonly isLittleEndian: boolean;
  readonly #file: Buffer;
  readonly #fields = new Map<number, Field>();

  /** Undefined if the file ends before the directory and its values do. */
  static of(file: Buffer): TiffTags | undefined {
    try {
      return new TiffTags(file);
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  private constructor(file: Buffer) {
    this.#file = file;
    this.isLittleEndian = file.toString("latin1", 0, 2) === "II";
    const [word, countBytes] = this.#read(2, 2) === 43 ? [8, 8] : [4, 2];
    const directory = this.#read(word, word);
    for (let place = this.#read(directory, countBytes) - 1; place >= 0; place--) {
      const entry = directory + countBytes + place * (4 + 2 * word);
      const size = VALUE_BYTES[this.#read(entry + 2, 2)] ?? 0;
      const count = this.#read(entry + 4, word);
      const inline = entry + 4 + word;
      const at = size * count <= word ? inline : this.#read(inline, word);
      if (at + size * count > file.length) throw new RangeError("The file ends early.");
      if (size * count > 0) this.#fields.set(this.#read(entry, 2), { at, size, count });
    }
  }

  number(tag: number): number | undefined {
    const field = this.#fields.get(tag);
    return field && this.#read(field.at, field.size);
  }

  text(tag: number): string | undefined {
    const field = this.#fields.get(tag);
    return field && this.#file.toString("latin1", field.at, field.at + field.count - 1);
  }

  /** A copy of the file in which these tags, where it has them, hold other values. */
  rewritten(changes: ReadonlyMap<number, number>): Buffer {
    if (changes.size === 0) return this.#file;
    const copy = Buffer.from(this.#file);
    for (const [tag, value] of changes) {
      const { at = 0, size = 0, count = 0 } = this.#fields.get(tag) ?? {};
      for (let start = at; start < at + size * count; start += size) {
        const bytes = Math.min(size, 6);
        if (this.isLittleEndian) copy.writeUIntLE(value, start, bytes);
        else copy.writeUIntBE(value, start + size - bytes, bytes);
      }
    }
    return copy;
  }

  #read(at: number, size: number): number {
    const bytes = Math.min(size, 6);
    return this.isLittleEndian
      ? this.#file.readUIntLE(at, bytes)
      : this.#file.readUIntBE(at + size - bytes, bytes);
  }
}
