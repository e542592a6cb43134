import { steadyNow } from "../clock.ts";
import type { Question } from "../engine/questions.ts";
import { type LiveTask, mayAnswer } from "./task-board.ts";

/** After this many skips, a question is no longer put straight back before the same people. */
const MAX_SKIPS = 3;
const LONGEST_PATIENCE_MS = 3_600_000;

/**
 * Finds open tasks that will not be answered as they are. A queue does not say who holds a task,
 * and Label Studio keeps a task for a day for someone who has closed the tab.
 */
export class Stalls {
  readonly #idleMs: number;
  /** By image, since a question may come back with its tiles in another order. */
  readonly #skips = new Map<string, number>();
  #quietRounds = 0;
  #lastReplaced = 0;

  constructor(idleMs: number) {
    this.#idleMs = idleMs;
  }

  answered({ images }: Question): void {
    this.#quietRounds = 0;
    for (const image of images) this.#skips.delete(image);
  }

  skipped({ images }: Question): void {
    for (const image of images) this.#skips.set(image, (this.#skips.get(image) ?? 0) + 1);
  }

  keepsBeingSkipped({ images }: Question): boolean {
    return images.some((image) => (this.#skips.get(image) ?? 0) >= MAX_SKIPS);
  }

  /** The tasks to replace now, given the open ones, oldest first. */
  take(open: readonly LiveTask[], team: readonly string[]): LiveTask[] {
    const now = steadyNow();
    const stalled = open.filter(
      (task) =>
        (task.passedOver && now - task.waitingSince > this.#idleMs) ||
        (task.skippedBy.size > 0 &&
          !team.some((labeler) => mayAnswer(task, labeler)) &&
          !this.keepsBeingSkipped(task.assignment.asked.question)),
    );

    // Silence is either a break or a held task that everything waits on. So only the oldest is
    // replaced, and ever more rarely, which keeps a night from filling the project with tasks.
    const [oldest] = open;
    const patience = Math.min(this.#idleMs * 2 ** this.#quietRounds, LONGEST_PATIENCE_MS);
    const waited = oldest ? now - Math.max(oldest.waitingSince, this.#lastReplaced) : 0;
    if (oldest && stalled.length === 0 && waited > Math.max(patience, this.#idleMs)) {
      this.#quietRounds++;
      this.#lastReplaced = now;
      return [oldest];
    }
    return stalled;
  }
}
