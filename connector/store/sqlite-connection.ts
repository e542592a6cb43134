import Database from "better-sqlite3";
import { Kysely, SqliteDialect, type SqliteStatement } from "kysely";
import { StoreUnwritableError } from "./backend.ts";
import type { Tables } from "./schema.ts";

/** What a trigger raises in a copy that must take no decision. */
export const READ_ONLY = "its disk is full or read-only";

export function isDiskFailure(error: unknown): error is Error {
  if (!(error instanceof Database.SqliteError)) return false;
  return /FULL|IOERR|READONLY|CANTOPEN/.test(error.code) || error.message === READ_ONLY;
}

/** Whichever statement the disk refuses fails with a StoreUnwritableError. */
export function onDatabase(database: Database.Database, folder: string): Kysely<Tables> {
  const explained = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw isDiskFailure(error) ? new StoreUnwritableError(folder, error) : error;
    }
  };
  const prepare = (text: string): SqliteStatement => {
    // A full disk has rolled the transaction back already, and a second try would hide the cause.
    const isMoot = text === "rollback" && !database.inTransaction;
    const statement = explained(() => database.prepare(isMoot ? "select 1" : text));
    return {
      reader: statement.reader,
      all: (values) => explained(() => statement.all(values)),
      run: (values) => explained(() => statement.run(values)),
      iterate: (values) => statement.iterate(values),
    };
  };
  const close = (): void => void database.close();
  return new Kysely({ dialect: new SqliteDialect({ database: { prepare, close } }) });
}
