import { steadyNow } from "../clock.ts";
import { getOrCreate } from "../engine/collections.ts";
import { isForReferee } from "../engine/questions.ts";
import type { Assignment } from "../quality/facts.ts";
import type { Inquiry } from "../quality/inquiry.ts";
import type { TaskState } from "../store/schema.ts";
import type { StoredTask, TaskStore } from "../store/task-store.ts";
import { QuestionMarks } from "./question-marks.ts";

/** How far back a restart looks for the marks that labelers have just seen. */
const RECENT_TASKS = 200;

export interface LiveTask extends StoredTask {
  state: TaskState;
  ref: string | null;
  /** An offer was tried, so the queue may have the task even while it is pending. */
  tried: boolean;
  /** Someone answered a later task although they could have had this one: another person has it. */
  passedOver: boolean;
  /** The earliest that its present holder, if any, is likely to have opened it. */
  waitingSince: number;
  readonly skippedBy: Set<string>;
  /** How many answers to its question the board had heard of when it was assigned. */
  readonly answersBefore: number;
  /** For a referee's task: the only people who may have it. Its `avoid` knows of no newcomer. */
  readonly onlyFor: readonly string[] | undefined;
}

export function mayAnswer(task: LiveTask, labeler: string): boolean {
  const { assignment, skippedBy, onlyFor } = task;
  return isMeantFor(labeler, assignment, onlyFor) && !skippedBy.has(labeler);
}

export function isMeantFor(
  labeler: string,
  { avoid }: Assignment,
  onlyFor: LiveTask["onlyFor"],
): boolean {
  return !avoid.includes(labeler) && (onlyFor?.includes(labeler) ?? true);
}

/** An audit's unclosed tasks. It keeps the store and the inquiry in step with them. */
export class TaskBoard {
  readonly marks = new QuestionMarks();
  readonly #tasks = new Map<string, LiveTask>();
  /** By question: who has answered it during this run, in order. */
  readonly #answered = new Map<string, string[]>();
  readonly #store: TaskStore;
  readonly #inquiry: Inquiry;
  readonly #referees: readonly string[];

  constructor(store: TaskStore, inquiry: Inquiry, referees: readonly string[]) {
    this.#referees = referees;
    this.#store = store;
    this.#inquiry = inquiry;
  }

  async restore(): Promise<void> {
    for (const { assignment, mark } of await this.#store.lastMarked(RECENT_TASKS)) {
      this.marks.noteUse(assignment.asked.question, mark);
    }
    for (const stored of await this.#store.unclosed()) {
      if (isWanted(this.#track(stored, true))) this.#inquiry.reopen(stored.assignment);
    }
  }

  get(key: string): LiveTask | undefined {
    return this.#tasks.get(key);
  }

  onlyFor({ asked, avoid }: Assignment): LiveTask["onlyFor"] {
    if (!isForReferee(asked.question)) return undefined;
    return this.#referees.filter((referee) => !avoid.includes(referee));
  }

  /** Oldest first, which is the order that the queue serves them in. */
  inState(state: TaskState): LiveTask[] {
    return [...this.#tasks.values()].filter((task) => task.state === state);
  }

  /** Those whose assignment the inquiry still holds open, oldest first. */
  wanted(): LiveTask[] {
    return [...this.#tasks.values()].filter(isWanted);
  }

  answersTo({ asked }: Assignment): readonly string[] {
    return this.#answered.get(asked.id) ?? [];
  }

  noteAnswer({ asked }: Assignment, labeler: string): void {
    getOrCreate(this.#answered, asked.id, () => []).push(labeler);
  }

  /**
   * Two people can hold one task. The second's answer may then come after the next task of that
   * question was assigned, which avoids only the first.
   */
  invitesSecondVote(task: LiveTask): boolean {
    const since = this.answersTo(task.assignment).slice(task.answersBefore);
    return since.some((labeler) => mayAnswer(task, labeler));
  }

  async add(task: StoredTask, answersBefore: number): Promise<void> {
    await this.#store.add(task);
    this.marks.noteUse(task.assignment.asked.question, task.mark);
    this.#track(task, false, answersBefore);
  }

  /** Its answer can arrive before the queue's reply does, so the task may be closed already. */
  async opened(task: LiveTask, ref: string): Promise<void> {
    task.ref = ref;
    task.waitingSince = steadyNow();
    await this.#move(task, task.state === "pending" ? "open" : task.state);
  }

  /** Gives up on a task, which then waits to be withdrawn from the queue. */
  async retire(task: LiveTask): Promise<void> {
    if (isWanted(task)) await this.#move(task, "closing");
  }

  /** For a task that the queue offers to nobody. */
  async close(task: LiveTask): Promise<void> {
    this.#tasks.delete(task.key);
    await this.#move(task, "closed");
  }

  /** For a closed task that the queue offers again, as it does when an answer is deleted. */
  async resurfaced(task: StoredTask, ref: string): Promise<void> {
    await this.#move(this.#track({ ...task, state: "closing", ref }, true), "closing");
  }

  /** Works out from one answer or skip which other tasks are held, and which are yet to come. */
  noteProgress(key: string, labeler: string): void {
    let older = this.#tasks.has(key);
    for (const task of this.#tasks.values()) {
      if (task.key === key) older = false;
      if (older) task.passedOver ||= mayAnswer(task, labeler);
      else if (!task.passedOver) task.waitingSince = steadyNow();
    }
  }

  #track(stored: StoredTask, tried: boolean, answersBefore = 0): LiveTask {
    const task: LiveTask = {
      ...stored,
      tried,
      answersBefore,
      passedOver: false,
      waitingSince: steadyNow(),
      skippedBy: new Set(),
      onlyFor: this.onlyFor(stored.assignment),
    };
    this.#tasks.set(task.key, task);
    return task;
  }

  #move(task: LiveTask, state: TaskState): Promise<void> {
    const wasWanted = isWanted(task);
    task.state = state;
    if (wasWanted && !isWanted(task)) this.#inquiry.release(task.assignment.id);
    return this.#store.update(task.key, state, task.ref);
  }
}

function isWanted({ state }: LiveTask): boolean {
  return state === "pending" || state === "open";
}
