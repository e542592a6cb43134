import { MAX_SWEEPS } from "./look-history.ts";

/** The `passes` of an image that needs no more sweeps at all. */
export const EXCLUDED = MAX_SWEEPS + 1;

/** A click for the group itself cancels this many passes, so that few members are lost again. */
export const PASSES_PER_CLICK = 5;

/** A set of seats, one bit each. */
export type Seats = number;

/** Clicks beyond this many do not make one person any surer. */
export const MOST_CLICKS = 6;

/** What people say of one image and one group. Each person has one vote, however often they look. */
export interface Votes {
  /** Equal for equal votes, counting up from 0. */
  readonly id: number;
  readonly ruled: "in" | "out" | undefined;
  /** Against the least excluded of the group's cells: the looks that count as sweeps. */
  readonly passes: number;
  /** The same, where labelers are known to slip, so that one pass does not drop a hit. */
  readonly waryPasses: number;
  /** People who keep it out of the group. */
  readonly no: number;
  /** People who put it in the group. */
  readonly yes: number;
  /** Set if anyone ever did. */
  readonly clicked?: Clicked;
}

export interface Clicked {
  /** The yes votes that came before the first no vote. */
  readonly streak: number;
  /** By those who vote yes, less their own passes. */
  readonly clicks: number;
  /** The same, leaving out the looks that only did not object. */
  readonly firmClicks: number;
  /** By position among the group's conditions: the one with fewest backers, and who they are. */
  readonly fewestPeople: number;
  readonly itsBackers: Seats;
  /** The one with fewest clicks. */
  readonly fewestClicks: number;
  /** Who has a vote. */
  readonly voters: Seats;
  /** Who votes yes on the strength of a single click. */
  readonly onOneClick: Seats;
  /** By seat: how many times running a no voter has said so; 0 for the others. */
  readonly noRuns: readonly number[];
  /** The people, and the clicks, that put it in the group before any look did not. */
  readonly cleanPeople: number;
  readonly cleanClicks: number;
  readonly wasPassed: boolean;
  /** The sweeps that had passed it over when it was first clicked. */
  readonly foundAfter: number;
  /** That click was made on a detour from the sweep. */
  readonly onDetour: boolean;
  /** Independent looks after that click, and how many of them missed it. */
  readonly rechecks: number;
  readonly misses: number;
  /** Looks by those who vote yes, and how many of them were passes all the same. */
  readonly ownLooks: number;
  readonly slips: number;
  /** All that it ever had, up to 3. */
  readonly clicksEver: number;
  /** Once it had three clicks: looks by those who had clicked it, and the passes among those. */
  readonly retests: number;
  readonly waverings: number;
}
