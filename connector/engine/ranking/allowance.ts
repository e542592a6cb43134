// The reasons for these rules are in docs/embeddings.md.
import type { Evidence } from "../evidence.ts";

/** A ranker starts with this many grids. */
const FIRST_GRIDS = 4;
/** For each tile of the sweep it may try this many more, and fewer after each try that finds nothing. */
const TRIES_PER_TILE = 0.06;
/** A find earns this share of the tiles that the sweep takes for one. */
const SHARE_EARNED = 0.8;
/** With `confidence`, a find spares the proof of a gap about this share of N/τ images. */
const SPARED_IN_PROOF = 0.35;
/** Besides one grid, it can save up the earnings of this many finds. */
const FINDS_SAVED = 1.5;
/** Each time the vectors have grown by this factor, it has this many grids again. */
const GROWTH_FOR_RETRY = 1.4;
const GRIDS_FOR_RETRY = 2;

/** The tiles that a ranker may still fill: it goes on for as long as it finds more than the sweep. */
export class Allowance {
  /** The share of the last ranked grid that was found. */
  lastYield = 0;
  readonly #evidence: Evidence;
  #tiles: number;
  #swept = 0;
  #sweptFinds = 0;
  /** Tiles tried on the sweep's allowance since the last find of any kind. */
  #triedInVain = 0;
  #isOnTrial = false;
  #rows: number;

  constructor(evidence: Evidence) {
    this.#evidence = evidence;
    this.#rows = Math.max(evidence.settings.embeddings?.size ?? 0, evidence.settings.gridSize);
    this.#tiles = FIRST_GRIDS * evidence.settings.gridSize;
  }

  /** Whether one more grid may be ranked, with this many ranked tiles still unanswered. */
  allows(tilesOut: number): boolean {
    return this.#tiles - tilesOut >= this.#evidence.settings.gridSize;
  }

  /** While vectors are being computed, a search that has run dry is worth another try. */
  noteVectors(rows: number): void {
    if (rows < GROWTH_FOR_RETRY * this.#rows) return;
    this.#rows = rows;
    this.#triedInVain = 0;
    this.#tiles = Math.max(this.#tiles, GRIDS_FOR_RETRY * this.#evidence.settings.gridSize);
  }

  noteSwept(tiles: number, finds: number): void {
    if (tiles === 0) return;
    this.#swept += tiles;
    this.#sweptFinds += finds;
    this.#isOnTrial = !this.allows(0);
    if (finds >= 0.5) this.#triedInVain = 0;
    const patience = 1 + this.#triedInVain / this.#evidence.settings.gridSize;
    this.#earn((TRIES_PER_TILE * tiles) / patience);
  }

  noteRanked(tiles: number, finds: number): void {
    if (tiles === 0) return;
    this.lastYield = finds / tiles;
    if (finds >= 0.5) this.#triedInVain = 0;
    else if (this.#isOnTrial) this.#triedInVain += tiles;
    this.#isOnTrial &&= finds < 0.5;
    this.#earn(finds * this.#worth - tiles);
  }

  #earn(tiles: number): void {
    const { gridSize } = this.#evidence.settings;
    const most = Math.max(FIRST_GRIDS * gridSize, gridSize + FINDS_SAVED * this.#worth);
    this.#tiles = Math.min(most, this.#tiles + tiles);
  }

  /** Of one find, in tiles. */
  get #worth(): number {
    const { settings, order } = this.#evidence;
    const { confidence, threshold, gridSize } = settings;
    const inSweep = (SHARE_EARNED * (this.#swept + 2 * gridSize)) / (this.#sweptFinds + 1);
    if (confidence === undefined) return inSweep;
    return Math.min(inSweep, (SPARED_IN_PROOF * order.size) / threshold);
  }
}
