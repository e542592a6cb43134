import { type Cells, isWithin } from "../../cell-space.ts";
import type { Evidence } from "../../evidence.ts";
import { type Random, randomBelow, shuffled } from "../../random.ts";

/** Known members are drawn from at most this many per cohort, to keep the cost flat. */
const DRAWN_PER_COHORT = 60;

/** The images known to lie in these cells: the user's examples and confirmed members. */
export function knownMembers(evidence: Evidence, cells: Cells): string[] {
  const { knowledge, order, settings } = evidence;
  const confirmed = [...knowledge.cohorts]
    .filter((cohort) => isWithin(cohort.belief.confirmed, cells))
    .flatMap((cohort) => cohort.first(DRAWN_PER_COHORT, 1, () => true))
    .map((rank) => order.idOf(rank));
  const fitting = (settings.examples ?? [])
    .filter(({ id, shown }) => !shown && evidence.isKnownIn(id, cells))
    .map(({ id }) => id);
  return [...fitting, ...confirmed].filter((id) => !evidence.postponed.has(id));
}

/** A few known members for one grid. The number varies and may be zero, so it tells nothing. */
export function drawPlants(known: readonly string[], gridSize: number, random: Random): string[] {
  // About 3% of the tiles, and one a grid for small grids, or a careless labeler would go unseen.
  const mean = Math.max(0.028 * gridSize, Math.min(1, gridSize / 15));
  const count = Math.min(gridSize - 1, Math.floor(2 * mean * random() + random()));
  if (known.length <= 10 * count) return shuffled(known, random).slice(0, count);
  const plants = new Set<string>();
  while (plants.size < count) plants.add(known[randomBelow(known.length, random)] as string);
  return [...plants];
}
