import { type Belief, NOWHERE, type Statement } from "./beliefs.ts";
import { type Cells, isWithin, overlaps } from "./cell-space.ts";
import { Cohort, Membership } from "./cohort.ts";
import { at, getOrCreate, sumOf } from "./collections.ts";
import type { Group } from "./groups.ts";
import type { ImageOrder, Rank } from "./image-order.ts";

const LEVELS = Membership.sure + 1;

/** Told of each image that changes its cohort. Says whether it may have come back into a group. */
export type MoveListener = (rank: Rank, from: Cohort, to: Cohort) => boolean;

/** What is known of each image, and the counts per group that follow from it. */
export class Knowledge {
  /** Where every image starts. */
  readonly unseen: Cohort;
  /** The cohorts that hold an image. */
  readonly cohorts = new Set<Cohort>();
  /** Images that may have come back into a group they had been ruled out of, in order. */
  readonly comebacks: Rank[] = [];
  /** How many images cannot be asked about now. */
  reserved = 0;

  readonly #groups: readonly Group[];
  readonly #order: ImageOrder;
  readonly #cohortOf: Cohort[];
  readonly #byBelief = new Map<string, Cohort>();
  readonly #statements = new Map<string, Statement>();
  readonly #reservations: Uint16Array;
  readonly #postponed = new Set<Rank>();
  readonly #pins = new Map<Rank, Cells>();
  readonly #byMembership: Int32Array;
  readonly #onMove: MoveListener | undefined;
  /** Changes in cohort size that the counts do not include yet. */
  readonly #uncounted = new Map<Cohort, number>();
  #postponedCohorts: readonly Cohort[] | undefined;

  /** With `onMove`, the listener does the counting, and beliefs are too many to keep unused. */
  constructor(
    groups: readonly Group[],
    order: ImageOrder,
    ignorance: Belief,
    onMove?: MoveListener,
  ) {
    this.#groups = groups;
    this.#order = order;
    this.#cohortOf = new Array(order.size);
    this.#reservations = new Uint16Array(order.size);
    this.#byMembership = new Int32Array(groups.length * LEVELS);
    this.#onMove = onMove;
    this.unseen = this.#cohortFor(ignorance);
    this.#cohortOf.fill(this.unseen);
    for (let rank = 0; rank < order.size; rank++) this.unseen.add(rank);
    if (order.size > 0) this.cohorts.add(this.unseen);
    this.#uncounted.set(this.unseen, order.size);
  }

  cohortOf(rank: Rank): Cohort {
    return at(this.#cohortOf, rank);
  }

  /** Every image's cohort as of now, by rank. */
  snapshot(): readonly Cohort[] {
    return [...this.#cohortOf];
  }

  /** Equal statements are one object, so that their effect on a cohort is worked out once. */
  statement(kind: Statement["kind"], cells: Cells, seat = 0, onDetour = false): Statement {
    const id = this.#statements.size;
    const key = `${seat}${kind}${onDetour ? "!" : ""}${cells.toString(32)}`;
    return getOrCreate(this.#statements, key, () => ({ kind, cells, seat, onDetour, id }));
  }

  apply(rank: Rank, said: Statement): void {
    const pin = this.#pins.get(rank);
    const statement = pin === undefined ? said : this.#keptWithin(pin, said);
    if (!statement) return;
    const from = this.cohortOf(rank);
    let to = from.successors.get(statement);
    if (!to || to.size === 0) {
      to = this.#cohortFor(to?.belief ?? from.belief.after(statement));
      from.successors.set(statement, to);
    }
    this.#move(rank, from, to);
  }

  /** Replaces all that is known of an image. */
  rewrite(rank: Rank, belief: Belief): void {
    this.#move(rank, this.cohortOf(rank), this.#cohortFor(belief));
  }

  /** Puts an image in these cells for good. Later answers can only narrow that. */
  pin(rank: Rank, cells: Cells): void {
    if (this.#pins.delete(rank) && this.cohortOf(rank) !== this.unseen) {
      this.#move(rank, this.cohortOf(rank), this.unseen);
    }
    this.apply(rank, this.statement("labelled", cells));
    this.#pins.set(rank, cells);
  }

  isPinnedOutside(rank: Rank, cells: Cells): boolean {
    return !overlaps(this.#pins.get(rank) ?? cells, cells);
  }

  leaveOut(rank: Rank): void {
    const gone = this.#cohortFor(NOWHERE);
    this.#move(rank, this.cohortOf(rank), gone);
    this.cohorts.delete(gone);
  }

  isPostponed(rank: Rank): boolean {
    return this.#postponed.has(rank);
  }

  setPostponed(rank: Rank, isPostponed: boolean): void {
    if (isPostponed === this.isPostponed(rank)) return;
    const change = isPostponed ? 1 : -1;
    if (isPostponed) this.#postponed.add(rank);
    else if (this.#postponed.delete(rank)) this.comebacks.push(rank);
    this.cohortOf(rank).postponed += change;
    this.#postponedCohorts = undefined;
    this.reserve(rank, change);
  }

  /** The cohorts that hold a postponed image. */
  postponedCohorts(): readonly Cohort[] {
    if (this.#postponed.size === 0) return [];
    this.#postponedCohorts ??= [...this.cohorts].filter(({ postponed }) => postponed > 0);
    return this.#postponedCohorts;
  }

  /** How many postponed images may or may not be in the group. */
  countPostponed(group: Group): number {
    return sumOf(this.postponedCohorts(), (cohort) =>
      cohort.membershipIn(group) === Membership.possible ? cohort.postponed : 0,
    );
  }

  /** How many images stand to the group at this level of membership, or above. */
  count(group: Group, least: number): number {
    if (this.#uncounted.size > 0) this.catchUp();
    let total = 0;
    for (let level = least; level < LEVELS; level++) {
      total += at(this.#byMembership, group.index * LEVELS + level);
    }
    return total;
  }

  isAvailable(rank: Rank): boolean {
    return this.#reservations[rank] === 0;
  }

  reserve(rank: Rank, change: 1 | -1): void {
    const wasAvailable = this.isAvailable(rank);
    this.#reservations[rank] = at(this.#reservations, rank) + change;
    if (wasAvailable === this.isAvailable(rank)) return;
    this.cohortOf(rank).reserved += change;
    this.reserved += change;
  }

  /** The first available images of these cohorts, in shuffled order. */
  firstOf(cohorts: Iterable<Cohort>, count: number, accepts?: (rank: Rank) => boolean): Rank[] {
    const isWanted = (rank: Rank): boolean => this.isAvailable(rank) && (accepts?.(rank) ?? true);
    return [...cohorts]
      .flatMap((cohort) => cohort.first(count, 1, isWanted))
      .sort((a, b) => a - b)
      .slice(0, count);
  }

  #keptWithin(pin: Cells, { kind, cells }: Statement): Statement | undefined {
    if (kind !== "passed")
      return overlaps(cells, pin) ? this.statement(kind, cells & pin) : undefined;
    return isWithin(pin, cells)
      ? undefined
      : this.statement(kind, cells | (this.unseen.belief.open ^ pin));
  }

  #cohortFor(belief: Belief): Cohort {
    return getOrCreate(
      this.#byBelief,
      belief.key,
      () => new Cohort(belief, this.#groups, this.#order, this.#cohortOf),
    );
  }

  #move(rank: Rank, from: Cohort, to: Cohort): void {
    if (to === from) return;
    this.#cohortOf[rank] = to;
    if (--from.size === 0) this.cohorts.delete(from);
    to.add(rank);
    this.cohorts.add(to);
    if (!this.isAvailable(rank)) {
      from.reserved--;
      to.reserved++;
    }
    if (this.isPostponed(rank)) {
      from.postponed--;
      to.postponed++;
      this.#postponedCohorts = undefined;
    }
    const mayBeBack = this.#onMove?.(rank, from, to) ?? !isWithin(to.belief.open, from.belief.open);
    if (mayBeBack && from !== this.unseen) this.comebacks.push(rank);
    if (this.#onMove) {
      if (from.size === 0 && from !== this.unseen) this.#forget(from);
      return;
    }
    this.#uncounted.set(from, (this.#uncounted.get(from) ?? 0) - 1);
    this.#uncounted.set(to, (this.#uncounted.get(to) ?? 0) + 1);
  }

  #forget(cohort: Cohort): void {
    this.#byBelief.delete(cohort.belief.key);
    cohort.successors.clear();
  }

  catchUp(): void {
    for (const [{ memberships }, change] of this.#uncounted) {
      for (let group = 0; group < memberships.length; group++) {
        const slot = group * LEVELS + at(memberships, group);
        this.#byMembership[slot] = at(this.#byMembership, slot) + change;
      }
    }
    this.#uncounted.clear();
  }
}
