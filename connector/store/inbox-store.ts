import { randomUUID } from "node:crypto";
import type { Kysely } from "kysely";
import type { Tables } from "./schema.ts";

/** Webhooks that arrived where the audit was not running, until its runner has taken them. */
export class InboxStore {
  readonly #db: Kysely<Tables>;
  readonly #auditId: string;

  constructor(db: Kysely<Tables>, auditId: string) {
    this.#db = db;
    this.#auditId = auditId;
  }

  async add(body: unknown): Promise<string> {
    const id = randomUUID();
    await this.#db
      .insertInto("inbox")
      .values({
        audit_id: this.#auditId,
        id,
        body: JSON.stringify(body),
        received_at: new Date().toISOString(),
      })
      .execute();
    return id;
  }

  /** Oldest first. */
  async waiting(): Promise<string[]> {
    const rows = await this.#db
      .selectFrom("inbox")
      .select("id")
      .where("audit_id", "=", this.#auditId)
      .orderBy("received_at")
      .execute();
    return rows.map(({ id }) => id);
  }

  /** Undefined once it is removed. */
  async body(id: string): Promise<unknown> {
    const row = await this.#db
      .selectFrom("inbox")
      .select("body")
      .where("audit_id", "=", this.#auditId)
      .where("id", "=", id)
      .executeTakeFirst();
    return row && JSON.parse(row.body);
  }

  async has(id: string): Promise<boolean> {
    const row = await this.#db
      .selectFrom("inbox")
      .select("id")
      .where("audit_id", "=", this.#auditId)
      .where("id", "=", id)
      .executeTakeFirst();
    return row !== undefined;
  }

  async remove(id: string): Promise<void> {
    await this.#db
      .deleteFrom("inbox")
      .where("audit_id", "=", this.#auditId)
      .where("id", "=", id)
      .execute();
  }
}
