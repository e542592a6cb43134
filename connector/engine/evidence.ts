import { checkingBelief, trustingBelief } from "./beliefs.ts";
import { CellSpace, type Cells, isWithin } from "./cell-space.ts";
import { getOrCreate, range } from "./collections.ts";
import { type Group, listGroups } from "./groups.ts";
import { ImageOrder, type Rank } from "./image-order.ts";
import { Knowledge } from "./knowledge.ts";
import { MissLog } from "./miss-log.ts";
import type { Answer, Labels, PickQuestion, Question } from "./questions.ts";
import type { EngineSettings } from "./settings.ts";
import { YesSets } from "./yes-sets.ts";

/** Turns on second looks and planted members. */
export interface Checks {
  readonly assumedMiss: number;
}

/** All that the accepted answers establish. Strategies read it; only answers change it. */
export class Evidence {
  readonly settings: EngineSettings;
  readonly checks: Checks | undefined;
  readonly space: CellSpace;
  readonly groups: readonly Group[];
  readonly order: ImageOrder;
  readonly knowledge: Knowledge;
  readonly yesSets: YesSets;
  readonly misses = new MissLog();
  /** Where each example image lies. */
  readonly examples: ReadonlyMap<string, Cells>;
  /** Examples and images that cannot be shown for now. */
  readonly postponed = new Set<string>();
  /** Rises with every change. */
  version = 0;

  constructor(settings: EngineSettings, checks?: Checks) {
    this.settings = settings;
    this.checks = checks;
    this.space = new CellSpace(settings.attributes, settings.groups);
    this.groups = listGroups(this.space, settings);
    this.order = new ImageOrder(settings.images, settings.seed);
    const ignorance = checks ? checkingBelief(this.space) : trustingBelief(this.space);
    this.knowledge = new Knowledge(this.groups, this.order, ignorance);
    this.yesSets = new YesSets(this.knowledge);
    this.examples = new Map(
      settings.examples?.map(({ id, values }) => [id, this.space.mayFit([values])]),
    );
    if (settings.known) this.#trust(settings.known);
  }

  add(question: Question, answer: Answer): void {
    const ranks = this.order.ranksOf(question.images);
    if (question.kind === "pick" && answer.kind === "pick") {
      this.#addPicks(question, new Set(answer.picked));
    } else if (question.kind === "any" && answer.kind === "any") {
      const { clicked, passed } = this.space.soughtBy(question);
      // The match may have been an image that has since left the dataset, or been overruled.
      const isIntact =
        ranks.length === question.images.length &&
        !ranks.some((rank) => this.knowledge.isPinnedOutside(rank, clicked));
      if (!answer.yes) this.#state(ranks, "passed", passed);
      // Under checks, only clicks count.
      else if (isIntact && !this.checks) this.yesSets.add(ranks, clicked);
    } else if (question.kind === "point" && answer.kind === "point") {
      this.#state(ranks, "labelled", this.space.labelledAs(answer.values, question.offered));
    } else {
      throw new TypeError(`A ${question.kind} question cannot take a ${answer.kind} answer`);
    }
    this.yesSets.review(ranks);
    this.version++;
  }

  overrule(image: string, labels: Labels): void {
    const ranks = this.order.ranksOf([image]);
    const cells = this.space.labelledAs({ ...this.settings.known?.get(image), ...labels });
    for (const rank of ranks) this.knowledge.pin(rank, cells);
    this.yesSets.review(ranks);
    this.version++;
  }

  /** False, and nothing done, if the image has had a part in what is known. */
  leaveOut(image: string): boolean {
    const rank = this.order.rankOf(image);
    if (rank === undefined) return !this.examples.has(image);
    const isUnseen = this.knowledge.cohortOf(rank) === this.knowledge.unseen;
    if (!isUnseen || this.yesSets.holds(rank, () => true)) return false;
    this.knowledge.leaveOut(rank);
    this.order.forget(image);
    this.version++;
    return true;
  }

  setPostponed(image: string, isPostponed: boolean): void {
    if (isPostponed) this.postponed.add(image);
    else this.postponed.delete(image);
    for (const rank of this.order.ranksOf([image])) this.knowledge.setPostponed(rank, isPostponed);
    this.version++;
  }

  canShow(image: string): boolean {
    const exists = this.order.rankOf(image) !== undefined || this.examples.has(image);
    return exists && !this.postponed.has(image);
  }

  /** Whether this is an example or a confirmed image, and lies in these cells. */
  isKnownIn(image: string, cells: Cells): boolean {
    return this.#isKnownIn(image, this.order.rankOf(image), cells);
  }

  /** The tiles for which `isKnownIn` holds. */
  tilesKnownIn(images: readonly string[], cells: Cells): number[] {
    const ranks = this.order.ranksByTile(images);
    return range(images.length).filter((tile) =>
      this.#isKnownIn(images[tile] ?? "", ranks[tile], cells),
    );
  }

  #isKnownIn(image: string, rank: Rank | undefined, cells: Cells): boolean {
    const known =
      rank === undefined
        ? this.examples.get(image)
        : this.knowledge.cohortOf(rank).belief.confirmed;
    // A subset is also the smaller number, and comparing is far quicker than masking.
    return known !== undefined && known <= cells && isWithin(known, cells);
  }

  #trust(known: ReadonlyMap<string, Labels>): void {
    const cellsByLabels = new Map<Labels, Cells>();
    for (let rank = 0; rank < this.order.size; rank++) {
      const labels = known.get(this.order.idOf(rank));
      if (!labels) continue;
      const cells = getOrCreate(cellsByLabels, labels, () => this.space.labelledAs(labels));
      if (cells !== this.space.all) this.knowledge.pin(rank, cells);
    }
  }

  #addPicks(question: PickQuestion, picked: ReadonlySet<number>): void {
    const sought = this.space.soughtBy(question);
    const clicked = this.knowledge.statement("clicked", sought.clicked);
    const passed = this.knowledge.statement("passed", sought.passed);
    const ranks = this.order.ranksByTile(question.images);
    question.images.forEach((image, tile) => {
      const rank = ranks[tile];
      // A known member measures the labeler and says nothing new of the dataset.
      if (this.checks && this.#isKnownIn(image, rank, sought.passed)) {
        this.misses.record(sought.passed, picked.has(tile));
        return;
      }
      if (rank !== undefined) this.knowledge.apply(rank, picked.has(tile) ? clicked : passed);
    });
  }

  #state(ranks: readonly Rank[], kind: "passed" | "labelled", cells: Cells): void {
    const statement = this.knowledge.statement(kind, cells);
    for (const rank of ranks) this.knowledge.apply(rank, statement);
  }
}
