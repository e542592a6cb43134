import type { Cells } from "../../cell-space.ts";
import type { Checks } from "../../checks/checks.ts";
import { historyOf } from "../../checks/look-history.ts";
import { mayCheck } from "../../checks/routing.ts";
import type { Evidence } from "../../evidence.ts";
import type { Rank } from "../../image-order.ts";
import type { Step } from "./checked-plans.ts";

/** Who may give which image its next look. */
export class Seating {
  readonly #evidence: Evidence;
  readonly #checks: Checks;

  constructor(evidence: Evidence, checks: Checks) {
    this.#evidence = evidence;
    this.#checks = checks;
  }

  /** Undefined stands for a newcomer. */
  suits(
    rank: Rank,
    { check, isRepeat, target, round }: Step,
    labeler: string | undefined,
  ): boolean {
    const { viewers, atWork, heldBack } = this.#checks;
    const passedBy = this.#evidence.leads.detoured.get(rank)?.labeler;
    if (passedBy !== undefined)
      return labeler !== passedBy || atWork.every((one) => one === passedBy || one === heldBack);
    if (check && check.by !== "any") return mayCheck(viewers, rank, check, labeler);
    if ((!check && !isRepeat) || labeler === undefined) return true;
    if (isRepeat && labeler === heldBack) return false;
    // An opinion stays, so each look goes to whoever has seen the image least.
    const outside = round === undefined ? target.sought : this.#evidence.space.all ^ target.sought;
    const sought = isRepeat ? outside : undefined;
    const own = this.looksBy(labeler, rank, sought);
    return (
      own === 0 ||
      atWork.every(
        (other) => (isRepeat && other === heldBack) || this.looksBy(other, rank, sought) >= own,
      )
    );
  }

  /** Those whose look is not the one that one of these tiles needs. */
  unsuitedFor(tiles: ReadonlyMap<Rank, Step>): string[] {
    const routed = [...tiles].filter(
      ([rank, { check, isRepeat }]) => check || isRepeat || this.#evidence.leads.detoured.has(rank),
    );
    return this.#checks.people.filter(
      (labeler) => !routed.every(([rank, step]) => this.suits(rank, step, labeler)),
    );
  }

  isForAbsent(rank: Rank, step: Step): boolean {
    const { atWork } = this.#checks;
    return atWork.length > 0 && !atWork.some((labeler) => this.suits(rank, step, labeler));
  }

  /** With `against`, only the looks that kept the image out of those cells. */
  looksBy(labeler: string, rank: Rank, against?: Cells): number {
    const seat = this.#checks.viewers.seatOf(rank, labeler);
    if (seat < 0) return 0;
    const history = historyOf(this.#evidence.knowledge.cohortOf(rank));
    return against === undefined
      ? (history.views[seat]?.looks ?? 0)
      : history.timesAgainst(seat, against);
  }
}
