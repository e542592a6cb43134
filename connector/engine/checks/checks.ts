import type { Cohort } from "../cohort.ts";
import { at, bestOf, sumOf } from "../collections.ts";
import type { Evidence } from "../evidence.ts";
import type { Group } from "../groups.ts";
import type { ImageOrder, Rank } from "../image-order.ts";
import type { Leads } from "../leads.ts";
import type { Subjects } from "../subjects.ts";
import { Census, TOLERATED_MISSES } from "./census.ts";
import { Confirmations } from "./confirmations.ts";
import { historyOf, LookHistory } from "./look-history.ts";
import { mayConfirm } from "./measures.ts";
import { Representatives } from "./representatives.ts";
import type { Standard, Standing } from "./standard.ts";
import { Tally, type TallyContext } from "./tally.ts";
import { TrackRecords } from "./track-records.ts";
import { Viewers } from "./viewers.ts";

/** Turns on the checks of `pick`. */
export interface CheckSettings {
  readonly assumedMiss: number;
  readonly referees?: readonly string[];
}

/** Someone is checked once others have borne out this many of their clicks. */
const PICKS_TO_BE_CHECKED = 3;
/** An unchecked person may be this many answers ahead of all the others together. */
const ANSWERS_AHEAD = 2;
/** Someone is still around if they gave one of the last answers: this many for each person. */
const RECENT_PER_PERSON = 20;

/** Labels are undisputed if τ images can be confirmed with at most this chance of a rejection. */
const DISSENT_RISK = 0.05;

/** The state of the checks: who looked at what, how they vote, and how each of them fares. */
export class Checks {
  readonly viewers: Viewers;
  readonly census: Census;
  readonly records: TrackRecords;
  readonly confirmations = new Confirmations();
  readonly referees: readonly string[];
  /** Those who take ordinary tasks now. A referee does so only with nobody else at work. */
  atWork: readonly string[] = [];
  readonly #assumedMiss: number;
  readonly #threshold: number;
  readonly #attributes: number;
  readonly #hasManyGroups: boolean;
  readonly #leads: Leads;
  readonly #order: ImageOrder;
  readonly #subjects: Subjects | undefined;
  readonly #tallies = new Map<Group, { edition: number; key: string; tally: Tally }>();
  readonly #lastAnswers = new Map<string, number>();
  /** How often each example has been planted, by labeler. */
  readonly #plantings = new Map<string, number>();
  #answers = 0;
  #around: readonly string[] | undefined;
  #context: { key: string; value: TallyContext } | undefined;
  #reliance: { credit: number; heldBack?: string } | undefined;

  constructor(
    { assumedMiss, referees = [] }: CheckSettings,
    { groups, order, settings, space, hasManyGroups, leads, subjects }: Evidence,
  ) {
    this.#order = order;
    this.#subjects = subjects;
    this.#assumedMiss = assumedMiss;
    this.#threshold = settings.threshold;
    this.#attributes = space.axes.length;
    this.#hasManyGroups = hasManyGroups;
    this.#leads = leads;
    this.referees = referees;
    this.viewers = new Viewers(order.size);
    this.census = new Census(groups);
    this.records = new TrackRecords(this.viewers);
  }

  /** Everyone who has given an ordinary answer, or is at work. */
  get people(): string[] {
    return [...new Set([...this.#lastAnswers.keys(), ...this.atWork])];
  }

  /** Those at work, and those who answered lately. */
  get around(): readonly string[] {
    if (this.#around) return this.#around;
    const since = this.#answers - RECENT_PER_PERSON * this.#lastAnswers.size;
    const labelers = this.people.filter((name) => !this.referees.includes(name));
    const recent = labelers.filter((name) => (this.#lastAnswers.get(name) ?? since) > since);
    this.#around = [
      ...new Set([...recent, ...this.atWork, ...(labelers.length > 0 ? [] : this.people)]),
    ];
    return this.#around;
  }

  /** Those who can be expected to answer. */
  get present(): readonly string[] {
    return this.atWork.length > 0 ? this.atWork : this.around;
  }

  get isSolo(): boolean {
    return this.#currentContext().value.isSolo;
  }

  /** Labelers have been seen to miss. */
  get isWary(): boolean {
    return this.#currentContext().value.isWary;
  }

  /** Labelers catch enough exceptions for their silence to mean something. */
  get mayConfirm(): boolean {
    return mayConfirm(this.#currentContext().value);
  }

  /** The share of the looks that a proof of a gap may rely on. */
  get credit(): number {
    return this.#currentReliance().credit;
  }

  /** Someone unchecked, whose further sweeps would prove nothing until the others catch up. */
  get heldBack(): string | undefined {
    return this.#currentReliance().heldBack;
  }

  /** Says whether that is a change. */
  setTeam(team: readonly string[]): boolean {
    const labelers = team.filter((name) => !this.referees.includes(name));
    const atWork = labelers.length > 0 ? labelers : team;
    const isKnown = (name: string): boolean => this.atWork.includes(name);
    if (atWork.length === this.atWork.length && atWork.every(isKnown)) return false;
    this.atWork = [...atWork];
    this.touch();
    return true;
  }

  noteAnswer(labeler: string, tiles: number, isRanked: boolean): void {
    const record = this.records.of(labeler);
    record.answers++;
    record.tiles += tiles;
    record.hasRanked ||= isRanked;
    this.#lastAnswers.set(labeler, ++this.#answers);
  }

  noteExample(labeler: string, example: string, wasClicked: boolean): void {
    this.records.of(labeler).addKnown(wasClicked);
    this.#plantings.set(`${labeler}\n${example}`, this.timesPlanted(labeler, example) + 1);
  }

  timesPlanted(labeler: string, example: string): number {
    return this.#plantings.get(`${labeler}\n${example}`) ?? 0;
  }

  /** Says whether the image may have come back into a group: passes alone never do that. */
  follow(rank: Rank, from: Cohort, to: Cohort): boolean {
    this.census.add(from, -1);
    this.census.add(to, 1);
    if (!(to.belief instanceof LookHistory)) return false;
    this.records.follow(rank, historyOf(from), to.belief);
    return to.belief.clicks > 0 || to.belief.confirmed !== from.belief.confirmed;
  }

  /** Two images can trade places by the auditor's word: the same votes, but of other subjects. */
  noteFix(): void {
    if (this.#subjects) this.#tallies.clear();
  }

  /** To be called after each change to the evidence. */
  touch(): void {
    this.#context = this.#reliance = this.#around = undefined;
  }

  tallyOf(group: Group): Tally {
    const { images, edition } = this.census.of(group);
    const { key, value } = this.#currentContext();
    const known = this.#tallies.get(group);
    if (known?.edition === edition && known.key === key) return known.tally;
    const tally = new Tally(images, value, (standard) => this.#representatives(group, standard));
    this.#tallies.set(group, { edition, key, tally });
    return tally;
  }

  standingOf(cohort: Cohort, group: Group, tally = this.tallyOf(group)): Standing {
    const votes = this.census.votesOn(cohort, group);
    return votes ? tally.standingOf(votes) : { is: "ruled-out" };
  }

  #representatives(group: Group, standard: Standard): Representatives | undefined {
    if (!this.#subjects) return undefined;
    const candidates = [...this.census.of(group).candidates].map(
      (cohort) => [cohort, at(this.census.allVotesOn(cohort), group.index)] as const,
    );
    return new Representatives(this.#subjects, this.#order, candidates, standard);
  }

  #currentContext(): { key: string; value: TallyContext } {
    if (this.#context) return this.#context;
    const isLabeler = (name: string): boolean => !this.referees.includes(name);
    const labelers = this.people.filter(isLabeler).length;
    const hasReferee = this.referees.length > 0;
    const { overlooked, mayOverlook, rejected } = this.confirmations;
    const value = {
      people: Math.max(1, labelers),
      heard: [...this.#lastAnswers.keys()].filter(isLabeler).length,
      isSolo: hasReferee ? labelers === 0 && this.people.length <= 1 : labelers <= 1,
      hasReferee,
      threshold: this.#threshold,
      assumedMiss: this.#assumedMiss,
      isWary: this.census.showsMisses || overlooked > TOLERATED_MISSES,
      attributes: this.#attributes,
      byAttribute: this.#hasManyGroups,
      isRanked: this.#leads.isRanked,
      countsSubjects: this.#subjects !== undefined,
      overlooked,
      mayOverlook,
      rejected,
      isUndisputed: this.confirmations.expectsNoDissent(
        this.#threshold * this.#attributes,
        DISSENT_RISK,
      ),
    };
    this.#context = { key: JSON.stringify(value), value };
    return this.#context;
  }

  /** Until someone is checked, their looks count only as far as the others' together match them. */
  #currentReliance(): { credit: number; heldBack?: string } {
    if (this.#reliance) return this.#reliance;
    this.#reliance = { credit: 1 };
    if (this.#currentContext().value.people < 2) return this.#reliance;
    const records = [...this.records.all()];
    const [labeler, most] = bestOf(records, ([, { tiles }]) => tiles) ?? [];
    if (!most || most.rightPicks >= PICKS_TO_BE_CHECKED) return this.#reliance;
    const tiles = sumOf(records, ([, record]) => record.tiles);
    const others = tiles - most.tiles;
    const excess =
      most.tiles - others - Math.min(others, (ANSWERS_AHEAD * most.tiles) / most.answers);
    if (excess > 0) this.#reliance = { credit: 1 - excess / tiles, heldBack: labeler };
    return this.#reliance;
  }
}
