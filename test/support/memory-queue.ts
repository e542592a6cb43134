import { onTestFinished } from "vitest";
import { loadAuditFile } from "../../connector/audits/audit-file.ts";
import { startAudit } from "../../connector/audits/start-audit.ts";
import type {
  Notice,
  ReportedAnnotation,
  TaskOffer,
  TaskQueue,
} from "../../connector/audits/task-queue.ts";
import { startServer } from "../../connector/http/server.ts";
import { openSqliteStore } from "../../connector/store/sqlite.ts";
import { writeResult } from "../../label-config/index.ts";
import { scratchFolder } from "./scratch.ts";
import { type ToyAudit, truthfulAnswer } from "./toy-audit.ts";

interface QueuedTask extends TaskOffer {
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
    const takenAt = Date.now();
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
}

/** A real store and a real server, on which toy audits can be started. */
export async function testHost() {
  const store = await openSqliteStore(scratchFolder());
  const notices: Notice[] = [];
  const notify = (notice: Notice) => void notices.push(notice);
  const server = await startServer({ host: "127.0.0.1", port: 0, notify });
  onTestFinished(async () => {
    await Promise.allSettled([...server.audits.values()].map((running) => running.stop()));
    await server.close();
    await store.close();
  });
  let clock = 0;

  /** Polls come only at the start and the end, unless `pacing` asks for more. */
  async function start(toy: ToyAudit, { queue = new MemoryQueue(), pacing = {} } = {}) {
    const audit = await loadAuditFile(toy.file);
    const running = await startAudit(audit, {
      ...{ store, host: server, notify, connectQueue: async () => queue },
      pacing: { pollMs: 600_000, ...pacing },
    });
    const stored = await store.audit(audit.name);
    const questionOf = async (task: TaskOffer) =>
      (await stored.tasks.find(task.key)).assignment.asked.question;

    /** Gives or edits a task's annotation in the queue, and returns what its webhook would carry. */
    async function annotate(task: QueuedTask, { answer = undefined, ...changes } = {}) {
      const question = await questionOf(task);
      const result = writeResult(
        question,
        answer ?? truthfulAnswer(question, toy.truth),
        audit.attributes,
      );
      const updatedAt = String(++clock).padStart(6, "0");
      const annotation = {
        ref: "1",
        labeler: "a",
        skipped: false,
        result,
        seconds: 1,
        updatedAt,
        ...changes,
      };
      task.annotations = [
        ...task.annotations.filter(({ ref }) => ref !== annotation.ref),
        annotation,
      ];
      task.offered &&= annotation.skipped;
      return [{ key: task.key, ref: task.key, annotations: [annotation] }];
    }

    const post = (body: unknown, headers = {}) =>
      fetch(server.webhookUrl(running.id), {
        method: "POST",
        headers: {
          "content-type": "application/json",
          "x-coverage-secret": "the secret",
          ...headers,
        },
        body: typeof body === "string" ? body : JSON.stringify(body),
      });
    const poll = () => running.receive(async () => "poll");
    return { running, queue, stored, questionOf, annotate, post, poll };
  }

  return { server, notices, start };
}
