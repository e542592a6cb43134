import { type Belief, EXCLUDED, NOWHERE, type Statement } from "./beliefs.ts";
import { type Cells, isWithin, overlaps } from "./cell-space.ts";
import { Cohort, Fit } from "./cohort.ts";
import { at, getOrCreate, sumOf } from "./collections.ts";
import type { Group } from "./groups.ts";
import type { ImageOrder, Rank } from "./image-order.ts";

const FIT_LEVELS = Fit.sure + 1;
const PASS_LEVELS = EXCLUDED + 1;

/** What is known of each image, and the counts per group that follow from it. */
export class Knowledge {
  /** Where every image starts. */
  readonly unseen: Cohort;
  /** The cohorts that hold an image. */
  readonly cohorts = new Set<Cohort>();
  /** Images that came back into a group they had been ruled out of, in order. */
  readonly comebacks: Rank[] = [];

  readonly #groups: readonly Group[];
  readonly #order: ImageOrder;
  readonly #cohortOf: Cohort[];
  readonly #byBelief = new Map<string, Cohort>();
  readonly #statements = new Map<string, Statement>();
  readonly #reservations: Uint16Array;
  readonly #postponed = new Set<Rank>();
  readonly #pins = new Map<Rank, Cells>();
  readonly #byFit: Int32Array;
  readonly #byPasses: Int32Array;
  /** Changes in cohort size that the counts do not include yet. */
  readonly #uncounted = new Map<Cohort, number>();

  constructor(groups: readonly Group[], order: ImageOrder, ignorance: Belief) {
    this.#groups = groups;
    this.#order = order;
    this.#cohortOf = new Array(order.size);
    this.#reservations = new Uint16Array(order.size);
    this.#byFit = new Int32Array(groups.length * FIT_LEVELS);
    this.#byPasses = new Int32Array(groups.length * PASS_LEVELS);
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
  statement(kind: Statement["kind"], cells: Cells): Statement {
    return getOrCreate(this.#statements, kind + cells.toString(32), () => ({ kind, cells }));
  }

  apply(rank: Rank, said: Statement): void {
    const pin = this.#pins.get(rank);
    const statement = pin === undefined ? said : this.#keptWithin(pin, said);
    if (!statement) return;
    const from = this.cohortOf(rank);
    const to = getOrCreate(from.successors, statement, () =>
      this.#cohortFor(from.belief.after(statement)),
    );
    if (to === from) return;
    // Pointless to scan when no group had ruled the image out.
    if (from !== this.unseen && to.passes.some((passes, i) => passes < at(from.passes, i))) {
      this.comebacks.push(rank);
    }
    this.#move(rank, from, to);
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
    else this.#postponed.delete(rank);
    this.cohortOf(rank).postponed += change;
    this.reserve(rank, change);
  }

  /** How many postponed images fit the group at least this well, and yet not for sure. */
  countPostponed(group: Group, fit: number): number {
    if (this.#postponed.size === 0) return 0;
    return sumOf(this.cohorts, (cohort) =>
      cohort.fitTo(group) < fit || cohort.fitTo(group) === Fit.sure ? 0 : cohort.postponed,
    );
  }

  /** How many images fit the group at least this well. */
  count(group: Group, fit: number): number {
    const start = group.index * FIT_LEVELS;
    return this.#total(this.#byFit, start + fit, start + FIT_LEVELS);
  }

  /** How many images have been ruled out of the group fewer than this many times. */
  countBelow(group: Group, passes: number): number {
    const start = group.index * PASS_LEVELS;
    return this.#total(this.#byPasses, start, start + passes);
  }

  isAvailable(rank: Rank): boolean {
    return this.#reservations[rank] === 0;
  }

  reserve(rank: Rank, change: 1 | -1): void {
    const wasAvailable = this.isAvailable(rank);
    this.#reservations[rank] = at(this.#reservations, rank) + change;
    if (wasAvailable !== this.isAvailable(rank)) this.cohortOf(rank).reserved += change;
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
    this.#cohortOf[rank] = to;
    if (--from.size === 0) this.cohorts.delete(from);
    to.add(rank);
    this.cohorts.add(to);
    if (!this.isAvailable(rank)) {
      from.reserved--;
      to.reserved++;
      from.postponed -= Number(this.isPostponed(rank));
      to.postponed += Number(this.isPostponed(rank));
    }
    this.#uncounted.set(from, (this.#uncounted.get(from) ?? 0) - 1);
    this.#uncounted.set(to, (this.#uncounted.get(to) ?? 0) + 1);
  }

  #total(counts: Int32Array, start: number, end: number): number {
    if (this.#uncounted.size > 0) this.#catchUp();
    let total = 0;
    for (let slot = start; slot < end; slot++) total += at(counts, slot);
    return total;
  }

  #catchUp(): void {
    for (const [{ fit, passes }, change] of this.#uncounted) {
      for (let group = 0; group < fit.length; group++) {
        const fitSlot = group * FIT_LEVELS + at(fit, group);
        const passSlot = group * PASS_LEVELS + at(passes, group);
        this.#byFit[fitSlot] = at(this.#byFit, fitSlot) + change;
        this.#byPasses[passSlot] = at(this.#byPasses, passSlot) + change;
      }
    }
    this.#uncounted.clear();
  }
}
