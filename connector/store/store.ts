import { randomUUID } from "node:crypto";
import type { Kysely } from "kysely";
import { AuditStore } from "./audit-store.ts";
import type { Tables } from "./schema.ts";

/** A migrated database, which holds any number of audits. */
export class Store {
  readonly #db: Kysely<Tables>;
  readonly #onClosed: () => void;

  constructor(db: Kysely<Tables>, onClosed: () => void) {
    this.#db = db;
    this.#onClosed = onClosed;
  }

  /** The audit of this name, which starts empty if there is none yet. */
  async audit(name: string): Promise<AuditStore> {
    await this.#db
      .insertInto("audits")
      .values({ id: randomUUID(), name, created_at: new Date().toISOString() })
      .onConflict((conflict) => conflict.column("name").doNothing())
      .execute();
    const { id } = await this.#db
      .selectFrom("audits")
      .select("id")
      .where("name", "=", name)
      .executeTakeFirstOrThrow();
    return new AuditStore(this.#db, id);
  }

  async close(): Promise<void> {
    await this.#db.destroy();
    this.#onClosed();
  }
}
