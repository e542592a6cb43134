import pLimit from "p-limit";
import { readResult } from "../../label-config/index.ts";
import { steadyNow } from "../clock.ts";
import type { ReportedAnnotation, TaskReport } from "../queue/task-queue.ts";
import type { StoredAnnotation } from "../store/annotation-store.ts";
import type { StoredTask } from "../store/task-store.ts";
import type { RunContext } from "./run-context.ts";
import { isMeantFor } from "./task-board.ts";

/** The one path by which annotations enter an audit. What it has seen before changes nothing. */
export class AnswerIntake {
  readonly #context: RunContext;
  readonly #inTurn = pLimit(1);
  /** When this run last heard of each annotation. Stored times may be by another clock. */
  readonly #heardAt = new Map<string, number>();

  constructor(context: RunContext) {
    this.#context = context;
  }

  /** Resolves, once all is stored, to the number of annotations that were new. */
  accept(reports: readonly TaskReport[]): Promise<number> {
    return this.#inTurn(async () => {
      let added = 0;
      for (const report of reports) added += await this.#acceptReport(report);
      for (const labeler of this.#context.inquiry.takeNewlyFailed()) await this.#fail(labeler);
      return added;
    });
  }

  /** Takes in what an auditor has decided, here or in another process. */
  async readDecisions(): Promise<void> {
    const { state, store } = this.#context;
    await state.readDecisions(store);
    await this.accept([]);
  }

  async #acceptReport(report: TaskReport): Promise<number> {
    const { store, board, team } = this.#context;
    const task = board.get(report.key) ?? (await store.tasks.find(report.key));
    if (!task) return 0;
    const stored = new Map((await store.annotations.ofTask(task.key)).map((old) => [old.id, old]));
    const current = new Map(stored);
    let added = 0;

    for (const sent of report.annotations) {
      const reported = { ...sent, labeler: team.nameOf(sent.labeler) };
      const id = `${task.key}:${reported.ref}`;
      const old = stored.get(id);
      stored.delete(id);
      // A queue may keep people away from a task by means of skips made in their name.
      const isMeant = isMeantFor(reported.labeler, task.assignment, board.onlyFor(task.assignment));
      if (!old && reported.skipped && !isMeant) continue;
      if (old && !this.#supersedes(reported, old, report)) continue;
      const annotation = this.#read(id, task, reported, report.ref);
      await this.#apply(annotation);
      current.set(id, annotation);
      if (old) continue;
      added++;
      this.#noteWork(task, annotation, report.ref);
    }

    for (const old of stored.values()) {
      if (old.state === "deleted" || !this.#postdates(report, old)) continue;
      const deleted = { ...old, state: "deleted", answer: null, receivedAt: now() } as const;
      await this.#apply(deleted);
      current.set(old.id, deleted);
    }

    await this.#settle(task, report, [...current.values()]);
    return added;
  }

  #read(id: string, task: StoredTask, reported: ReportedAnnotation, ref: string): StoredAnnotation {
    const { audit, queue, notify } = this.#context;
    const { asked } = task.assignment;
    const { labeler, result, seconds, updatedAt } = reported;
    const annotation = {
      ...{ id, taskKey: task.key, questionId: asked.id },
      ...{ labeler, result, seconds, updatedAt, receivedAt: now() },
    };
    if (reported.skipped) return { ...annotation, state: "skipped", answer: null };
    const parsed = readResult(asked.question, result, audit.attributes);
    if ("answer" in parsed) return { ...annotation, state: "answered", answer: parsed.answer };
    notify({
      code: "malformed-answer",
      message: `An answer by ${labeler} cannot be used, because ${parsed.problem}. What it was to settle will be asked again. See ${queue.taskUrl(ref)}`,
    });
    return { ...annotation, state: "malformed", answer: null };
  }

  /** The store comes first, so that nothing is acted on that a crash could lose. */
  async #apply(annotation: StoredAnnotation): Promise<void> {
    const { store, inquiry, state } = this.#context;
    const { id, questionId, labeler, answer, seconds } = annotation;
    this.#heardAt.set(id, steadyNow());
    await store.annotations.save(annotation);
    if (answer) inquiry.record({ id, questionId, labeler, answer, seconds });
    else inquiry.retract(id);
    if (answer) state.lastAnswerAt = annotation.receivedAt;
    state.touch();
  }

  #noteWork(task: StoredTask, { labeler, state }: StoredAnnotation, ref: string): void {
    const { team, board, stalls, queue, notify } = this.#context;
    const { question } = task.assignment.asked;
    team.saw(labeler);
    board.noteProgress(task.key, labeler);
    if (state === "answered") {
      stalls.answered(question);
      board.noteAnswer(task.assignment, labeler);
    }
    if (state !== "skipped") return;
    const live = board.get(task.key);
    // Whoever skipped it was the one who held it.
    if (live) live.passedOver = false;
    stalls.skipped(question);
    if (!stalls.keepsBeingSkipped(question)) return;
    notify({
      code: "question-skipped",
      message: `One question keeps being skipped, last by ${labeler}. It is set aside for now, but the audit may not finish without it.`,
      remedy: `Open ${queue.taskUrl(ref)} to see why, and answer it there. If it shows no picture, make --public-url an address that labelers' browsers can reach.`,
    });
  }

  /** Brings the task's own state in line with its annotations. */
  async #settle(
    task: StoredTask,
    report: TaskReport,
    annotations: readonly StoredAnnotation[],
  ): Promise<void> {
    const { board } = this.#context;
    const live = board.get(task.key);
    const done = annotations.some(({ state }) => state === "answered" || state === "malformed");
    if (live && done) {
      live.ref ??= report.ref;
      await board.close(live);
    } else if (live) {
      live.skippedBy.clear();
      for (const { state, labeler } of annotations) {
        if (state === "skipped") live.skippedBy.add(labeler);
      }
    } else if (report.snapshot?.offered) {
      await board.resurfaced(task, report.ref);
    }
  }

  async #fail(labeler: string): Promise<void> {
    await this.#context.store.setStanding(labeler, "failed-rating");
    this.#context.notify({
      code: "labeler-failed",
      message: `${labeler} got too many checked answers wrong. Their answers no longer count, and those questions will be asked again.`,
      remedy:
        "To count them all the same, reinstate the labeler in the dashboard or with `ls-coverage labelers`.",
    });
  }

  #supersedes(reported: ReportedAnnotation, old: StoredAnnotation, report: TaskReport): boolean {
    return old.state === "deleted"
      ? this.#postdates(report, old)
      : reported.updatedAt > old.updatedAt;
  }

  /** Only a complete list, asked for after we last heard of an annotation, says whether it exists. */
  #postdates({ snapshot }: TaskReport, old: StoredAnnotation): boolean {
    return snapshot !== undefined && snapshot.takenAt > (this.#heardAt.get(old.id) ?? 0);
  }
}

function now(): string {
  return new Date().toISOString();
}
