import type { ImageOrder, Rank } from "./image-order.ts";
import type { Subjects } from "./subjects.ts";

/** Whether an image may be a member, as far as the sweep has found. */
type IsSuspect = (rank: Rank) => boolean;

/**
 * Reads one sweep for one group in its random order, whatever order the answers came in. An image
 * that is not yet ruled out is taken for a member, so gaps only weaken the evidence.
 */
export class SweepRecord {
  readonly #sweep: number;
  readonly #order: ImageOrder;
  readonly #comebacks: readonly Rank[];
  readonly #currentTest: () => IsSuspect;
  /** The images before `#position` that this sweep has not ruled out, in order. */
  #suspects: Rank[] = [];
  #position = 0;
  #comebacksSeen: number;

  /** An image that becomes a suspect again must be added to `comebacks`. */
  constructor(
    sweep: number,
    order: ImageOrder,
    comebacks: readonly Rank[],
    currentTest: () => IsSuspect,
  ) {
    this.#sweep = sweep;
    this.#order = order;
    this.#comebacks = comebacks;
    this.#currentTest = currentTest;
    this.#comebacksSeen = comebacks.length;
  }

  /**
   * The first suspects, in order, and only the first of each subject. `isComplete` if there are
   * fewer than `limit` in all.
   */
  read(
    limit: number,
    subjects: Subjects | undefined,
  ): { suspects: readonly Rank[]; isComplete: boolean } {
    const isSuspect = this.#currentTest();
    this.#readComebacks(isSuspect);
    this.#suspects = this.#suspects.filter(isSuspect);
    const met = new Set<number>();
    const isFirst = (rank: Rank): boolean =>
      !subjects || met.size < met.add(subjects.of(rank)).size;
    const firsts = this.#suspects.filter(isFirst);
    while (firsts.length < limit && this.#position < this.#order.size) {
      const rank = this.#order.rankAt(this.#position++, this.#sweep);
      if (!isSuspect(rank)) continue;
      this.#suspects.push(rank);
      if (isFirst(rank)) firsts.push(rank);
    }
    return { suspects: firsts.slice(0, limit), isComplete: firsts.length < limit };
  }

  #readComebacks(isSuspect: IsSuspect): void {
    const unread = this.#comebacks.slice(this.#comebacksSeen);
    this.#comebacksSeen = this.#comebacks.length;
    if (unread.length === 0 || this.#position === 0) return;
    const keyOf = (rank: Rank): number => this.#order.keyOf(rank, this.#sweep);
    const inOrder = (a: Rank, b: Rank): number => keyOf(a) - keyOf(b) || a - b;
    const lastRead = this.#order.rankAt(this.#position - 1, this.#sweep);
    const behind = unread.filter((rank) => inOrder(rank, lastRead) <= 0 && isSuspect(rank));
    if (behind.length > 0) {
      this.#suspects = [...new Set([...this.#suspects, ...behind])].sort(inOrder);
    }
  }
}
