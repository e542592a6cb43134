import type { Kysely } from "kysely";
import type { Answer } from "../engine/questions.ts";
import { oneSpelling } from "../model/labeler-names.ts";
import type { Annotation } from "../quality/facts.ts";
import type { AnnotationState, Tables } from "./schema.ts";

export interface StoredAnnotation {
  readonly id: string;
  readonly taskKey: string;
  readonly questionId: string;
  readonly labeler: string;
  /** Deleted ones are kept, so that a late copy of their webhook cannot bring them back. */
  readonly state: AnnotationState;
  /** As the editor submitted it. */
  readonly result: unknown;
  /** Set when `state` is "answered". It names attributes and values, never their positions. */
  readonly answer: Answer | null;
  readonly seconds: number | null;
  /** By the queue's clock. */
  readonly updatedAt: string;
  /** By ours. */
  readonly receivedAt: string;
}

/** Every annotation that an audit has seen, usable or not. */
export class AnnotationStore {
  readonly #db: Kysely<Tables>;
  readonly #auditId: string;

  constructor(db: Kysely<Tables>, auditId: string) {
    this.#db = db;
    this.#auditId = auditId;
  }

  async save(annotation: StoredAnnotation): Promise<void> {
    const row = {
      audit_id: this.#auditId,
      id: annotation.id,
      task_key: annotation.taskKey,
      question_id: annotation.questionId,
      labeler: annotation.labeler,
      state: annotation.state,
      result: JSON.stringify(annotation.result ?? null),
      answer: annotation.answer && JSON.stringify(annotation.answer),
      seconds: annotation.seconds,
      updated_at: annotation.updatedAt,
      received_at: annotation.receivedAt,
    };
    await this.#db
      .insertInto("annotations")
      .values(row)
      .onConflict((conflict) => conflict.columns(["audit_id", "id"]).doUpdateSet(row))
      .execute();
  }

  async ofTask(taskKey: string): Promise<StoredAnnotation[]> {
    const rows = await this.#db
      .selectFrom("annotations")
      .selectAll()
      .where("task_key", "=", taskKey)
      .execute();
    return rows.map((row) => ({
      id: row.id,
      taskKey: row.task_key,
      questionId: row.question_id,
      labeler: row.labeler,
      state: row.state,
      result: JSON.parse(row.result),
      answer: row.answer === null ? null : JSON.parse(row.answer),
      seconds: row.seconds,
      updatedAt: row.updated_at,
      receivedAt: row.received_at,
    }));
  }

  /** The usable ones, oldest first by last edit. */
  async answers(): Promise<Annotation[]> {
    const rows = await this.#db
      .selectFrom("annotations")
      .select(["id", "question_id", "labeler", "answer", "seconds", "updated_at", "received_at"])
      .where("audit_id", "=", this.#auditId)
      .where("state", "=", "answered")
      .execute();
    const nameOf = await this.spelling();
    // Sorted here, since PostgreSQL's order of text depends on its locale.
    return rows
      .map((row) => ({ row, key: `${row.updated_at} ${row.received_at} ${row.id}` }))
      .sort((a, b) => (a.key < b.key ? -1 : 1))
      .flatMap(({ row: { id, question_id: questionId, labeler, answer, seconds } }) =>
        answer
          ? [{ id, questionId, labeler: nameOf(labeler), answer: JSON.parse(answer), seconds }]
          : [],
      );
  }

  async lastAnswerAt(): Promise<string | null> {
    const { at } = await this.#db
      .selectFrom("annotations")
      .select(({ fn }) => fn.max<string | null>("received_at").as("at"))
      .where("audit_id", "=", this.#auditId)
      .where("state", "=", "answered")
      .executeTakeFirstOrThrow();
    return at;
  }

  /** When each labeler was last heard from, in milliseconds since the epoch. */
  async lastSeen(): Promise<Map<string, number>> {
    const rows = await this.#db
      .selectFrom("annotations")
      .select(({ fn }) => ["labeler", fn.max("received_at").as("at")])
      .where("audit_id", "=", this.#auditId)
      .where("state", "!=", "deleted")
      .groupBy("labeler")
      .execute();
    const nameOf = await this.spelling();
    const times = rows.map((row) => [nameOf(row.labeler), Date.parse(row.at)] as const);
    return new Map(times.sort(([, a], [, b]) => a - b));
  }

  /** Earlier releases stored one person's answers under each spelling that they typed. */
  async spelling(): Promise<(labeler: string) => string> {
    const rows = await this.#db
      .selectFrom("annotations")
      .select("labeler")
      .distinct()
      .where("audit_id", "=", this.#auditId)
      .execute();
    return oneSpelling(rows.map(({ labeler }) => labeler));
  }
}
