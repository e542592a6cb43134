import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { Kysely, SqliteDialect, sql } from "kysely";
import { messageOf, UserError } from "../errors.ts";
import type { Backend } from "./backend.ts";
import { migrate } from "./migrations.ts";
import type { Tables } from "./schema.ts";
import { Store } from "./store.ts";

export const DATABASE_FILE = "coverage.sqlite";
const LOCK_FILE = "coverage.lock";
/** A guest that looks whether the lock is held keeps it from being taken for a moment. */
const GUEST_LOOKS_MS = 200;

/**
 * Opens the store in this folder, creating it if need be. One process may run audits in it. Any
 * number of guests may read them and record an auditor's decisions meanwhile.
 */
export async function openSqliteStore(folder: string, { asGuest = false } = {}): Promise<Store> {
  const files: Database.Database[] = [];
  const closeFiles = (): void => {
    for (const file of files.toReversed()) file.close();
  };
  try {
    const created = mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (created) writeFileSync(join(folder, ".gitignore"), "*\n");

    if (!asGuest) {
      // The system drops this lock when the process dies. It is on a file of its own, so that
      // backups and guests can still open the database.
      const lock = new Database(join(folder, LOCK_FILE), { timeout: GUEST_LOOKS_MS });
      files.push(lock);
      lock.pragma("journal_mode = MEMORY");
      lock.exec("BEGIN EXCLUSIVE");
    }

    const database = new Database(join(folder, DATABASE_FILE));
    files.push(database);
    database.pragma("journal_mode = WAL");
    // An acknowledged answer must survive a power cut, too.
    database.pragma("synchronous = FULL");
    database.pragma("foreign_keys = ON");
    // What was said of a deleted audit's images must not linger in free pages.
    database.pragma("secure_delete = ON");

    const db = new Kysely<Tables>({ dialect: new SqliteDialect({ database }) });
    await migrate(db);
    return new Store(backendOn(db, folder, closeFiles));
  } catch (error) {
    closeFiles();
    throw explain(error, folder);
  }
}

function backendOn(db: Kysely<Tables>, folder: string, closeFiles: () => void): Backend {
  const locked = new Set<string>();
  return {
    db,
    isShared: false,
    async lock(auditId) {
      if (locked.has(auditId)) return undefined;
      locked.add(auditId);
      const release = async (): Promise<void> => void locked.delete(auditId);
      return { db, lost: new AbortController().signal, release };
    },
    isLocked: async () => isHeld(join(folder, LOCK_FILE)),
    scrub: async () => void (await sql`pragma wal_checkpoint(TRUNCATE)`.execute(db)),
    announce: async () => {},
    listen: () => {},
    async close() {
      await db.destroy();
      closeFiles();
    },
  };
}

function isHeld(lockFile: string): boolean {
  let lock: Database.Database | undefined;
  try {
    lock = new Database(lockFile, { readonly: true, timeout: 0 });
    lock.pragma("schema_version");
    return false;
  } catch (error) {
    return error instanceof Database.SqliteError && error.code === "SQLITE_BUSY";
  } finally {
    lock?.close();
  }
}

/** Turns a write that the disk refused into a UserError, and leaves any other error as it is. */
export function explainDiskFailure(error: unknown): unknown {
  const isDisk = error instanceof Database.SqliteError && /FULL|IOERR|READONLY/.test(error.code);
  if (!isDisk) return error;
  return new UserError(
    "store-unwritable",
    `The audit's state cannot be written: ${error.message}.`,
    "Free some space on the disk of the state folder, or make it writable. Then run or resume the audit; no stored answer is lost.",
    { cause: error },
  );
}

function explain(error: unknown, folder: string): UserError {
  if (error instanceof UserError) return error;
  const code = error instanceof Database.SqliteError ? error.code : undefined;
  if (code === "SQLITE_BUSY") {
    return new UserError(
      "store-in-use",
      `Another ls-coverage process is using ${folder}.`,
      "Stop it first. To run several audits at once, name them all to `ls-coverage serve`, or give each its own --state folder and --port.",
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
