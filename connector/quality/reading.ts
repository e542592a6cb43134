import { getOrCreate } from "../engine/collections.ts";
import { Engine } from "../engine/engine.ts";
import type { Answer } from "../engine/questions.ts";
import type { EngineSettings } from "../engine/settings.ts";
import { type Arbiter, fitDawidSkene, plainMajority } from "./dawid-skene.ts";
import type { FactBook } from "./fact-book.ts";
import type { Annotation, AskedQuestion } from "./facts.ts";
import type { Roster } from "./roster.ts";
import { Scorecard } from "./scorecard.ts";
import type { QualitySettings } from "./settings.ts";
import { decide, isSameAnswer, itemsOf, votesAmong } from "./voting.ts";

/** Labelers' weights are first fitted after this many questions, and again each time they double. */
const FIRST_FIT = 25;

/** What the facts say: the accepted answers in an engine, and a scorecard for each labeler. */
export class Reading {
  readonly engine: Engine;
  readonly scorecards = new Map<string, Scorecard>();
  /** Questions with a vote that counts, and no decision yet. */
  readonly undecided = new Set<AskedQuestion>();
  readonly #book: FactBook;
  readonly #roster: Roster;
  readonly #quality: QualitySettings;
  readonly #checksPicks: boolean;
  readonly #accepted = new Map<string, Answer>();
  #arbiter: Arbiter = plainMajority;
  #nextFitAt = Number.POSITIVE_INFINITY;

  constructor(book: FactBook, roster: Roster, settings: EngineSettings, quality: QualitySettings) {
    this.#book = book;
    this.#roster = roster;
    this.#quality = quality;
    this.#checksPicks = quality.checkPicks && settings.strategy === "pick";
    this.engine = new Engine(settings, this.#checksPicks ? quality : undefined);
    if (quality.votes > 1 && quality.weighting === "dawid-skene") this.#fitWeights();
    for (const [image, values] of book.overrules) this.engine.overrule(image, values);
    for (const annotation of book.annotations.values()) this.add(annotation);
  }

  votesOn({ id }: AskedQuestion): Annotation[] {
    const counted = this.#book.answersTo(id).filter(({ labeler }) => this.#roster.counts(labeler));
    return votesAmong(counted, this.#quality.votes);
  }

  isDecided({ id }: AskedQuestion): boolean {
    return this.#accepted.has(id);
  }

  /** Takes in an annotation that is in the book. False if it calls for a fresh reading. */
  add(annotation: Annotation): boolean {
    const asked = this.#book.askedBy(annotation);
    const { question } = asked;
    if (asked.purpose !== "audit") return true;
    if (this.#checksPicks && question.kind === "pick" && annotation.answer.kind === "pick") {
      this.#scorecardOf(annotation.labeler).addPicks(
        question,
        annotation.answer.picked,
        this.engine,
      );
    }
    const votes = this.votesOn(asked);
    // In a fresh reading the book is ahead of us: a question is decided at its last vote.
    if (votes.at(-1) !== annotation) return true;
    const answer = decide(question, votes, this.#quality.votes, this.#arbiter);
    const before = this.#accepted.get(asked.id);
    if (before) return answer !== undefined && isSameAnswer(before, answer);
    if (!answer) {
      this.undecided.add(asked);
      this.engine.reopen(question);
      return true;
    }
    this.#accept(asked, answer, votes);
    return this.#accepted.size < this.#nextFitAt;
  }

  #accept(asked: AskedQuestion, answer: Answer, votes: readonly Annotation[]): void {
    const { question } = asked;
    this.#accepted.set(asked.id, answer);
    this.undecided.delete(asked);
    this.engine.learn(
      question,
      answer,
      votes.map(({ labeler }) => labeler),
    );
    if (this.#checksPicks && question.kind === "pick") {
      for (const scorecard of this.scorecards.values()) scorecard.settle(this.engine);
    } else if (votes.length > 1) {
      // Those whose answers no longer count are scored too, so that the report can say why.
      const all = votesAmong(this.#book.answersTo(asked.id), Number.POSITIVE_INFINITY);
      for (const vote of all)
        this.#scorecardOf(vote.labeler).addVote(question, vote.answer, answer);
    }
  }

  #scorecardOf(labeler: string): Scorecard {
    return getOrCreate(this.scorecards, labeler, () => new Scorecard());
  }

  /** Fitted on a prefix that depends only on the facts, so that a restart reads them alike. */
  #fitWeights(): void {
    const decided = [...this.#book.annotations.values()].flatMap((annotation) => {
      const asked = this.#book.askedBy(annotation);
      const votes = this.votesOn(asked);
      const isLast = asked.purpose === "audit" && votes.at(-1) === annotation;
      return isLast && decide(asked.question, votes, this.#quality.votes)
        ? [itemsOf(asked.question, votes)]
        : [];
    });
    this.#nextFitAt = FIRST_FIT;
    while (this.#nextFitAt <= decided.length) this.#nextFitAt *= 2;
    if (this.#nextFitAt > FIRST_FIT)
      this.#arbiter = fitDawidSkene(decided.slice(0, this.#nextFitAt / 2).flat());
  }
}
