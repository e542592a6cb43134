import { at } from "./collections.ts";
import type { Group } from "./groups.ts";
import type { ImageOrder, Rank } from "./image-order.ts";
import type { Knowledge } from "./knowledge.ts";

/** By this far through a sweep, at most this many members can have turned up. */
export interface Checkpoint {
  readonly progress: number;
  readonly found: number;
}

/**
 * Reads one sweep for one group in its random order, whatever order the answers came in. An image
 * that is not yet ruled out is taken for a member, so gaps only weaken the evidence.
 */
export class SweepRecord {
  readonly #group: Group;
  readonly #sweep: number;
  readonly #knowledge: Knowledge;
  readonly #order: ImageOrder;
  /** The images before `#position` that this sweep has not ruled out, in order. */
  #suspects: Rank[] = [];
  #position = 0;
  #comebacksSeen: number;

  constructor(group: Group, sweep: number, knowledge: Knowledge, order: ImageOrder) {
    this.#group = group;
    this.#sweep = sweep;
    this.#knowledge = knowledge;
    this.#order = order;
    this.#comebacksSeen = knowledge.comebacks.length;
  }

  /** The moment before each suspect, and the sweep's end, while fewer than `limit` were found. */
  checkpoints(limit: number): Checkpoint[] {
    this.#catchUp(limit);
    const checkpoints: Checkpoint[] = [];
    let found = this.#knowledge.countBelow(this.#group, this.#sweep - 1);
    for (const rank of this.#suspects) {
      if (found >= limit) break;
      checkpoints.push({ progress: this.#order.keyOf(rank, this.#sweep), found });
      // Those that earlier sweeps left standing are counted from the start.
      if (this.#passesOf(rank) === this.#sweep - 1) found++;
    }
    if (this.#position === this.#order.size && found < limit) {
      checkpoints.push({ progress: 1, found });
    }
    return checkpoints;
  }

  #passesOf(rank: Rank): number {
    return at(this.#knowledge.cohortOf(rank).passes, this.#group.index);
  }

  #catchUp(limit: number): void {
    const isSuspect = (rank: Rank): boolean => this.#passesOf(rank) < this.#sweep;
    this.#readComebacks(isSuspect);
    this.#suspects = this.#suspects.filter(isSuspect);
    while (this.#suspects.length < limit && this.#position < this.#order.size) {
      const rank = this.#order.rankAt(this.#position++, this.#sweep);
      if (isSuspect(rank)) this.#suspects.push(rank);
    }
  }

  #readComebacks(isSuspect: (rank: Rank) => boolean): void {
    const { comebacks } = this.#knowledge;
    const unread = comebacks.slice(this.#comebacksSeen);
    this.#comebacksSeen = comebacks.length;
    if (unread.length === 0 || this.#position === 0) return;
    const keyOf = (rank: Rank): number => this.#order.keyOf(rank, this.#sweep);
    const inOrder = (a: Rank, b: Rank): number => keyOf(a) - keyOf(b) || a - b;
    const lastRead = this.#order.rankAt(this.#position - 1, this.#sweep);
    const behind = unread.filter((rank) => isSuspect(rank) && inOrder(rank, lastRead) <= 0);
    if (behind.length > 0) {
      this.#suspects = [...new Set([...this.#suspects, ...behind])].sort(inOrder);
    }
  }
}
