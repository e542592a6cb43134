// The reasons for these rules are in docs/confidence.md.
import type { Cells } from "./cell-space.ts";
import type { ImageOrder, Rank } from "./image-order.ts";
import type { Subjects } from "./subjects.ts";

/** Of the images passed on a detour, at most this share may be swept by the same person. */
const MOST_BY_SAME_PERSON = 0.05;

/** An image that a ranker chose, and whose first look put it among the values asked about. */
export interface Lead {
  readonly rank: Rank;
  readonly cells: Cells;
  /** The highest key that the sweep had reached by then. */
  readonly progress: number;
}

/** How each image came to its first look: by the random order, or on a ranker's advice. */
export class Leads {
  /** Oldest first. */
  readonly found: Lead[] = [];
  /** Images passed on a detour, with where that pass would put them. It is not evidence. */
  readonly detoured = new Map<Rank, { readonly labeler: string; readonly cells: Cells }>();
  readonly #order: ImageOrder;
  readonly #subjects: Subjects | undefined;
  readonly #subjectsFound = new Set<number>();
  #ranked: Uint8Array | undefined;
  #progress = 0;
  #sweptAfterDetour = 0;
  #bySamePerson = 0;

  constructor(order: ImageOrder, subjects: Subjects | undefined) {
    this.#order = order;
    this.#subjects = subjects;
  }

  /** The images seen so far are no fair sample. */
  get isRanked(): boolean {
    return this.#ranked !== undefined;
  }

  /** What one person passed on a detour, another has looked at in the sweep. */
  get areDetoursIndependent(): boolean {
    return this.#bySamePerson <= MOST_BY_SAME_PERSON * this.#sweptAfterDetour;
  }

  wasRanked(rank: Rank): boolean {
    return this.#ranked?.[rank] === 1;
  }

  /** A ranker has found its subject already, and would go on to find the same one again and again. */
  isRepeat(rank: Rank): boolean {
    return this.#subjects !== undefined && this.#subjectsFound.has(this.#subjects.of(rank));
  }

  /** `cells` if the look put the image among the values asked about. */
  noteRanked(rank: Rank, cells: Cells | undefined): void {
    this.#ranked ??= new Uint8Array(this.#order.size);
    this.#ranked[rank] = 1;
    if (cells === undefined) return;
    this.found.push({ rank, cells, progress: this.#progress });
    if (this.#subjects) this.#subjectsFound.add(this.#subjects.of(rank));
  }

  noteSwept(rank: Rank, labeler: string): void {
    this.#progress = Math.max(this.#progress, this.#order.keyOf(rank, 1));
    const earlier = this.detoured.get(rank);
    if (!earlier) return;
    this.#sweptAfterDetour++;
    if (earlier.labeler === labeler) this.#bySamePerson++;
  }
}
