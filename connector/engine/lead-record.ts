import { overlaps } from "./cell-space.ts";
import type { Evidence } from "./evidence.ts";
import type { Group } from "./groups.ts";
import type { Rank } from "./image-order.ts";
import type { Lead } from "./leads.ts";

/** One group's finds ahead of the sweep. One that is not yet ruled out is taken for a member. */
export class LeadRecord {
  readonly #evidence: Evidence;
  readonly #group: Group;
  readonly #mayBeMember: (rank: Rank) => boolean;
  /** Those that have been ruled out too, in case they come back. */
  readonly #all = new Map<Rank, Lead>();
  #standing: Lead[] = [];
  #read = { leads: 0, comebacks: 0 };

  constructor(evidence: Evidence, group: Group, mayBeMember: (rank: Rank) => boolean) {
    this.#evidence = evidence;
    this.#group = group;
    this.#mayBeMember = mayBeMember;
  }

  /** As of the last `read`. */
  has(rank: Rank): boolean {
    return this.#all.has(rank);
  }

  /** Oldest first. */
  read(): readonly Lead[] {
    const { leads, knowledge, order } = this.#evidence;
    for (const lead of leads.found.slice(this.#read.leads)) {
      // If the sweep had come as far as its key, it is the sweep's find.
      const isAhead = order.keyOf(lead.rank, 1) > lead.progress;
      if (!isAhead || !overlaps(lead.cells, this.#group.cells)) continue;
      this.#all.set(lead.rank, lead);
      this.#standing.push(lead);
    }
    if (knowledge.comebacks.slice(this.#read.comebacks).some((rank) => this.has(rank)))
      this.#standing = [...this.#all.values()];
    this.#read = { leads: leads.found.length, comebacks: knowledge.comebacks.length };
    this.#standing = this.#standing.filter(({ rank }) => this.#mayBeMember(rank));
    return this.#standing;
  }
}
