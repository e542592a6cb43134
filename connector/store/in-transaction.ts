import type { Kysely } from "kysely";
import type { Tables } from "./schema.ts";

/** Joins the transaction that `db` already is, or starts one. */
export function inTransaction(
  db: Kysely<Tables>,
  work: (transaction: Kysely<Tables>) => Promise<void>,
): Promise<void> {
  return db.isTransaction ? work(db) : db.transaction().execute(work);
}
