import type { CellSpace, Cells } from "./cell-space.ts";

/** What a person said of one image. */
export interface Statement {
  /** `passed` says that it is not in the cells, the others that it is. `kept` is by not objecting. */
  readonly kind: "clicked" | "labelled" | "kept" | "passed";
  readonly cells: Cells;
  /** Where picks are checked: the speaker's place among those who have looked at the image. */
  readonly seat: number;
  /** A click on a detour from the sweep. */
  readonly onDetour?: boolean;
  /** Equal for equal statements. */
  readonly id: number;
}

/** What follows from all that was said of an image. Immutable, so that images can share one. */
export interface Belief {
  /** Equal for equal beliefs. */
  readonly key: string;
  /** Where the image may lie if the answers are taken at face value. */
  readonly open: Cells;
  /** Where it lies beyond doubt. It counts for the groups that contain these cells. */
  readonly confirmed: Cells;
  after(statement: Statement): Belief;
}

/** Every answer is true. Where two cannot both be, the later one wins. */
export function trustingBelief(space: CellSpace, open: Cells = space.all): Belief {
  return {
    key: open.toString(32),
    open,
    confirmed: open,
    after: (statement) => trustingBelief(space, narrowed(open, statedCells(space, statement))),
  };
}

export function statedCells(
  space: CellSpace,
  { kind, cells }: Pick<Statement, "kind" | "cells">,
): Cells {
  return kind === "passed" ? space.all ^ cells : cells;
}

/** What both allow, or else what the later one does. */
export function narrowed(earlier: Cells, later: Cells): Cells {
  return earlier & later || later || earlier;
}

/** For an image that has left the dataset. It is in no group, not even that of all images. */
export const NOWHERE: Belief = { key: "nowhere", open: 0n, confirmed: 0n, after: () => NOWHERE };
