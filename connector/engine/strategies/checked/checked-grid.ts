import { type Cells, isWithin, overlaps } from "../../cell-space.ts";
import type { Checks } from "../../checks/checks.ts";
import { LookHistory } from "../../checks/look-history.ts";
import type { Evidence } from "../../evidence.ts";
import type { Rank } from "../../image-order.ts";
import { createRandom, type Random, randomBelow, shuffled } from "../../random.ts";
import { type Batch, CHECK_SHARE } from "../pick/batches.ts";
import type { Planner } from "../pick/planner.ts";
import { type Plan, rankedAmong, seatNext, shareAmong } from "../pick/plans.ts";
import { pickQuestion } from "../pick/target.ts";
import type { Proposal } from "../strategy.ts";
import { confirmingGrid } from "./confirming-grid.ts";
import { drawPlants } from "./planting.ts";
import type { Seating } from "./seating.ts";

/** The tiles of a grid that shows doubtful images larger. */
const ENLARGED_GRID = 16;
const MOST_DECOYS_TRIED = 5000;

export interface GridSources {
  readonly evidence: Evidence;
  readonly checks: Checks;
  readonly planner: Planner;
  readonly seating: Seating;
}

/** Who a grid is for, and which images may be in it. */
export interface Taker {
  readonly labeler: string | undefined;
  suits(rank: Rank, plan: Plan): boolean;
}

export interface Grid extends Proposal {
  /** The share of a full grid that its needed tiles make. */
  readonly fullness: number;
  /** Those tiles. */
  readonly tiles: ReadonlyMap<Rank, Plan>;
}

function sizeOfGrid({ settings }: Evidence, { plans }: Batch): number {
  const isEnlarged = plans.some(({ check }) => check?.enlarged);
  return isEnlarged ? Math.min(ENLARGED_GRID, settings.gridSize) : settings.gridSize;
}

/** Checks, then the sweep's next images, with plants among them. `guests` fill what is left. */
export function fillGrid(
  sources: GridSources,
  batch: Batch,
  guests: () => readonly Plan[],
  { labeler, suits }: Taker,
): Grid | undefined {
  const { evidence, planner, seating } = sources;
  const { order, settings, version } = evidence;
  const size = sizeOfGrid(evidence, batch);
  const tiles = new Map<Rank, Plan>();
  const seat = (plans: readonly Plan[], room: number): void =>
    seatNext(evidence, planner.ranking, plans, { tiles, room }, suits);
  const random = createRandom(settings.seed, `${version}/${evidence.knowledge.reserved}`);
  const confirming = confirmingGrid(sources, batch, suits, random);
  if (confirming) return { ...confirming, avoid: seating.unsuitedFor(confirming.tiles) };

  seat(
    batch.plans.filter(({ check }) => check),
    Math.ceil(CHECK_SHARE * size),
  );
  const checked = tiles.size;
  // Without controls, a label is checked by a click, and searched again by asking for all others.
  const searches =
    batch.isConfirming && checked > 0 ? [] : batch.plans.filter(({ check }) => !check);
  // Else only a reverse search is turned: its exceptions are then plain picks, which can be checked.
  const { reverse, sought } = batch.target;
  const isTurned = batch.isConfirming
    ? checked === 0
    : reverse && planner.turns(batch, shareAmong(searches, batch.target));
  const clicked = isTurned ? evidence.space.all ^ sought : sought;
  const plants = searches.length > 0 ? drawPlants(sources, clicked, labeler, random) : [];
  plants.length = Math.min(plants.length, Math.max(0, size - checked - 1));
  const room = size - plants.length;
  seat(searches, room);
  if (tiles.size === 0) return undefined;
  if (tiles.size < room && size === settings.gridSize) {
    for (const guest of guests()) if (tiles.size < room) seat([guest], room);
  }

  const needed = [
    ...tiles.keys(),
    ...plants.filter((plant) => typeof plant === "string" || !tiles.has(plant)),
  ];
  // Never much smaller than other grids, in which a hard image might not have been spotted.
  const least = checked === 0 ? 0 : Math.max(size / 2, checked / CHECK_SHARE);
  const spare = Math.min(size, Math.ceil(least)) - needed.length;
  const decoys = decoysFor(evidence, batch.target.sought, spare, needed, random);
  const shown = shuffled([...needed, ...decoys], random);
  const images = shown.every((one) => typeof one === "number")
    ? order.idsOf(shown)
    : shown.map((one) => (typeof one === "number" ? order.idOf(one) : one));
  const { ranked } = rankedAmong(shown, tiles);
  const question = {
    ...pickQuestion(images, batch.target, isTurned),
    ...(ranked && { ranked }),
    ...(ranked && !reverse && !isTurned && takesDetours(sources) && { detour: true as const }),
  };
  const decoyTiles = decoys.map((rank) => shown.indexOf(rank)).sort((a, b) => a - b);
  return {
    question: decoys.length > 0 ? { ...question, decoys: decoyTiles } : question,
    avoid: seating.unsuitedFor(tiles),
    tiles,
    fullness: (tiles.size - checked + checked / CHECK_SHARE) / size,
  };
}

/** Whether finds ahead of the sweep can shorten a proof by more than showing their grids twice costs. */
function takesDetours({ evidence, checks }: GridSources): boolean {
  const canBeLookedAtAfresh = checks.isSolo || checks.atWork.length > 1;
  const stopsEarly = evidence.settings.confidence !== undefined;
  return stopsEarly && !evidence.hasManyGroups && !evidence.subjects && canBeLookedAtAfresh;
}

/** Images that nobody has put in these cells, so that a grid of checks looks like any other. */
function decoysFor(
  { knowledge, order }: Evidence,
  sought: Cells,
  count: number,
  taken: readonly (Rank | string)[],
  random: Random,
): Rank[] {
  const decoys: Rank[] = [];
  const start = randomBelow(order.size, random);
  for (
    let step = 0;
    step < Math.min(order.size, MOST_DECOYS_TRIED) && decoys.length < count;
    step++
  ) {
    const rank = (start + step) % order.size;
    const { belief } = knowledge.cohortOf(rank);
    if (!(belief instanceof LookHistory) || knowledge.isPostponed(rank)) continue;
    const { open, clicks } = belief;
    if (overlaps(open, sought) && (clicks > 0 || isWithin(open, sought))) continue;
    if (!taken.includes(rank)) decoys.push(rank);
  }
  return decoys;
}
