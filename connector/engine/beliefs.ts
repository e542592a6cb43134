import type { CellSpace, Cells } from "./cell-space.ts";
import { at } from "./collections.ts";

/** What a person said of one image. */
export interface Statement {
  /** `clicked` and `labelled` put it in the cells; `passed` says it is not in them. */
  readonly kind: "clicked" | "labelled" | "passed";
  readonly cells: Cells;
}

/** The most sweeps made for one group. Labelers who need more are missing too much. */
export const MAX_SWEEPS = 25;

/** The `passesIn` of cells that are ruled out for good. */
export const EXCLUDED = MAX_SWEEPS + 1;

/** What follows from all that was said of an image. Immutable, so that images can share one. */
export interface Belief {
  /** Equal for equal beliefs. */
  readonly key: string;
  /** Where the image may lie if the answers are taken at face value. */
  readonly open: Cells;
  /** Where it lies beyond doubt. It counts for the groups that contain these cells. */
  readonly confirmed: Cells;
  /** Someone clicked it, and nobody has yet confirmed that. */
  readonly unconfirmed: boolean;
  /** The answers contradict each other. */
  readonly disputed: boolean;
  /** How many times over it has been ruled out of the least excluded of these cells. */
  passesIn(cells: Cells, cellList: readonly number[]): number;
  after(statement: Statement): Belief;
}

/** Every answer is true. Where two cannot both be, the later one wins. */
export function trustingBelief(space: CellSpace, open: Cells = space.all): Belief {
  return {
    key: open.toString(32),
    open,
    confirmed: open,
    unconfirmed: false,
    disputed: false,
    passesIn: (cells) => ((cells & open) === 0n ? EXCLUDED : 0),
    after: ({ kind, cells }) => {
      const stated = kind === "passed" ? space.all ^ cells : cells;
      return trustingBelief(space, open & stated || stated || open);
    },
  };
}

/** For an image that has left the dataset. It is in no group, not even that of all images. */
export const NOWHERE: Belief = {
  key: "nowhere",
  open: 0n,
  confirmed: 0n,
  unconfirmed: false,
  disputed: false,
  passesIn: () => EXCLUDED,
  after: () => NOWHERE,
};

/** A click cancels this many passes, so a lone click is dropped after three more looks. */
export const PASSES_PER_CLICK = 2;

/** A cell is ruled out for good once this many more clicks exclude it than the likeliest cell. */
const CLICKS_TO_CONFIRM = 2;

interface Tally {
  /** Clicks that put the image elsewhere, beyond those against the likeliest cell. */
  readonly against: Int8Array;
  /** Passes, less what clicks cancelled. */
  readonly score: Int8Array;
  readonly passed: Int8Array;
}

/** Only clicks make an image count, and it takes two. Passes are tallied, since people miss. */
export function checkingBelief(space: CellSpace, tally: Tally = emptyTally(space.size)): Belief {
  const { against, score, passed } = tally;
  const confirmed = space.select((cell) => at(against, cell) < CLICKS_TO_CONFIRM);
  const undisputed = space.select((cell) => against[cell] === 0 && passed[cell] === 0);
  return {
    key: `${against.join("")}/${passed.join("")}/${score.join()}`,
    open: undisputed || likeliestOf(space, tally),
    confirmed,
    unconfirmed: against.includes(1),
    disputed: undisputed === 0n,
    passesIn: (_, cellList) => {
      let least = EXCLUDED;
      for (const cell of cellList) {
        if (at(against, cell) < CLICKS_TO_CONFIRM) least = Math.min(least, at(score, cell));
      }
      return Math.max(0, least);
    },
    after: (statement) => checkingBelief(space, addTo(tally, statement, space)),
  };
}

/** In a dispute: the cells that the passes have not outweighed, and of those the most clicked. */
function likeliestOf(space: CellSpace, { against, score }: Tally): Cells {
  const standing = (clicksAgainst: number): Cells =>
    space.select((cell) => against[cell] === clicksAgainst && at(score, cell) < 1);
  return standing(0) || standing(1);
}

function emptyTally(size: number): Tally {
  return { against: new Int8Array(size), score: new Int8Array(size), passed: new Int8Array(size) };
}

function addTo(before: Tally, { kind, cells }: Statement, space: CellSpace): Tally {
  const against = before.against.slice();
  const score = before.score.slice();
  const passed = before.passed.slice();
  // A single image is looked at with care, so its label needs no second look.
  const clicks = kind === "labelled" ? CLICKS_TO_CONFIRM : 1;
  for (const cell of space.list(cells)) {
    if (kind === "passed") {
      score[cell] = Math.min(MAX_SWEEPS, at(score, cell) + 1);
      passed[cell] = 1;
    } else {
      score[cell] = Math.max(-MAX_SWEEPS, at(score, cell) - PASSES_PER_CLICK);
      against[cell] = at(against, cell) - clicks;
    }
  }
  const least = Math.min(...against);
  for (let cell = 0; cell < space.size; cell++) {
    against[cell] = Math.min(CLICKS_TO_CONFIRM, at(against, cell) - least);
    if (against[cell] === CLICKS_TO_CONFIRM) score[cell] = passed[cell] = 0;
  }
  return { against, score, passed };
}
