import { UserError } from "../errors.ts";
import { type Cohort, Membership } from "./cohort.ts";
import { getOrCreate } from "./collections.ts";
import type { Group } from "./groups.ts";
import type { ImageOrder, Rank } from "./image-order.ts";
import type { Knowledge } from "./knowledge.ts";

/** The person, patient or video of each image. A subject is in a group if any of its images is. */
export class Subjects {
  readonly #order: ImageOrder;
  readonly #byRank: Int32Array;
  /** By subject: the last count that met it. */
  readonly #metIn: Uint32Array;
  readonly #counts = new Map<Group | undefined, { state: string; count: number }>();
  #counting = 0;

  constructor(order: ImageOrder, names: ReadonlyMap<string, string>) {
    const numbers = new Map<string, number>();
    this.#order = order;
    this.#byRank = new Int32Array(order.size).map((_, rank) => {
      const name = names.get(order.idOf(rank));
      if (name !== undefined) return getOrCreate(numbers, name, () => numbers.size);
      throw new UserError(
        "invalid-settings",
        `The image "${order.idOf(rank)}" has no subject.`,
        "Give every image a subject, or leave subjects out.",
      );
    });
    this.#metIn = new Uint32Array(numbers.size);
  }

  of(rank: Rank): number {
    return this.#byRank[rank] as number;
  }

  /** Those that have an image in the dataset. */
  total({ cohorts }: Knowledge): number {
    return this.#count(undefined, `${this.#order.present}`, () => cohorts);
  }

  /** Those with an image in the group, at face value. */
  sureIn(group: Group, knowledge: Knowledge): number {
    // Only a contradiction takes an image out, so nothing else can leave the count of images as it is.
    const images = knowledge.count(group, Membership.sure);
    const state = `${images}/${knowledge.comebacks.length}/${this.#order.present}`;
    return this.#count(group, state, () =>
      [...knowledge.cohorts].filter((cohort) => cohort.membershipIn(group) === Membership.sure),
    );
  }

  /** Of each subject's items, the first. */
  firstOfEach<T>(items: readonly T[], rankOf: (item: T) => Rank): T[] {
    this.#counting++;
    return items.filter((item) => this.#isNew(rankOf(item)));
  }

  #count(key: Group | undefined, state: string, cohorts: () => Iterable<Cohort>): number {
    const known = this.#counts.get(key);
    if (known?.state === state) return known.count;
    let count = 0;
    this.#counting++;
    for (const cohort of cohorts())
      for (const rank of cohort.ranks()) if (this.#isNew(rank)) count++;
    this.#counts.set(key, { state, count });
    return count;
  }

  #isNew(rank: Rank): boolean {
    const subject = this.of(rank);
    if (this.#metIn[subject] === this.#counting) return false;
    this.#metIn[subject] = this.#counting;
    return true;
  }
}
