// The method is in docs/embeddings.md.
import { statedCells } from "../beliefs.ts";
import type { Cells } from "../cell-space.ts";
import { sumOf } from "../collections.ts";
import type { Evidence } from "../evidence.ts";
import { type Group, unionOf } from "../groups.ts";
import { type Answer, type Question, rankedTiles } from "../questions.ts";
import { Allowance } from "./allowance.ts";
import { EmbeddingRanker } from "./embedding-ranker.ts";
import { PredictionRanker } from "./prediction-ranker.ts";
import type { RankedImage } from "./ranked-image.ts";
import { stratify } from "./strata.ts";

/** The images on which the outlook is reckoned. */
const OUTLOOK_IMAGES = 200;
/** Ranked grids that are out are taken to find this share of what the last one did. */
const SHARE_COUNTED_ON = 0.8;

/** What is hoped for in an unseen image. */
export interface Wish {
  readonly wanted: Cells;
  chanceIn(cells: Cells): number;
}

/** Chooses the unseen images that are shown ahead of the random order, for as long as that pays. */
export class Ranking {
  readonly #evidence: Evidence;
  readonly #open: ReadonlySet<Question>;
  readonly #byPredictions: PredictionRanker;
  readonly #byEmbeddings: EmbeddingRanker | undefined;
  readonly #allowance: Allowance;
  #wish: Wish | undefined;

  constructor(evidence: Evidence, open: ReadonlySet<Question>) {
    const { embeddings } = evidence.settings;
    const strata = stratify(evidence);
    this.#evidence = evidence;
    this.#open = open;
    this.#byPredictions = new PredictionRanker(evidence, strata);
    this.#byEmbeddings = embeddings && new EmbeddingRanker(evidence, embeddings, strata);
    this.#allowance = new Allowance(evidence);
  }

  /** Among many groups, the outlook changes quickly as the likeliest images are taken. */
  get shiftsOutlook(): boolean {
    return this.#byEmbeddings !== undefined && this.#evidence.hasManyGroups;
  }

  /** To be told of each answer just before it enters the evidence. */
  observe(question: Question, answer: Answer): void {
    if (!this.#byEmbeddings) return;
    const { order, knowledge, space } = this.#evidence;
    const said = this.#evidence.tilesOf(question, answer);
    const [swept, ranked] = [
      { tiles: 0, finds: 0 },
      { tiles: 0, finds: 0 },
    ];
    order.ranksByTile(question.images).forEach((rank, tile) => {
      const one = said[tile];
      if (rank === undefined || !one) return;
      this.#byEmbeddings?.note(rank);
      if (knowledge.cohortOf(rank) !== knowledge.unseen) return;
      const sums = rankedTiles(question).includes(tile) ? ranked : swept;
      sums.tiles++;
      sums.finds += this.#chanceOfFind(statedCells(space, one));
    });
    this.#allowance.noteSwept(swept.tiles, swept.finds);
    this.#allowance.noteRanked(ranked.tiles, ranked.finds);
  }

  /** At most `count` available images, the likeliest first. */
  take(count: number, wish: Wish): RankedImage[] {
    const { wanted } = wish;
    this.#wish = wish;
    const learned = this.#isLeading() ? (this.#byEmbeddings?.take(count, wanted) ?? []) : [];
    const { settings } = this.#evidence;
    const onlyRich = settings.confidence !== undefined || this.#byEmbeddings?.hasVectors === true;
    const predicted = this.#byPredictions.take(count, wanted, onlyRich);
    if (learned.length === 0) return predicted;
    const both = [...predicted, ...learned].sort((a, b) => b.promise - a.promise);
    return [...new Map(both.map((image) => [image.rank, image])).values()].slice(0, count);
  }

  /** The ranked grids that are out will likely fill the one group that is searched for. */
  isAboutToFill(groups: readonly Group[]): boolean {
    const [group] = groups;
    const coming = SHARE_COUNTED_ON * this.#allowance.lastYield * this.#tilesOut;
    if (!group || groups.length > 1 || coming < 1) return false;
    const missing = this.#evidence.settings.threshold - this.#evidence.membersInHand(group);
    return missing > 0 && coming >= missing;
  }

  /** By cell: its share of the unseen images that come next, where those seen are no guide to that. */
  outlook(groups: readonly Group[]): Float64Array | undefined {
    const { knowledge, hasManyGroups, leads } = this.#evidence;
    const ranker = this.#byEmbeddings;
    if (!ranker || knowledge.unseen.size === 0) return undefined;
    // With a few groups the question stays the same, however rich the ranked grids are.
    const next =
      hasManyGroups && this.#isLeading() ? ranker.take(OUTLOOK_IMAGES, unionOf(groups)) : [];
    if (next.length > 0) return ranker.sharesAmong(next.map(({ rank }) => rank));
    if (!leads.isRanked) return undefined;
    return ranker.sharesAmong(knowledge.unseen.first(OUTLOOK_IMAGES, 1, () => true));
  }

  #isLeading(): boolean {
    const { hasManyGroups, settings } = this.#evidence;
    // Among so many groups some gap has every image looked at, so no ranked look is wasted.
    if (hasManyGroups && settings.confidence === undefined) return true;
    this.#allowance.noteVectors(settings.embeddings?.size ?? 0);
    return this.#allowance.allows(this.#tilesOut);
  }

  get #tilesOut(): number {
    return sumOf(this.#open, (question) => rankedTiles(question).length);
  }

  #chanceOfFind(cells: Cells): number {
    const wish = this.#wish;
    // Stored answers are read before anything is wished for.
    if (!wish) return Number(this.#evidence.space.hasValue(cells));
    return wish.chanceIn(cells & wish.wanted) / (wish.chanceIn(cells) || 1);
  }
}
