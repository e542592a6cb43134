import { steadyNow } from "../../connector/clock.ts";
import type { ReportedAnnotation, TaskOffer, TaskQueue } from "../../connector/queue/task-queue.ts";

export interface QueuedTask extends TaskOffer {
  offered: boolean;
  annotations: ReportedAnnotation[];
}

/** The least that a task queue is, to test the loop alone. It says nothing about Label Studio. */
export class MemoryQueue implements TaskQueue {
  readonly labelingUrl = "memory:";
  readonly webhook = { secret: "the secret", read: async (body) => body };
  readonly tasks = new Map<string, QueuedTask>();
  /** Thrown by every call while it is set. */
  failure: Error | undefined;

  taskUrl(ref: string) {
    return `memory:${ref}`;
  }

  async offer(task: TaskOffer) {
    if (this.failure) throw this.failure;
    if (!this.tasks.has(task.key))
      this.tasks.set(task.key, { ...task, offered: true, annotations: [] });
    return task.key;
  }

  async withdraw({ key }) {
    if (this.failure) throw this.failure;
    if (this.tasks.has(key)) this.tasks.get(key).offered = false;
  }

  async poll(open, deliver) {
    if (this.failure) throw this.failure;
    const gone = open.map(({ key }) => key).filter((key) => !this.tasks.get(key)?.offered);
    const takenAt = steadyNow();
    await deliver(
      [...this.tasks.values()].map(({ key, annotations, offered }) => ({
        ...{ key, ref: key, annotations: [...annotations] },
        snapshot: { takenAt, offered },
      })),
    );
    return gone;
  }

  offered() {
    return [...this.tasks.values()].filter((task) => task.offered);
  }

  /** The task that this labeler would be given. */
  next(labeler: string) {
    return this.offered().find(
      ({ avoid, onlyFor, annotations }) =>
        !avoid.includes(labeler) &&
        (onlyFor?.includes(labeler) ?? true) &&
        annotations.every((each) => each.labeler !== labeler),
    );
  }
}
