// The reasons for these rules are in docs/quality.md.
import { isWithin, overlaps } from "../../cell-space.ts";
import { historyOf, LookHistory } from "../../checks/look-history.ts";
import { sumOf } from "../../collections.ts";
import type { Evidence } from "../../evidence.ts";
import type { Rank } from "../../image-order.ts";
import { type Random, randomBelow, shuffled } from "../../random.ts";
import type { Batch } from "../pick/batches.ts";
import { type Plan, rankedAmong, seatNext, shareSought } from "../pick/plans.ts";
import { CONTROL_SHARE, MOSTLY_MATCHING } from "../pick/prices.ts";
import { pickQuestion, type Target } from "../pick/target.ts";
import type { Grid, GridSources, Taker } from "./checked-grid.ts";

const FEWEST_CONTROLS = 2;
/** Fewer checks than this are not worth turning a question round for. */
const FEWEST_CHECKS = 8;
/** Controls are the plainest of about this many times as many candidates. */
const CANDIDATES_PER_CONTROL = 6;
const MOST_TRIED = 20_000;

/** A grid in which only the exceptions are clicked, if most of the batch's next images match. */
export function confirmingGrid(
  { evidence, checks, planner: { ranking } }: GridSources,
  batch: Batch,
  suits: Taker["suits"],
  random: Random,
): Omit<Grid, "avoid"> | undefined {
  const { target, isConfirming } = batch;
  const { gridSize } = evidence.settings;
  const room = gridSize - Math.max(FEWEST_CONTROLS, Math.round(CONTROL_SHARE * gridSize));
  if (target.reverse || room < gridSize / 2 || !checks.mayConfirm) return undefined;

  const likely = batch.plans.filter(({ check }) => check?.byExceptions);
  const searches = batch.plans.filter(({ check }) => !check);
  const checked = Math.min(
    gridSize,
    sumOf(likely, ({ available }) => available),
  );
  const sample = new Map<Rank, Plan>();
  seatNext(evidence, ranking, searches, { tiles: sample, room: gridSize - checked }, suits);
  const matching = sample.size > 0 ? shareSought(sample.values(), target) : 0;
  const areSearchesLikely = matching >= MOSTLY_MATCHING;
  // A few checks ride along with a search at less cost.
  const wouldBeHeavy = checked + matching * sample.size > (checked + sample.size) / 2;
  if (!isConfirming && !areSearchesLikely && (checked < FEWEST_CHECKS || !wouldBeHeavy))
    return undefined;

  // Their number varies, so that finding one says nothing of the rest.
  const extra = randomBelow(3, random) - 1;
  const tiles = new Map<Rank, Plan>();
  const seats = { tiles, room: Math.min(room - extra, gridSize - FEWEST_CONTROLS) };
  seatNext(evidence, ranking, likely, seats, suits);
  if (isConfirming || areSearchesLikely) seatNext(evidence, ranking, searches, seats, suits);
  if (tiles.size === 0) return undefined;
  const wanted = Math.max(
    FEWEST_CONTROLS,
    Math.round(((gridSize - seats.room) * tiles.size) / seats.room),
  );
  const controls = controlsFor(evidence, target, wanted, tiles, random);
  if (controls.length < FEWEST_CONTROLS) return undefined;

  const shown = shuffled([...tiles.keys(), ...controls], random);
  const decoys = controls.map((rank) => shown.indexOf(rank)).sort((a, b) => a - b);
  const question = pickQuestion(evidence.order.idsOf(shown), target, true);
  return {
    question: { ...question, ...rankedAmong(shown, tiles), decoys, confirms: true },
    tiles,
    fullness: tiles.size / seats.room,
  };
}

/** Images that everyone who has looked keeps out of the target, the plainest cases first. */
function controlsFor(
  { knowledge, order, space, leads }: Evidence,
  { sought, regions }: Target,
  count: number,
  taken: ReadonlyMap<Rank, Plan>,
  random: Random,
): Rank[] {
  const candidates: Rank[] = [];
  const consider = (rank: Rank): void => {
    const { belief } = knowledge.cohortOf(rank);
    if (!(belief instanceof LookHistory) || overlaps(belief.open, sought)) return;
    const isUndisputed = belief.views.every(({ clicked }) => !isWithin(clicked, sought));
    if (isUndisputed && !knowledge.isPostponed(rank) && !taken.has(rank)) candidates.push(rank);
  };
  // Images that have been looked at lie at the start of the order.
  const seen = order.size - knowledge.unseen.size;
  const start = randomBelow(seen, random);
  const enough = CANDIDATES_PER_CONTROL * count;
  for (let step = 0; step < Math.min(order.size, MOST_TRIED) && candidates.length < enough; step++)
    consider(step < seen ? (start + step) % seen : step);

  // Careful people differ between neighbouring values, so those make poor controls.
  let near = 0n;
  for (const { name, values, slots } of space.axes) {
    for (const { pattern } of regions) {
      const slot = values.indexOf(pattern[name] ?? "");
      if (slot >= 0) near |= (slots[slot - 1] ?? 0n) | (slots[slot + 1] ?? 0n);
    }
  }
  const plainness = (rank: Rank): number => {
    const { views, open, confirmed } = historyOf(knowledge.cohortOf(rank));
    const against = views.filter((view) => !overlaps(view.open, sought)).length;
    const votes = overlaps(confirmed, sought) ? Math.min(2, against) : 2;
    // A ranker chose it for looking like what is wanted.
    return votes + 2 * Number(!overlaps(open, near)) - Number(leads.wasRanked(rank));
  };
  return candidates.sort((a, b) => plainness(b) - plainness(a)).slice(0, count);
}
