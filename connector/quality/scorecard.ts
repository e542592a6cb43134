import { range } from "../engine/collections.ts";
import type { Engine } from "../engine/engine.ts";
import type { Answer, PickQuestion, Question } from "../engine/questions.ts";
import type { Rating } from "./settings.ts";
import { isSameAnswer, saysYes } from "./voting.ts";

/** Clicks for a group that is already covered get no second look, so not all ever settle. */
const MOST_UNSETTLED = 40;

/** How one labeler's answers compare with planted members, second looks and majorities. */
export class Scorecard {
  /** Matches known to be on show, and how many of them the labeler missed. */
  knownMatches = 0;
  misses = 0;
  falsePicks = 0;
  /** Judgements that others also made, and how many of them came out the same. */
  compared = 0;
  agreed = 0;
  #checkedAnswers = 0;
  /** Answers with more false picks than right ones. */
  #wildAnswers = 0;
  #unsettled: { question: PickQuestion; clicks: readonly number[]; plantsFound: number }[] = [];

  /** The worse of the share of known matches found and the share of answers that are not wild. */
  accuracy(minChecked = 1): number | null {
    const rates = [
      ...(this.knownMatches >= minChecked ? [1 - this.misses / this.knownMatches] : []),
      ...(this.#checkedAnswers >= minChecked ? [1 - this.#wildAnswers / this.#checkedAnswers] : []),
    ];
    return rates.length > 0 ? Math.min(...rates) : null;
  }

  fails({ minAccuracy, minChecked }: Rating): boolean {
    return (this.accuracy(minChecked) ?? 1) < minAccuracy;
  }

  /** For a checked pick question, before its answer enters the engine. */
  addPicks(question: PickQuestion, picked: readonly number[], engine: Engine): void {
    const planted = engine.plantedTiles(question);
    const plantsFound = planted.filter((tile) => picked.includes(tile)).length;
    this.knownMatches += planted.length;
    this.misses += planted.length - plantsFound;
    const clicks = picked.filter((tile) => !planted.includes(tile));
    this.#unsettled = [
      ...this.#unsettled.slice(1 - MOST_UNSETTLED),
      { question, clicks, plantsFound },
    ];
  }

  /** Scores the answers whose clicks have had their second looks by now. */
  settle(engine: Engine): void {
    this.#unsettled = this.#unsettled.filter(({ question, clicks, plantsFound }) => {
      const outcomes = engine.outcomeOfClicks(question, clicks);
      const refuted = outcomes.filter((outcome) => outcome === "refuted").length;
      const confirmed = outcomes.filter((outcome) => outcome === "confirmed").length;
      const isWild = 2 * refuted > clicks.length + plantsFound;
      if (!isWild && refuted + confirmed < clicks.length) return true;
      this.#addOutcome(refuted, isWild);
      this.compared += refuted + confirmed;
      this.agreed += confirmed;
      return false;
    });
  }

  /** For a vote on a question that has no checks of its own. */
  addVote(question: Question, own: Answer, accepted: Answer): void {
    const isSame = isSameAnswer(own, accepted);
    this.compared++;
    this.agreed += Number(isSame);
    if (question.kind === "point") {
      this.#addOutcome(0, !isSame);
      return;
    }
    const items = range(question.kind === "pick" ? question.images.length : 1);
    const matches = items.filter((item) => saysYes(accepted, item));
    const found = matches.filter((item) => saysYes(own, item)).length;
    const falsePicks = items.filter((item) => saysYes(own, item)).length - found;
    this.knownMatches += matches.length;
    this.misses += matches.length - found;
    this.#addOutcome(falsePicks, falsePicks > found);
  }

  #addOutcome(falsePicks: number, isWild: boolean): void {
    this.falsePicks += falsePicks;
    this.#checkedAnswers++;
    this.#wildAnswers += Number(isWild);
  }
}
