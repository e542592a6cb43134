import type { Dispute, Labels, Pattern } from "../engine/questions.ts";
import type { EngineSettings } from "../engine/settings.ts";
import { Absences } from "./absences.ts";
import { DerivedState } from "./derived-state.ts";
import { Dispatcher } from "./dispatcher.ts";
import { FactBook } from "./fact-book.ts";
import type { Annotation, Assignment, Facts, Standing } from "./facts.ts";
import { type AuditResult, resultOf } from "./result.ts";
import { Roster } from "./roster.ts";
import type { QualitySettings } from "./settings.ts";
import { isSameAnswer } from "./voting.ts";

export interface InquiryOptions {
  /** What an earlier run stored. The settings may have changed since. */
  readonly facts?: Facts;
  /** Makes ids for questions and assignments. By default they are counted up. */
  readonly newId?: () => string;
}

/**
 * One audit, with no I/O: hands out tasks, takes annotations in any order, and says what they
 * prove. Whenever the past changes, everything is derived again from the facts.
 */
export class Inquiry {
  readonly #settings: EngineSettings;
  readonly #quality: QualitySettings;
  readonly #book: FactBook;
  readonly #roster: Roster;
  readonly #dispatcher: Dispatcher;
  readonly #absences = new Absences();
  #newlyFailed: string[] = [];
  /** Who was at work when we were last told. */
  #team: readonly string[] = [];
  /** Undefined when out of date. Many changes in a row then cost one replay. */
  #latest: DerivedState | undefined;

  constructor(settings: EngineSettings, quality: QualitySettings, options: InquiryOptions = {}) {
    const book = new FactBook(options.facts);
    const newId = options.newId ?? countUp(book);
    this.#settings = settings;
    this.#quality = quality;
    this.#book = book;
    this.#roster = new Roster(book, settings, quality, newId);
    this.#dispatcher = new Dispatcher(book, this.#roster, newId, quality.referees ?? []);
    this.#read();
  }

  /** Nothing useful is left to ask. An edit or an exclusion can make it false again. */
  get finished(): boolean {
    return this.#read().engine.finished;
  }

  get tasks(): number {
    return this.#book.annotations.size;
  }

  /**
   * One more useful task, open until it is released. `team` is who is at work; with `labeler`,
   * the task is one that this person may answer.
   */
  assign(team: readonly string[], labeler?: string): Assignment | undefined {
    this.#setTeam(team);
    return this.finished ? undefined : this.#dispatcher.assign(this.#read(), team, labeler);
  }

  /** After a restart, for each task that is still out. */
  reopen(assignment: Assignment): void {
    const asked = this.#book.questions.get(assignment.asked.id) ?? assignment.asked;
    this.#book.questions.set(asked.id, asked);
    this.#dispatcher.open.set(assignment.id, { ...assignment, asked });
    if (this.#latest) this.#reserveOpen(this.#latest);
  }

  /** The task is answered or gone. If its question is still needed, `assign` brings it back. */
  release(assignmentId: string): void {
    const asked = this.#dispatcher.open.get(assignmentId)?.asked;
    this.#dispatcher.open.delete(assignmentId);
    if (!asked || this.#latest?.undecided.has(asked) || this.#dispatcher.isOut(asked)) return;
    this.#latest?.engine.withdraw(asked.question);
  }

  /** False for a task that should be withdrawn. */
  isUseful(assignmentId: string, team: readonly string[]): boolean {
    this.#setTeam(team);
    const assignment = this.#dispatcher.open.get(assignmentId);
    if (!assignment || this.finished) return false;
    return this.#dispatcher.isUseful(this.#read(), assignment, team);
  }

  /** A new or edited annotation, to any question ever assigned. Repeating one is harmless. */
  record(annotation: Annotation): void {
    const earlier = this.#book.annotations.get(annotation.id);
    const isRepeat =
      earlier?.labeler === annotation.labeler &&
      earlier.questionId === annotation.questionId &&
      isSameAnswer(earlier.answer, annotation.answer);
    if (isRepeat) return;
    const didCount = this.#roster.counts(annotation.labeler);
    this.#book.add(annotation);
    const changesThePast =
      earlier !== undefined || didCount !== this.#roster.counts(annotation.labeler);
    if (changesThePast || !this.#latest?.add(annotation) || this.#applyRating(this.#latest)) {
      this.#latest = undefined;
    }
  }

  retract(annotationId: string): void {
    if (this.#book.remove(annotationId)) this.#latest = undefined;
  }

  setStanding(labeler: string, standing: Standing): void {
    if (this.#book.standings.get(labeler) === standing) return;
    this.#book.standings.set(labeler, standing);
    this.#latest = undefined;
  }

  /** Those who failed the rating since the last call. Their standing is a fact, to be stored. */
  takeNewlyFailed(): string[] {
    this.#read();
    const failed = this.#newlyFailed;
    this.#newlyFailed = [];
    return failed;
  }

  /** The auditor's word on an image, for the attributes given. Null takes it back. */
  overrule(image: string, values: Labels | null): void {
    if (values) this.#book.overrules.set(image, values);
    else this.#book.overrules.delete(image);
    if (!this.#latest?.fix(image)) this.#latest = undefined;
  }

  /** A reviewer's word on whether an image is in a group. Null takes it back. */
  rule(image: string, pattern: Pattern, isMember: boolean | null): void {
    this.#book.rule(image, pattern, isMember);
    if (!this.#latest?.fix(image)) this.#latest = undefined;
  }

  /** The images to rule on next, those that settle most first. It changes with each ruling. */
  disputes(most: number): Dispute[] {
    return this.#read().engine.disputes(most);
  }

  /** A copy or a corrupt file leaves the dataset. This is not among the `facts`. */
  leaveOut(image: string): void {
    this.#absences.leftOut.add(image);
    if (!this.#latest?.engine.leaveOut(image)) this.#latest = undefined;
  }

  /** Undoes `leaveOut`. What was answered about the image counts again. */
  bringBack(image: string): void {
    if (this.#absences.leftOut.delete(image)) this.#latest = undefined;
  }

  /** An image that cannot be reached is not asked about, and stays in the upper bounds. */
  postpone(image: string): void {
    if (this.#absences.postponed.has(image)) return;
    this.#absences.postponed.add(image);
    if (!this.#latest?.engine.setPostponed(image, true)) this.#latest = undefined;
  }

  resume(image: string): void {
    if (!this.#absences.postponed.delete(image)) return;
    if (!this.#latest?.engine.setPostponed(image, false)) this.#latest = undefined;
  }

  /** Those who get no more tasks. */
  barred(): string[] {
    this.#read();
    return this.#roster
      .everyone()
      .filter((labeler) => !["counted", "taking-test"].includes(this.#roster.statusOf(labeler)));
  }

  /** Why the audit cannot go on with these people, and what to do about it. */
  waitingFor(team: readonly string[]): string | undefined {
    this.#setTeam(team);
    if (team.length === 0 || this.finished) return undefined;
    const barred = this.barred();
    const left = team.filter((labeler) => !barred.includes(labeler));
    if (left.length === 0) {
      return `The answers of ${team.join(", ")} do not count. Bring in another labeler, or reinstate one.`;
    }
    const state = this.#read();
    const isStuck = [...state.undecided].some(
      (asked) =>
        left.every((labeler) => this.#roster.counts(labeler)) &&
        this.#dispatcher.ableToVote(state, asked, left).length === 0 &&
        state.engine.isUseful(asked.question),
    );
    if (!isStuck) return this.#describeWait(state, left);
    const voters =
      left.filter((labeler) => !this.#referees.includes(labeler)).length || left.length;
    const working = voters === 1 ? "1 is" : `${voters} are`;
    return `A vote of ${this.#quality.votes} needs more labelers: ${working} at work, and nobody can vote twice. Bring in another, or lower quality.votes.`;
  }

  result(): AuditResult {
    return resultOf(this.#book, this.#roster, this.#read(), this.#settings, this.#referees);
  }

  /** The images behind a group's count. */
  membersOf(pattern: Pattern): string[] {
    return this.#read().engine.membersOf(pattern);
  }

  /** The values that answers have established, by image. */
  learnedLabels(): Map<string, Pattern> {
    return this.#read().engine.learnedLabels();
  }

  /** All that is needed to resume. */
  facts(): Facts {
    this.#read();
    return this.#book.toFacts();
  }

  get #referees(): readonly string[] {
    return this.#quality.referees ?? [];
  }

  #describeWait({ engine }: DerivedState, atWork: readonly string[]): string | undefined {
    const awaited = engine.waitsFor();
    if (awaited === "labeler") {
      const last =
        engine.disputes(1).length > 0
          ? "rule on the images in the dashboard's review"
          : "exclude those who have left for good";
      return `What is left needs a look by someone other than ${atWork.join(", ")}. Have the other labelers return, bring in another, or ${last}.`;
    }
    if (!awaited || this.#referees.some((referee) => atWork.includes(referee))) return undefined;
    return `Disputed images are waiting for a referee. Ask ${this.#referees.join(" or ")} to label, or rule on them in the dashboard's review.`;
  }

  #setTeam(team: readonly string[]): void {
    this.#team = [...team];
    this.#tellTeam(this.#read());
  }

  #tellTeam({ engine }: DerivedState): void {
    engine.setTeam(this.#team.filter((labeler) => this.#roster.counts(labeler)));
  }

  #read(): DerivedState {
    while (!this.#latest) {
      const settings = this.#absences.applyTo(this.#settings);
      const state = new DerivedState(this.#book, this.#roster, settings, this.#quality);
      for (const image of this.#absences.postponed) state.engine.setPostponed(image, true);
      this.#reserveOpen(state);
      this.#tellTeam(state);
      if (!this.#applyRating(state)) this.#latest = state;
    }
    return this.#latest;
  }

  #reserveOpen(state: DerivedState): void {
    for (const { asked } of this.#dispatcher.open.values()) {
      if (asked.purpose === "audit" && !state.isDecided(asked)) state.engine.reopen(asked.question);
    }
  }

  /** One at a time, the worst first: the others may only look bad beside that one's answers. */
  #applyRating(state: DerivedState): boolean {
    if (!this.#quality.rating) return false;
    const [worst] = [...this.#book.labelers]
      .filter((labeler) => !this.#book.standings.has(labeler) && this.#roster.counts(labeler))
      .filter((labeler) => !this.#referees.includes(labeler))
      .map((labeler) => ({ labeler, ...state.marksOf(labeler) }))
      .filter(({ fault }) => fault)
      .sort((a, b) => (a.accuracy ?? 1) - (b.accuracy ?? 1));
    if (!worst) return false;
    this.#book.standings.set(worst.labeler, "failed-rating");
    this.#newlyFailed.push(worst.labeler);
    return true;
  }
}

function countUp(book: FactBook): () => string {
  let last = 0;
  for (const id of book.questions.keys()) last = Math.max(last, Number.parseInt(id, 10) || 0);
  return () => String(++last);
}
