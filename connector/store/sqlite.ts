import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { Kysely, SqliteDialect } from "kysely";
import { messageOf, UserError } from "../errors.ts";
import { migrate } from "./migrations.ts";
import type { Tables } from "./schema.ts";
import { Store } from "./store.ts";

export const DATABASE_FILE = "coverage.sqlite";
const LOCK_FILE = "coverage.lock";

/** Opens the store in this folder, creating it if need be, for this process alone. */
export async function openSqliteStore(folder: string): Promise<Store> {
  const files: Database.Database[] = [];
  const closeFiles = (): void => {
    for (const file of files.toReversed()) file.close();
  };
  try {
    const created = mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (created) writeFileSync(join(folder, ".gitignore"), "*\n");

    // The system drops this lock when the process dies. It is on a file of its own, so that
    // backups and other readers can still open the database.
    const lock = new Database(join(folder, LOCK_FILE), { timeout: 0 });
    files.push(lock);
    lock.pragma("journal_mode = MEMORY");
    lock.exec("BEGIN EXCLUSIVE");

    const database = new Database(join(folder, DATABASE_FILE));
    files.push(database);
    database.pragma("journal_mode = WAL");
    // An acknowledged answer must survive a power cut, too.
    database.pragma("synchronous = FULL");
    database.pragma("foreign_keys = ON");

    const db = new Kysely<Tables>({ dialect: new SqliteDialect({ database }) });
    await migrate(db);
    return new Store(db, closeFiles);
  } catch (error) {
    closeFiles();
    throw explain(error, folder);
  }
}

function explain(error: unknown, folder: string): UserError {
  if (error instanceof UserError) return error;
  const code = error instanceof Database.SqliteError ? error.code : undefined;
  if (code === "SQLITE_BUSY") {
    return new UserError(
      "store-in-use",
      `Another ls-coverage process is using ${folder}.`,
      "Stop it first. To run a different audit at the same time, give that one its own --state folder and --port.",
    );
  }
  if (code === "SQLITE_NOTADB" || code === "SQLITE_CORRUPT") {
    return new UserError(
      "store-damaged",
      `${join(folder, DATABASE_FILE)} is damaged, or is not a database.`,
      "Restore it from a backup, or move it away to start afresh.",
      { cause: error },
    );
  }
  return new UserError(
    "store-unusable",
    `Cannot keep the audit's state in ${folder}: ${messageOf(error)}.`,
    "Choose a folder that you can write to, with --state or COVERAGE_STATE.",
    { cause: error },
  );
}
