import { narrowed, type Statement, statedCells, trustingBelief } from "./beliefs.ts";
import { CellSpace, type Cells, isWithin } from "./cell-space.ts";
import { type CheckSettings, Checks } from "./checks/checks.ts";
import { controlsIn } from "./checks/confirmations.ts";
import { historyOf, LookHistory, REFEREE } from "./checks/look-history.ts";
import { Membership } from "./cohort.ts";
import { getOrCreate } from "./collections.ts";
import { type Group, listGroups, narrowest } from "./groups.ts";
import { ImageOrder, type Rank } from "./image-order.ts";
import { Knowledge } from "./knowledge.ts";
import { Leads } from "./leads.ts";
import {
  type Answer,
  isConfirming,
  isForReferee,
  type Labels,
  type PickQuestion,
  type Question,
  type Ruling,
  rankedTiles,
} from "./questions.ts";
import type { EngineSettings } from "./settings.ts";
import { Subjects } from "./subjects.ts";
import { YesSets } from "./yes-sets.ts";

/** Up to this many groups are each asked about by name, and as soon as there is a grid to ask. */
const FEW_GROUPS = 8;

/** What an answer says of one of its tiles. */
export type TileSaid = Pick<Statement, "kind" | "cells">;

/** All that the accepted answers establish. Strategies read it; only answers change it. */
export class Evidence {
  readonly settings: EngineSettings;
  readonly checks: Checks | undefined;
  readonly space: CellSpace;
  readonly groups: readonly Group[];
  readonly hasManyGroups: boolean;
  readonly order: ImageOrder;
  readonly knowledge: Knowledge;
  readonly yesSets: YesSets;
  readonly leads: Leads;
  /** Set if counts are of subjects. */
  readonly subjects: Subjects | undefined;
  /** Where each example image lies. */
  readonly examples: ReadonlyMap<string, Cells>;
  /** Examples and images that cannot be shown for now. */
  readonly postponed = new Set<string>();
  /** Images on which a referee has ruled in a task. */
  readonly refereed = new Set<string>();
  /** Who is at work. */
  team: readonly string[] = [];
  /** Rises with every change. */
  version = 0;

  constructor(settings: EngineSettings, checkSettings?: CheckSettings) {
    this.settings = settings;
    this.space = new CellSpace(settings.attributes, settings.groups);
    this.groups = listGroups(this.space, settings);
    this.hasManyGroups = narrowest(this.groups).length > FEW_GROUPS;
    this.order = new ImageOrder(settings.images, settings.seed);
    this.subjects = settings.subjects && new Subjects(this.order, settings.subjects);
    this.leads = new Leads(this.order, this.subjects);
    const checks = checkSettings && new Checks(checkSettings, this);
    const ignorance = checks ? new LookHistory(this.space) : trustingBelief(this.space);
    this.checks = checks;
    this.knowledge = new Knowledge(this.groups, this.order, ignorance, checks?.follow.bind(checks));
    checks?.census.add(this.knowledge.unseen, this.order.size);
    this.yesSets = new YesSets(this.knowledge);
    this.examples = new Map(
      settings.examples?.map(({ id, values }) => [id, this.space.mayFit([values])]),
    );
    if (settings.known) this.#trust(settings.known);
  }

  /** Under checks an answer is one person's. Otherwise it is the truth, whoever gave it. */
  add(question: Question, answer: Answer, labeler = ""): void {
    const said = this.tilesOf(question, answer);
    const { checks, knowledge, order } = this;
    const isRuling = isForReferee(question) && checks?.referees.includes(labeler);
    const ranked = new Set(rankedTiles(question));
    const isDetour = checks !== undefined && question.kind === "pick" && question.detour === true;
    if (!isRuling)
      checks?.noteAnswer(labeler, said.length - (isDetour ? ranked.size : 0), ranked.size > 0);
    if (checks && isConfirming(question) && answer.kind === "pick") {
      checks.confirmations.note(question, answer.picked, this.#claimedTiles(question));
      checks.records.of(labeler).addControls(question, answer.picked);
    }
    const statements = new Map<TileSaid, Statement[]>();
    order.ranksByTile(question.images).forEach((rank, tile) => {
      const [image = "", one] = [question.images[tile], said[tile]];
      if (!one) return;
      if (rank === undefined) {
        if (this.isExampleIn(image, one.cells))
          checks?.noteExample(labeler, image, one.kind !== "passed");
        return;
      }
      if (isRuling) this.refereed.add(image);
      if (knowledge.cohortOf(rank) === knowledge.unseen) {
        if (ranked.has(tile) && isDetour) {
          this.#addDetourLook(rank, one, labeler);
          return;
        }
        if (ranked.has(tile)) this.leads.noteRanked(rank, this.#foundIn(one));
        else this.leads.noteSwept(rank, labeler);
        this.leads.detoured.delete(rank);
      }
      const seat = isRuling ? REFEREE : (checks?.viewers.seat(rank, labeler) ?? 0);
      const bySeat = getOrCreate(statements, one, () => []);
      const statement = bySeat[seat + 1] ?? knowledge.statement(one.kind, one.cells, seat);
      bySeat[seat + 1] = statement;
      knowledge.apply(rank, statement);
    });
    const ranks = order.ranksOf(question.images);
    // Under checks, only clicks count; nor does a yes say which subject it means.
    if (
      question.kind === "any" &&
      answer.kind === "any" &&
      answer.yes &&
      !checks &&
      !this.subjects
    ) {
      const { clicked } = this.space.soughtBy(question);
      // The match may have been an image that has since left the dataset, or been overruled.
      const isIntact =
        ranks.length === question.images.length &&
        !ranks.some((rank) => knowledge.isPinnedOutside(rank, clicked));
      if (isIntact) this.yesSets.add(ranks, clicked);
    }
    this.yesSets.review(ranks);
    this.#touch();
  }

  /** Undefined for a tile of which the answer says nothing. */
  tilesOf(question: Question, answer: Answer): (TileSaid | undefined)[] {
    if (question.kind === "point" && answer.kind === "point")
      return [{ kind: "labelled", cells: this.space.labelledAs(answer.values, question.offered) }];
    if (question.kind === "point" || answer.kind !== question.kind)
      throw new TypeError(`A ${question.kind} question cannot take a ${answer.kind} answer`);
    const sought = this.space.soughtBy(question);
    const clicked: TileSaid = { kind: "clicked", cells: sought.clicked };
    const passed: TileSaid = { kind: "passed", cells: sought.passed };
    const isYes = answer.kind === "any" && answer.yes;
    let unclicked = isYes ? undefined : passed;
    if (this.checks && isConfirming(question) && answer.kind === "pick") {
      const kept: TileSaid = { kind: "kept", cells: this.space.all ^ sought.passed };
      unclicked = controlsIn(question, answer.picked).isAttentive ? kept : undefined;
    }
    const said = question.images.map(() => unclicked);
    if (answer.kind === "pick") for (const tile of answer.picked) said[tile] = clicked;
    if (question.kind === "pick") for (const tile of question.decoys ?? []) said[tile] = undefined;
    return said;
  }

  /** The auditor's word on an image, in place of any earlier one. Rulings go oldest first. */
  fix(image: string, overrule: Labels | undefined, rulings: readonly Ruling[]): void {
    const { space } = this;
    let cells = space.labelledAs({ ...this.settings.known?.get(image), ...overrule });
    let ruled = space.all;
    for (const { pattern, isMember } of rulings) {
      const said = isMember ? space.mayFit([pattern]) : space.all ^ space.mustFit([pattern]);
      ruled = narrowed(ruled, said);
    }
    // An overrule names the values, and so outranks a ruling that it contradicts.
    cells = overrule ? narrowed(ruled, cells) : narrowed(cells, ruled);
    const ranks = this.order.ranksOf([image]);
    for (const rank of ranks) this.#pin(rank, cells);
    this.checks?.noteFix();
    this.yesSets.review(ranks);
    this.#touch();
  }

  /** False, and nothing done, if the image has had a part in what is known. */
  leaveOut(image: string): boolean {
    const rank = this.order.rankOf(image);
    if (rank === undefined) return !this.examples.has(image);
    const isUnseen = this.knowledge.cohortOf(rank) === this.knowledge.unseen;
    if (!isUnseen || this.yesSets.holds(rank, () => true)) return false;
    this.knowledge.leaveOut(rank);
    this.order.forget(image);
    this.#touch();
    return true;
  }

  setPostponed(image: string, isPostponed: boolean): void {
    if (isPostponed) this.postponed.add(image);
    else this.postponed.delete(image);
    for (const rank of this.order.ranksOf([image])) this.knowledge.setPostponed(rank, isPostponed);
    this.#touch();
  }

  setTeam(team: readonly string[]): void {
    this.team = team;
    if (this.checks?.setTeam(team)) this.#touch();
  }

  /** Nobody has looked at it, even on a detour. */
  isUntouched(rank: Rank): boolean {
    const { knowledge, leads } = this;
    return knowledge.cohortOf(rank) === knowledge.unseen && !leads.detoured.has(rank);
  }

  /** Where every look so far puts an image. For rankers: it takes in looks that are not evidence. */
  seenAs(rank: Rank): Cells {
    return this.leads.detoured.get(rank)?.cells ?? this.knowledge.cohortOf(rank).belief.open;
  }

  /** Those that count, and those that may once they have been checked. */
  membersInHand(group: Group): number {
    return (
      this.checks?.tallyOf(group).countOf("ruled-in", "agreed", "pending") ??
      this.subjects?.sureIn(group, this.knowledge) ??
      this.knowledge.count(group, Membership.sure)
    );
  }

  canShow(image: string): boolean {
    const exists = this.order.rankOf(image) !== undefined || this.examples.has(image);
    return exists && !this.postponed.has(image);
  }

  isExampleIn(image: string, cells: Cells): boolean {
    const known = this.examples.get(image);
    return known !== undefined && isWithin(known, cells);
  }

  #addDetourLook(rank: Rank, said: TileSaid, labeler: string): void {
    const { knowledge, leads, space, checks } = this;
    leads.noteRanked(rank, this.#foundIn(said));
    if (said.kind === "passed") {
      leads.detoured.set(rank, { labeler, cells: statedCells(space, said) });
      return;
    }
    leads.detoured.delete(rank);
    const seat = checks?.viewers.seat(rank, labeler);
    knowledge.apply(rank, knowledge.statement(said.kind, said.cells, seat, true));
  }

  #foundIn(said: TileSaid): Cells | undefined {
    const cells = statedCells(this.space, said);
    return this.space.hasValue(cells) ? cells : undefined;
  }

  #claimedTiles(question: PickQuestion): number[] {
    const target = this.space.mustFit(question.target);
    return this.order.ranksByTile(question.images).flatMap((rank, tile) => {
      if (rank === undefined || question.decoys?.includes(tile)) return [];
      return isWithin(this.knowledge.cohortOf(rank).belief.open, target) ? tile : [];
    });
  }

  #touch(): void {
    this.checks?.touch();
    this.version++;
  }

  #trust(known: ReadonlyMap<string, Labels>): void {
    const cellsByLabels = new Map<Labels, Cells>();
    for (let rank = 0; rank < this.order.size; rank++) {
      const labels = known.get(this.order.idOf(rank));
      if (!labels) continue;
      const cells = getOrCreate(cellsByLabels, labels, () => this.space.labelledAs(labels));
      if (cells !== this.space.all) this.#pin(rank, cells);
    }
  }

  #pin(rank: Rank, cells: Cells): void {
    const { knowledge, checks } = this;
    if (checks) knowledge.rewrite(rank, historyOf(knowledge.cohortOf(rank)).pinnedTo(cells));
    else knowledge.pin(rank, cells);
  }
}
