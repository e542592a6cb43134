import { type Cells, isWithin, overlaps } from "../../cell-space.ts";
import type { Cohort } from "../../cohort.ts";
import { at, getOrCreate, range } from "../../collections.ts";
import type { Evidence } from "../../evidence.ts";
import type { Rank } from "../../image-order.ts";
import type { Answer, Pattern, Question } from "../../questions.ts";
import type { YesSet } from "../../yes-sets.ts";
import { anyQuestion, pointQuestion } from "../strategy.ts";

/** One call of the paper's AskQuestion or PointQuery. */
export interface Query<Result> {
  readonly question: Question;
  /** Undefined until it is known. */
  result(): Result | undefined;
}

/**
 * Answers the paper's queries. Whatever was known when the procedure began is answered at no
 * cost, which is how an audit resumes. Within a procedure, one run of Group-Coverage does not
 * draw on another, since the paper's does not.
 */
export class Oracle {
  readonly evidence: Evidence;
  readonly #cohortsAtStart: readonly Cohort[];
  readonly #setsAtStart = new Map<Rank, YesSet[]>();
  /** By the question's first image, and oldest first. */
  readonly #answers = new Map<string, { question: Question; answer: Answer }[]>();

  constructor(evidence: Evidence) {
    this.evidence = evidence;
    this.#cohortsAtStart = evidence.knowledge.snapshot();
    for (const set of evidence.yesSets.within(evidence.space.all)) {
      const first = at(set.candidates, 0);
      this.#setsAtStart.set(first, [...(this.#setsAtStart.get(first) ?? []), { ...set }]);
    }
  }

  /** All the images that can be asked about, in shuffled order. */
  showable(): Rank[] {
    const { order, knowledge } = this.evidence;
    return range(order.size).filter((rank) => !knowledge.isPostponed(rank));
  }

  record(question: Question, answer: Answer): void {
    getOrCreate(this.#answers, at(question.images, 0), () => []).push({ question, answer });
  }

  /** Does any of these images match the target (or, in reverse, fail to)? */
  any(ranks: readonly Rank[], target: readonly Pattern[], reverse: boolean): Query<boolean> {
    const { space } = this.evidence;
    const sought = reverse ? space.all ^ space.mayFit(target) : space.mayFit(target);
    const candidates = ranks.filter((rank) => overlaps(this.#openAtStart(rank), sought));
    const question = anyQuestion(this.evidence, candidates, target, reverse);
    if (candidates.length === 0) return { question, result: () => false };
    if (this.#wasProved(candidates, sought)) return { question, result: () => true };
    return this.#query(question, (answer) => answer.kind === "any" && answer.yes);
  }

  /** Where does this image lie? Known already if it was known which of these groups it is in. */
  point(rank: Rank, groups: readonly Cells[]): Query<Cells> {
    const question = pointQuestion(this.evidence, rank);
    const open = this.#openAtStart(rank);
    if (groups.every((cells) => isWithin(open, cells) || !overlaps(open, cells))) {
      return { question, result: () => open };
    }
    const { space } = this.evidence;
    return this.#query(question, (answer) =>
      answer.kind === "point" ? space.labelledAs(answer.values) : space.all,
    );
  }

  #query<Result>(question: Question, read: (answer: Answer) => Result): Query<Result> {
    const result = (): Result | undefined => {
      const given = this.#answers
        .get(at(question.images, 0))
        ?.findLast((one) => isSameQuestion(one.question, question));
      return given && read(given.answer);
    };
    return { question, result };
  }

  #openAtStart(rank: Rank): Cells {
    return at(this.#cohortsAtStart, rank).belief.open;
  }

  #wasProved(ranks: readonly Rank[], sought: Cells): boolean {
    const isInside = (set: YesSet): boolean =>
      isWithin(set.cells, sought) && set.candidates.every((rank) => ranks.includes(rank));
    return ranks.some(
      (rank) =>
        isWithin(this.#openAtStart(rank), sought) || this.#setsAtStart.get(rank)?.some(isInside),
    );
  }
}

/** True also after one of them has been stored and read back. */
export function isSameQuestion(a: Question, b: Question): boolean {
  if (a === b) return true;
  const asksTheSame =
    a.kind === "point" || b.kind === "point"
      ? a.kind === b.kind
      : a.kind === b.kind && a.reverse === b.reverse && textOf(a.target) === textOf(b.target);
  return (
    asksTheSame &&
    a.images.length === b.images.length &&
    a.images.every((image, tile) => image === b.images[tile])
  );
}

const texts = new WeakMap<readonly Pattern[], string>();

function textOf(target: readonly Pattern[]): string {
  const text = texts.get(target) ?? JSON.stringify(target);
  texts.set(target, text);
  return text;
}
