import type { Question } from "../../questions.ts";
import type { Query } from "./oracle.ts";

/** A part of the paper's procedure, able to have many questions open at once. */
export interface Job {
  /** Takes in the answers that have come, and says whether the job is over. */
  advance(): boolean;
  /** The questions it is waiting for, then further ones, in the paper's order. */
  questions(): Iterable<Question>;
  /** The questions handed out and still needed. */
  awaited(): Question[];
}

export interface Step<Result> {
  readonly query: Query<Result>;
  settle(result: Result): void;
}

/** A queue of queries: those of `initial` first, made only when reached, then those added. */
export class Worklist<Result> implements Job {
  readonly #initial: Iterator<Step<Result>>;
  readonly #isOver: () => boolean;
  readonly #added: Step<Result>[] = [];
  /** Taken from the queue, and not yet answered. */
  #started: Step<Result>[] = [];
  #addedTaken = 0;

  constructor(initial: Iterable<Step<Result>>, isOver: () => boolean) {
    this.#initial = initial[Symbol.iterator]();
    this.#isOver = isOver;
  }

  addLast(step: Step<Result>): void {
    this.#added.push(step);
  }

  addFirst(step: Step<Result>): void {
    this.#started.unshift(step);
  }

  advance(): boolean {
    while (!this.#isOver()) {
      if (this.#started.length === 0 && !this.#startNext()) return true;
      const answered = this.#started.find(({ query }) => query.result() !== undefined);
      if (!answered) return false;
      this.#started = this.#started.filter((step) => step !== answered);
      answered.settle(answered.query.result() as Result);
    }
    return true;
  }

  *questions(): Iterable<Question> {
    const offered = new Set<Step<Result>>();
    while (!this.advance()) {
      const step = this.#started.find((started) => !offered.has(started));
      if (step) {
        offered.add(step);
        yield step.query.question;
      } else if (!this.#startNext()) return;
    }
  }

  #startNext(): boolean {
    const initial = this.#initial.next();
    const step = initial.done ? this.#added[this.#addedTaken] : initial.value;
    if (!step) return false;
    if (initial.done) this.#addedTaken++;
    this.#started.push(step);
    return true;
  }

  awaited(): Question[] {
    return this.advance() ? [] : this.#started.map(({ query }) => query.question);
  }
}

/** Asks nothing and never ends. */
export const STANDSTILL: Job = { advance: () => false, questions: () => [], awaited: () => [] };

/** Straight-line code that yields a job, and goes on once that job is over. */
export type Procedure<Result = void> = Generator<Job, Result, void>;

export function inSequence(procedure: Procedure<unknown>): Job {
  let current: IteratorResult<Job> | undefined;
  const running = (): Job | undefined => {
    current ??= procedure.next();
    while (!current.done && current.value.advance()) current = procedure.next();
    return current.done ? undefined : current.value;
  };
  return {
    advance: () => running() === undefined,
    questions: () => running()?.questions() ?? [],
    awaited: () => running()?.awaited() ?? [],
  };
}

/** One labeler works through them in order. A later one starts when the earlier leave someone idle. */
export function sideBySide(procedures: readonly Procedure<unknown>[]): Job {
  const waiting = procedures.map(inSequence);
  let begun: Job[] = [];
  const advance = (): boolean => {
    begun = begun.filter((job) => !job.advance());
    while (begun.length === 0 && waiting.length > 0) {
      begun = waiting.splice(0, 1).filter((job) => !job.advance());
    }
    return begun.length === 0;
  };
  return {
    advance,
    awaited: () => begun.flatMap((job) => job.awaited()),
    *questions() {
      advance();
      for (const job of begun) yield* job.questions();
      for (let job = waiting.shift(); job; job = waiting.shift()) {
        begun.push(job);
        yield* job.questions();
      }
    },
  };
}
