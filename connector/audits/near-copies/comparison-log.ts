import { setImmediate as nextTurn } from "node:timers/promises";
import pLimit from "p-limit";
import { getOrCreate } from "../../engine/collections.ts";
import { fileOf } from "../../imaging/box.ts";
import { areNearCopies, type Likeness, likenessOf } from "../../imaging/likeness/likeness.ts";
import type { Comparison, CopyStore } from "../../store/copy-store.ts";
import type { ImageRecords } from "../images/image-records.ts";

/** Labelers' requests get their turn this often. */
const TURN_MS = 20;

export interface Signed {
  readonly image: string;
  readonly digest: string;
  readonly signature: Buffer;
}

type Compared = Signed & Comparison & { readonly likeness: Likeness };

/** Which images have been compared, and which resemble which. Any process may add to it. */
export class ComparisonLog {
  /** False keeps what is added out of the store, for a reader that may not write. */
  isShared = true;
  readonly #records: ImageRecords;
  readonly #entries: Comparison[] = [];
  /** By position. Loaded only when there is something to compare. */
  readonly #likenesses: Likeness[] = [];
  readonly #latest = new Map<string, number>();
  readonly #links = new Map<number, number[]>();
  /** The records may not have heard of the files of later entries. */
  readonly #asOldAsRecords: number;
  readonly #inTurn = pLimit(1);
  /** It holds entries that the store does not, so their positions no longer agree. */
  #hasStrayed = false;

  constructor(records: ImageRecords, entries: readonly Comparison[]) {
    this.#records = records;
    this.#asOldAsRecords = entries.length;
    for (const entry of entries) this.#take(entry);
  }

  get length(): number {
    return this.#entries.length;
  }

  get hasResemblances(): boolean {
    return this.#links.size > 0;
  }

  /** Whether it was compared as the file that it is now, and that file counts. */
  has(image: string): boolean {
    const position = this.#latest.get(image);
    const { files, leftOut, unseen } = this.#records;
    if (position === undefined || leftOut.has(image) || unseen.has(image)) return false;
    const file = files.get(image);
    const isSame = file
      ? file.digest === this.#entries[position]?.digest
      : position >= this.#asOldAsRecords;
    return isSame && this.#records.isListed(image);
  }

  images(): string[] {
    return [...this.#latest.keys()].filter((image) => this.has(image));
  }

  /** The images that have near copies, each with those, in the order of comparing. */
  resemblances(): Map<string, Set<string>> {
    const current = (position: number): string | [] => {
      const image = this.#entries[position]?.image ?? "";
      return this.#latest.get(image) === position && this.has(image) ? image : [];
    };
    const found = new Map<string, Set<string>>();
    for (const [position, others] of [...this.#links].sort(([a], [b]) => a - b)) {
      const image = current(position);
      if (typeof image === "string") found.set(image, new Set(others.flatMap(current)));
    }
    return found;
  }

  /** Takes in what other processes have added. */
  catchUp(store: CopyStore): Promise<void> {
    return this.#inTurn(() => this.#catchUp(store));
  }

  add(store: CopyStore, signed: readonly Signed[]): Promise<void> {
    return this.#inTurn(async () => {
      for (;;) {
        await this.#catchUp(store);
        const fresh = signed.filter(({ image }) => !this.has(image));
        if (fresh.length === 0) return;
        if (this.#likenesses.length < this.length) {
          const stored = await store.signatures(this.#likenesses.length, this.length);
          for (const signature of stored) this.#likenesses.push(likenessOf(signature));
        }
        const entries = await this.#compare(fresh);
        this.#hasStrayed ||= !this.isShared;
        if (!this.#hasStrayed && !(await store.append(this.length, entries))) continue;
        for (const { image, digest, resembles, likeness } of entries) {
          this.#take({ image, digest, resembles });
          this.#likenesses.push(likeness);
        }
        return;
      }
    });
  }

  async #catchUp(store: CopyStore): Promise<void> {
    if (this.#hasStrayed) return;
    for (const entry of await store.comparisons(this.length)) this.#take(entry);
  }

  async #compare(fresh: readonly Signed[]): Promise<Compared[]> {
    const entries: Compared[] = [];
    const earlier = [...this.#likenesses];
    let turnEnds = performance.now() + TURN_MS;
    for (const signed of fresh) {
      const likeness = likenessOf(signed.signature);
      const resembles: number[] = [];
      for (let position = 0; position < earlier.length && likeness.length > 0; position++) {
        if (position % 16 === 0 && performance.now() > turnEnds) {
          await nextTurn();
          turnEnds = performance.now() + TURN_MS;
        }
        if (!areNearCopies(likeness, earlier[position] ?? [])) continue;
        const other = this.#entries[position] ?? entries[position - this.length];
        if (fileOf(other?.image ?? "") !== fileOf(signed.image)) resembles.push(position);
      }
      earlier.push(likeness);
      entries.push({ ...signed, resembles, likeness });
    }
    return entries;
  }

  #take(entry: Comparison): void {
    const position = this.#entries.push(entry) - 1;
    this.#latest.set(entry.image, position);
    for (const other of entry.resembles) {
      getOrCreate(this.#links, position, () => []).push(other);
      getOrCreate(this.#links, other, () => []).push(position);
    }
  }
}
