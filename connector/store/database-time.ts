import { type Expression, type Kysely, PostgresAdapter, sql } from "kysely";
import type { Tables } from "./schema.ts";

/** The ISO time in `ms` from now, by the one clock that all users of the database share. */
export function databaseTime(db: Kysely<Tables>, ms = 0): Expression<string> {
  if (!(db.getExecutor().adapter instanceof PostgresAdapter)) {
    return sql.val(new Date(Date.now() + ms).toISOString());
  }
  const time = sql`clock_timestamp() + ${ms}::float8 * interval '1 millisecond'`;
  return sql`to_char((${time}) at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;
}
