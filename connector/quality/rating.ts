import type { TrackRecord } from "../engine/checks/track-records.ts";
import { sumOf } from "../engine/collections.ts";
import { binomialTail } from "../engine/statistics.ts";
import type { Rating } from "./settings.ts";

/** How unlikely someone's misses must be for a labeler as good as their colleagues. */
const BAD_LUCK = 0.002;
const FEW_PICKS_BY_LUCK = 0.005;
/** Until colleagues have a record, they are taken to have found all of this many known matches. */
const PRIOR_MATCHES = 2;
/** False picks are careless from this share of the tiles, and this many times the colleagues'. */
const CARELESS_PICKS = { share: 0.05, times: 5 };

/** What the labelers' table shows, and the rating tests. */
export interface Marks {
  readonly knownMatches: number;
  readonly misses: number;
  readonly falsePicks: number;
  readonly agreement: number | null;
  readonly accuracy: number | null;
  /** Set if they fail the rating: why. */
  readonly fault?: string;
  /** Their worst figure, in a sentence. */
  readonly weakness: string;
}

export const NO_MARKS: Marks = {
  knownMatches: 0,
  misses: 0,
  falsePicks: 0,
  agreement: null,
  accuracy: null,
  weakness: "Too many of their checked answers were wrong.",
};

/**
 * Where images are hard, careful people disagree a great deal. So a low accuracy fails someone
 * only if it is also clearly below that of their colleagues.
 */
export function marksFor(
  own: TrackRecord,
  colleagues: readonly TrackRecord[],
  rating: Rating | null,
): Marks {
  const { knownMatches, misses, rightPicks, falsePicks } = own;
  const picks = rightPicks + falsePicks;
  const found = knownMatches > 0 ? 1 - misses / knownMatches : 1;
  const agreement = picks > 0 ? rightPicks / picks : null;
  const ofMisses = `They overlooked ${misses} of ${knownMatches} images that were known to match.`;
  const ofPicks = `Others rejected ${falsePicks} of their ${picks} checked clicks.`;
  const fault =
    rating &&
    (missesTooMany(own, colleagues, rating)
      ? ofMisses
      : picksTooMany(own, colleagues, rating) && ofPicks);
  return {
    knownMatches,
    misses,
    falsePicks,
    agreement,
    accuracy: knownMatches + picks > 0 ? Math.min(found, agreement ?? 1) : null,
    ...(fault && { fault }),
    weakness:
      misses + falsePicks === 0
        ? NO_MARKS.weakness
        : found <= (agreement ?? 1)
          ? ofMisses
          : ofPicks,
  };
}

function missesTooMany(
  { knownMatches, misses, rightPicks, tiles, answers }: TrackRecord,
  colleagues: readonly TrackRecord[],
  { minAccuracy, minChecked }: Rating,
): boolean {
  const found = knownMatches - misses;
  if (Math.max(knownMatches, answers) < minChecked || found >= minAccuracy * knownMatches)
    return false;
  const theirs = (field: "misses" | "knownMatches" | "tiles" | "rightPicks"): number =>
    sumOf(colleagues, (one) => one[field]);
  const usual = 1 - theirs("misses") / (theirs("knownMatches") + PRIOR_MATCHES);
  // A ranker brings the look-alikes that two people agree on all at once, and to one third person.
  const isRanked = colleagues.some(({ hasRanked }) => hasRanked);
  const expected = Math.min(usual, isRanked ? minAccuracy : (1 + minAccuracy) / 2);
  if (binomialTail(found, knownMatches, expected) >= BAD_LUCK) return false;
  // Someone who merely differs makes as many clicks that another person shares.
  const share = tiles / (tiles + theirs("tiles"));
  return (
    colleagues.length === 0 ||
    binomialTail(rightPicks, rightPicks + theirs("rightPicks"), share) < FEW_PICKS_BY_LUCK
  );
}

function picksTooMany(
  { answers, tiles, rightPicks, falsePicks }: TrackRecord,
  colleagues: readonly TrackRecord[],
  { minAccuracy, minChecked }: Rating,
): boolean {
  if (answers < minChecked || rightPicks >= minAccuracy * (rightPicks + falsePicks)) return false;
  // The middle one, so that a second careless person does not excuse the first.
  const rates = colleagues
    .map((one) => one.falsePicks / Math.max(1, one.tiles))
    .sort((a, b) => a - b);
  const usual = rates[Math.floor((rates.length - 1) / 2)];
  if (usual === undefined || falsePicks < minChecked) return false;
  return falsePicks / tiles > Math.max(CARELESS_PICKS.share, CARELESS_PICKS.times * usual);
}
