const EMPTY = -1;

/**
 * Finds a position in a list by a key. Unlike a Map it holds no keys, so for a million images it
 * takes 12 MB where a Map of folded paths takes over 100.
 */
export class KeyIndex {
  readonly #keyAt: (position: number) => string;
  readonly #hashes: Int32Array;
  /** Positions, by open addressing. At most half are taken. */
  readonly #slots: Int32Array;
  readonly #isShared: Uint8Array;

  constructor(size: number, keyAt: (position: number) => string) {
    this.#keyAt = keyAt;
    this.#hashes = new Int32Array(size);
    this.#slots = new Int32Array(2 * size + 1).fill(EMPTY);
    this.#isShared = new Uint8Array(size);
    for (let position = 0; position < size; position++) {
      const key = keyAt(position);
      const hash = hashOf(key);
      const slot = this.#slotOf(key, hash);
      const earlier = this.#slots[slot] ?? EMPTY;
      this.#hashes[position] = hash;
      if (earlier === EMPTY) this.#slots[slot] = position;
      else this.#isShared[earlier] = 1;
    }
  }

  static of(keys: readonly string[]): KeyIndex {
    return new KeyIndex(keys.length, (position) => keys[position] ?? "");
  }

  find(key: string): number | "ambiguous" | undefined {
    const position = this.#slots[this.#slotOf(key, hashOf(key))] ?? EMPTY;
    if (position === EMPTY) return undefined;
    return this.#isShared[position] ? "ambiguous" : position;
  }

  /** The slot that has this key, or the empty one where it belongs. */
  #slotOf(key: string, hash: number): number {
    const slots = this.#slots;
    for (let slot = (hash >>> 0) % slots.length; ; slot = (slot + 1) % slots.length) {
      const position = slots[slot] ?? EMPTY;
      if (position === EMPTY) return slot;
      if (this.#hashes[position] === hash && this.#keyAt(position) === key) return slot;
    }
  }
}

/** FNV-1a. */
function hashOf(key: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return hash;
}
