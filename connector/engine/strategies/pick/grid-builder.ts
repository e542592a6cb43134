import { isWithin, overlaps } from "../../cell-space.ts";
import type { Cohort } from "../../cohort.ts";
import type { Evidence } from "../../evidence.ts";
import type { Rank } from "../../image-order.ts";
import { createRandom, shuffled } from "../../random.ts";
import type { Audience, Proposal } from "../strategy.ts";
import type { Target } from "./choose-target.ts";
import type { Leads } from "./leads.ts";
import type { Lookers } from "./lookers.ts";
import { awaitsSecondLook, type Plan } from "./plans.ts";
import { drawPlants, knownMembers } from "./planting.ts";

/** Second looks fill at most this share of a grid, so that clicking everything does not pay. */
export const SECOND_LOOK_SHARE = 0.6;
/** Until there are this many known members to plant, every hit is offered a second look. */
const ENOUGH_TO_PLANT = 10;
/** How many grids ahead to look for images that this labeler has not judged before. */
const LOOK_AHEAD = 6;

export interface GridSources {
  readonly evidence: Evidence;
  readonly leads: Leads;
  readonly lookers: Lookers | undefined;
}

interface Tile {
  readonly rank: Rank;
  readonly avoid: readonly string[];
}

/** Fills one grid for one labeler. */
export class GridBuilder {
  readonly #sources: GridSources;
  readonly #target: Target;
  readonly #audience: Audience;
  readonly #tiles = new Map<Rank, Tile>();
  #room: number;

  constructor(sources: GridSources, target: Target, audience: Audience) {
    this.#sources = sources;
    this.#target = target;
    this.#audience = audience;
    this.#room = sources.evidence.settings.gridSize;
  }

  /** `own` are the plans that chose this target; `guests` can gain from it too, best first. */
  build(own: readonly Plan[], guests: () => readonly Plan[]): Proposal | undefined {
    const { checks, settings, order, version } = this.#sources.evidence;
    const random = createRandom(settings.seed, `${version}/${this.#firstOf(own)}`);
    const known = checks ? knownMembers(this.#sources.evidence, this.#target.sought) : [];
    const plants = drawPlants(known, settings.gridSize, random);
    this.#room -= plants.length;

    const secondLooks = own.filter((plan) => plan.isSecondLook).map(({ cohort }) => cohort);
    const mostSecondLooks = Math.ceil(SECOND_LOOK_SHARE * settings.gridSize);
    this.#addSecondLooks(secondLooks, mostSecondLooks);
    const firstLooks = own.filter((plan) => !plan.isSecondLook);
    if (checks && known.length < ENOUGH_TO_PLANT && firstLooks.length > 0) {
      this.#addSecondLooks(this.#unconfirmedHits(), Math.min(ENOUGH_TO_PLANT, this.#room - 1));
    }
    this.#addFirstLooks(firstLooks);
    if (this.#tiles.size === 0) return undefined;
    if (this.#room > 0) for (const guest of guests()) this.#addFirstLooks([guest]);
    if (checks) this.#addDecoys(secondLooks.length > 0);

    const tiles = [...this.#tiles.values()];
    const images = [...new Set([...tiles.map(({ rank }) => order.idOf(rank)), ...plants])];
    const { regions, reverse } = this.#target;
    return {
      question: {
        kind: "pick",
        images: checks ? shuffled(images, random) : images,
        target: regions.map(({ pattern }) => pattern),
        reverse,
      },
      avoid: [...new Set(tiles.flatMap(({ avoid }) => avoid))],
    };
  }

  /** The images of these cohorts that this labeler may take a second look at. */
  secondLooks(cohorts: readonly Cohort[], most: number): Rank[] {
    return this.#sources.evidence.knowledge.firstOf(
      cohorts,
      most,
      (rank) => this.#isFree(rank) && this.#suits(this.#tileFor(rank, true)),
    );
  }

  #firstOf(plans: readonly Plan[]): Rank | undefined {
    return plans[0]?.cohort.first(1, plans[0].sweep, (rank) => this.#isFree(rank))[0];
  }

  #isFree(rank: Rank): boolean {
    return this.#sources.evidence.knowledge.isAvailable(rank) && !this.#tiles.has(rank);
  }

  #add(tiles: readonly Tile[], most = this.#room): void {
    for (const tile of tiles.slice(0, Math.max(0, Math.min(most, this.#room)))) {
      this.#tiles.set(tile.rank, tile);
      this.#room--;
    }
  }

  #tileFor(rank: Rank, isSecondLook: boolean): Tile {
    const avoid = this.#sources.lookers?.toAvoid(rank, isSecondLook, this.#audience.team) ?? [];
    return { rank, avoid };
  }

  #suits({ avoid }: Tile): boolean {
    return this.#audience.labeler === undefined || !avoid.includes(this.#audience.labeler);
  }

  #unconfirmedHits(): Cohort[] {
    const { cohorts } = this.#sources.evidence.knowledge;
    return [...cohorts].filter((cohort) => awaitsSecondLook(cohort, this.#target.sought));
  }

  #addSecondLooks(cohorts: readonly Cohort[], most: number): void {
    const ranks = this.secondLooks(cohorts, most);
    this.#add(
      ranks.map((rank) => this.#tileFor(rank, true)),
      most,
    );
  }

  #addFirstLooks(plans: readonly Plan[]): void {
    const { evidence, leads, lookers } = this.#sources;
    if (this.#room === 0) return;
    const unseen = plans.find(({ cohort }) => cohort === evidence.knowledge.unseen);
    if (unseen) {
      const ranks = leads.take(this.#room, unseen.puzzle.wanted);
      this.#add(ranks.map((rank) => ({ rank, avoid: [] })));
    }
    const isRepeat = lookers !== undefined && plans.some(({ sweep }) => sweep > 1);
    const count = this.#room * (isRepeat ? LOOK_AHEAD : 1);
    const tiles = plans
      .flatMap(({ cohort, sweep }) =>
        cohort
          .first(count, sweep, (rank) => this.#isFree(rank))
          .map((rank) => ({ rank, sweep, place: sweep + evidence.order.keyOf(rank, sweep) })),
      )
      .sort((a, b) => a.place - b.place)
      .slice(0, count)
      .map(({ rank, sweep }) => (sweep > 1 ? this.#tileFor(rank, false) : { rank, avoid: [] }));
    this.#add(tiles.filter((tile) => this.#suits(tile)));
    // A second sweep by the same eyes is still better than a half-empty grid.
    this.#add(
      tiles.filter(({ rank }) => this.#isFree(rank)).map(({ rank }) => ({ rank, avoid: [] })),
    );
  }

  /** Images that should not be clicked, so that a second look looks like any other grid. */
  #addDecoys(hasSecondLooks: boolean): void {
    if (!hasSecondLooks || this.#room === 0) return;
    const { knowledge } = this.#sources.evidence;
    const { sought } = this.#target;
    const others = [...knowledge.cohorts]
      .filter(({ belief }) => !awaitsClick(belief.open, belief.unconfirmed, sought))
      .sort((a, b) => b.available - a.available);
    for (const cohort of others) {
      if (this.#room === 0) return;
      const ranks = cohort.first(this.#room, cohort.sweepOrder, (rank) => this.#isFree(rank));
      this.#add(ranks.map((rank) => ({ rank, avoid: [] })));
    }
  }
}

function awaitsClick(open: bigint, unconfirmed: boolean, sought: bigint): boolean {
  return overlaps(open, sought) && (unconfirmed || isWithin(open, sought));
}
