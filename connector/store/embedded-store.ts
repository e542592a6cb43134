import { randomBytes } from "node:crypto";
import { type Expression, type Kysely, type Selectable, type SqlBool, sql } from "kysely";
import { isAmong } from "../model/labeler-names.ts";
import { databaseTime } from "./database-time.ts";
import type { Tables } from "./schema.ts";

/** A page renews its holds several times within this. */
export const HOLD_MS = 20_000;
/** How long a statement may wait its turn, while another renews a hold. */
const SLACK_MS = 10_000;

/** A task is in hand while it is on someone's screen. Before that it is only set aside for them. */
export interface Hold {
  readonly labeler: string;
  readonly inHand: boolean;
}

export interface OpenTask {
  readonly key: string;
  readonly hold: Hold | undefined;
}

export interface Submission {
  readonly taskKey: string;
  readonly labeler: string;
  /** As the editor submitted it. Null is a skip. */
  readonly result: unknown;
  readonly seconds: number | null;
  readonly updatedAt: string;
}

/** What the embedded queue keeps beside an audit's tasks: who holds which, and what they sent. */
export class EmbeddedStore {
  readonly #db: Kysely<Tables>;
  readonly #auditId: string;

  constructor(db: Kysely<Tables>, auditId: string) {
    this.#db = db;
    this.#auditId = auditId;
  }

  /** The secret in the labelers' link. Undefined if the audit never had such a link. */
  async secret(): Promise<string | undefined> {
    const row = await this.#db
      .selectFrom("embedded_links")
      .select("secret")
      .where("audit_id", "=", this.#auditId)
      .executeTakeFirst();
    return row?.secret;
  }

  async ensureSecret(): Promise<string> {
    const { secret } = await this.#db
      .insertInto("embedded_links")
      .values({ audit_id: this.#auditId, secret: randomBytes(16).toString("hex") })
      .onConflict((conflict) =>
        conflict.column("audit_id").doUpdateSet({ audit_id: this.#auditId }),
      )
      .returning("secret")
      .executeTakeFirstOrThrow();
    return secret;
  }

  /** The unanswered tasks that this labeler may be given and has not skipped, oldest first. */
  async openTo(labeler: string): Promise<OpenTask[]> {
    const rows = await this.#db
      .selectFrom("tasks")
      .leftJoin("embedded_holds as hold", (join) =>
        join
          .onRef("hold.audit_id", "=", "tasks.audit_id")
          .onRef("hold.task_key", "=", "tasks.key")
          .on(this.#isCurrent("hold.expires_at")),
      )
      .select(["tasks.key", "tasks.avoid", "hold.labeler", "hold.in_hand"])
      .where("tasks.audit_id", "=", this.#auditId)
      .where("tasks.state", "=", "open")
      .where(({ not, exists, selectFrom }) =>
        not(
          exists(
            selectFrom("embedded_submissions as sent")
              .select("sent.labeler")
              .where("sent.audit_id", "=", this.#auditId)
              .whereRef("sent.task_key", "=", "tasks.key")
              .where((is) => is("sent.result", "is not", null).or("sent.labeler", "=", labeler)),
          ),
        ),
      )
      .orderBy("tasks.created_at")
      .execute();
    return rows
      .filter(({ avoid }) => !isAmong(labeler, JSON.parse(avoid)))
      .map(({ key, labeler, in_hand }) => ({
        key,
        hold: labeler === null ? undefined : { labeler, inHand: in_hand === 1 },
      }));
  }

  /**
   * Takes or renews a hold, in one statement, so that of two who try at once only one succeeds.
   * A task that is only set aside gives way to someone who needs it now.
   */
  async hold(taskKey: string, { labeler, inHand }: Hold): Promise<boolean> {
    const expiresAt = databaseTime(this.#db, HOLD_MS);
    const hold = { labeler, in_hand: inHand ? 1 : 0, expires_at: expiresAt };
    const taken = await this.#db
      .insertInto("embedded_holds")
      .values({ audit_id: this.#auditId, task_key: taskKey, ...hold })
      .onConflict((conflict) =>
        conflict
          .columns(["audit_id", "task_key"])
          .doUpdateSet(hold)
          .where((is) =>
            is.or([
              is("embedded_holds.labeler", "=", labeler),
              is.not(this.#isCurrent("embedded_holds.expires_at")),
              is("embedded_holds.in_hand", "<", hold.in_hand),
            ]),
          ),
      )
      .returning("task_key")
      .executeTakeFirst();
    return taken !== undefined;
  }

  /** Those who have a task on their screen. */
  async holders(): Promise<string[]> {
    const rows = await this.#db
      .selectFrom("embedded_holds")
      .select("labeler")
      .where("audit_id", "=", this.#auditId)
      .where("in_hand", "=", 1)
      .where(this.#isCurrent("expires_at"))
      .execute();
    return rows.map(({ labeler }) => labeler);
  }

  /** Gives up all that this labeler holds, but for `keep`. */
  async release(labeler: string, keep: readonly string[] = []): Promise<void> {
    await this.#db
      .deleteFrom("embedded_holds")
      .where("audit_id", "=", this.#auditId)
      .where("labeler", "=", labeler)
      .$if(keep.length > 0, (query) => query.where("task_key", "not in", keep))
      .execute();
  }

  /** Replaces what the same labeler sent for the task before. */
  async save({ taskKey, labeler, result, seconds, updatedAt }: Submission): Promise<void> {
    const version = {
      result: result === null ? null : JSON.stringify(result),
      seconds,
      updated_at: updatedAt,
      delivered: 0,
    };
    await this.#db
      .insertInto("embedded_submissions")
      .values({ audit_id: this.#auditId, task_key: taskKey, labeler, ...version })
      .onConflict((conflict) =>
        conflict.columns(["audit_id", "task_key", "labeler"]).doUpdateSet(version),
      )
      .execute();
  }

  async submissionsTo(taskKey: string): Promise<Submission[]> {
    return (await this.#submissions().where("task_key", "=", taskKey).execute()).map(submissionOf);
  }

  /** Oldest first. */
  async undelivered(): Promise<Submission[]> {
    const rows = this.#submissions().where("delivered", "=", 0).orderBy("updated_at");
    return (await rows.execute()).map(submissionOf);
  }

  /** Leaves alone a later version, which is yet to be delivered. */
  async markDelivered(submissions: readonly Submission[]): Promise<void> {
    await this.#db.transaction().execute(async (transaction) => {
      for (const { taskKey, labeler, updatedAt } of submissions) {
        await transaction
          .updateTable("embedded_submissions")
          .set({ delivered: 1 })
          .where("audit_id", "=", this.#auditId)
          .where("task_key", "=", taskKey)
          .where("labeler", "=", labeler)
          .where("updated_at", "=", updatedAt)
          .execute();
      }
    });
  }

  /** Everyone who has sent anything, with the number of tasks they answered. */
  async labelers(): Promise<Map<string, number>> {
    const rows = await this.#db
      .selectFrom("embedded_submissions")
      .select(({ fn }) => ["labeler", fn.count("result").as("answers")])
      .where("audit_id", "=", this.#auditId)
      .groupBy("labeler")
      .execute();
    return new Map(rows.map(({ labeler, answers }) => [labeler, Number(answers)]));
  }

  /** A time after that of every submission so far, even if the clock was set back. */
  async nextTime(): Promise<string> {
    const { last, now } = await this.#db
      .selectFrom("embedded_submissions")
      .select(({ fn }) => [
        fn.max<string | null>("updated_at").as("last"),
        sql<string>`${databaseTime(this.#db)}`.as("now"),
      ])
      .where("audit_id", "=", this.#auditId)
      .executeTakeFirstOrThrow();
    return last === null || last < now ? now : new Date(Date.parse(last) + 1).toISOString();
  }

  /** A hold that ends later than a new one would is from before the clock was set back. */
  #isCurrent(expiry: string): Expression<SqlBool> {
    const [now, latest] = [0, HOLD_MS + SLACK_MS].map((ms) => databaseTime(this.#db, ms));
    return sql`(${sql.ref(expiry)} > ${now} and ${sql.ref(expiry)} <= ${latest})`;
  }

  #submissions() {
    return this.#db
      .selectFrom("embedded_submissions")
      .selectAll()
      .where("audit_id", "=", this.#auditId);
  }
}

function submissionOf(row: Selectable<Tables["embedded_submissions"]>): Submission {
  return {
    taskKey: row.task_key,
    labeler: row.labeler,
    result: row.result === null ? null : JSON.parse(row.result),
    seconds: row.seconds,
    updatedAt: row.updated_at,
  };
}
