/**
 * Finds a position in a list by a key. Unlike a Map it holds no keys: for a million images it takes
 * 17 MB, where a Map leaves behind over 100 as it grows.
 */
export class KeyIndex {
  readonly #keyAt: (position: number) => string;
  /**
   * Open addressing, with at most half of the slots taken. A slot is a hash and then the position
   * plus one, which is negated once a second position has the same key.
   */
  #slots: Int32Array;
  #size = 0;

  /** It grows past the `expected` number of keys, at some cost. */
  constructor(keyAt: (position: number) => string, expected = 0) {
    this.#keyAt = keyAt;
    this.#slots = new Int32Array(4 * 2 ** Math.ceil(Math.log2(expected + 1)));
  }

  /** Starts with the first `size` positions. */
  static filled(keyAt: (position: number) => string, size: number): KeyIndex {
    const index = new KeyIndex(keyAt, size);
    for (let position = 0; position < size; position++) index.add(keyAt(position), position);
    return index;
  }

  static of(keys: readonly string[]): KeyIndex {
    return KeyIndex.filled((position) => keys[position] ?? "", keys.length);
  }

  /** The number of distinct keys. */
  get size(): number {
    return this.#size;
  }

  /** False if the key is there already. `keyAt` must give it for this position from now on. */
  add(key: string, position: number): boolean {
    const size = this.#size;
    const first = this.findOrAdd(key, position);
    if (this.#size > size) return true;
    this.#slots[this.#slotOf(hashOf(key), key) + 1] = -(first + 1);
    return false;
  }

  /** The position of a key that is there already. Otherwise it is added, at the one given. */
  findOrAdd(key: string, position: number): number {
    if (4 * this.#size >= this.#slots.length) this.#grow();
    const hash = hashOf(key);
    const slot = this.#slotOf(hash, key);
    const earlier = this.#slots[slot + 1];
    if (earlier) return Math.abs(earlier) - 1;
    this.#slots[slot] = hash;
    this.#slots[slot + 1] = position + 1;
    this.#size++;
    return position;
  }

  find(key: string): number | "ambiguous" | undefined {
    const entry = this.#slots[this.#slotOf(hashOf(key), key) + 1];
    if (!entry) return undefined;
    return entry < 0 ? "ambiguous" : entry - 1;
  }

  /** The slot that has this key, or else the empty one where its hash belongs. */
  #slotOf(hash: number, key: string | undefined): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    for (let slot = ((hash ^ (hash >>> 16)) << 1) & mask; ; slot = (slot + 2) & mask) {
      const entry = slots[slot + 1];
      if (!entry || (slots[slot] === hash && this.#keyAt(Math.abs(entry) - 1) === key)) return slot;
    }
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += 2) {
      const [hash = 0, entry] = [old[from], old[from + 1]];
      if (!entry) continue;
      const slot = this.#slotOf(hash, undefined);
      this.#slots[slot] = hash;
      this.#slots[slot + 1] = entry;
    }
  }
}

/** FNV-1a. */
function hashOf(key: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return hash;
}
