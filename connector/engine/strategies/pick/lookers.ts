import { getOrCreate } from "../../collections.ts";
import type { ImageOrder, Rank } from "../../image-order.ts";
import type { PickQuestion } from "../../questions.ts";

/** Who has judged which image, so that the next look can go to someone else. */
export class Lookers {
  readonly #order: ImageOrder;
  readonly #last: (readonly string[] | undefined)[];
  readonly #clickers = new Map<Rank, Set<string>>();

  constructor(order: ImageOrder) {
    this.#order = order;
    this.#last = new Array(order.size);
  }

  record(question: PickQuestion, picked: readonly number[], labelers: readonly string[]): void {
    this.#order.ranksByTile(question.images).forEach((rank, tile) => {
      if (rank === undefined) return;
      this.#last[rank] = labelers;
      if (!picked.includes(tile)) return;
      const clickers = getOrCreate(this.#clickers, rank, () => new Set<string>());
      for (const labeler of labelers) clickers.add(labeler);
    });
  }

  /** Who should not give this image its next look. Never the whole team. */
  toAvoid(rank: Rank, isSecondLook: boolean, team: readonly string[]): readonly string[] {
    const last = this.#last[rank] ?? [];
    const clickers = isSecondLook ? [...(this.#clickers.get(rank) ?? [])] : [];
    const leavesSomeone = (avoided: readonly string[]): boolean =>
      team.some((labeler) => !avoided.includes(labeler));
    return (
      [[...clickers, ...last], clickers, last].find(
        (some) => some.length > 0 && leavesSomeone(some),
      ) ?? []
    );
  }
}
