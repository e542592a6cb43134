import { accessSync, constants, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { type Kysely, sql } from "kysely";
import { messageOf, UserError } from "../errors.ts";
import { type Backend, StoreUnwritableError } from "./backend.ts";
import { migrate } from "./migrations.ts";
import type { Tables } from "./schema.ts";
import { isDiskFailure, onDatabase, READ_ONLY } from "./sqlite-connection.ts";
import { copyInMemory } from "./sqlite-copy.ts";
import { Store } from "./store.ts";

export const DATABASE_FILE = "coverage.sqlite";
const LOCK_FILE = "coverage.lock";
/** A guest that looks whether the lock is held keeps it from being taken for a moment. */
const GUEST_LOOKS_MS = 200;

/**
 * Opens the store in this folder, creating it if need be. One process may run audits in it. Any
 * number of guests may read them and record an auditor's decisions meanwhile. Where nothing can be
 * written, a guest can still read.
 */
export async function openSqliteStore(folder: string, { asGuest = false } = {}): Promise<Store> {
  try {
    return await openInPlace(folder, asGuest);
  } catch (error) {
    const failure = explain(error, folder);
    const canBeRead =
      failure instanceof StoreUnwritableError && existsSync(join(folder, DATABASE_FILE));
    if (!asGuest || !canBeRead) throw failure;
    return openCopy(folder).catch((reason: unknown) => {
      throw explain(reason, folder);
    });
  }
}

async function openInPlace(folder: string, asGuest: boolean): Promise<Store> {
  const files: Database.Database[] = [];
  const closeFiles = (): void => {
    for (const file of files.toReversed()) file.close();
  };
  try {
    const created = mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (created) writeFileSync(join(folder, ".gitignore"), "*\n");
    // SQLite would open what it may not write without a word, and fail only later.
    for (const path of [folder, join(folder, DATABASE_FILE)]) {
      if (existsSync(path)) accessSync(path, constants.W_OK);
    }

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

    const db = onDatabase(database, folder);
    await migrate(db);
    return new Store(backendOn(db, folder, closeFiles));
  } catch (error) {
    closeFiles();
    throw error;
  }
}

/** A report may note in the copy what it learns of files. A decision would be lost, so it fails. */
async function openCopy(folder: string): Promise<Store> {
  const database = copyInMemory(join(folder, DATABASE_FILE));
  const db = onDatabase(database, folder);
  await migrate(db);
  database.exec(
    `CREATE TRIGGER no_decisions BEFORE UPDATE ON audits BEGIN SELECT RAISE(ABORT, '${READ_ONLY}'); END`,
  );
  return new Store(backendOn(db, folder, () => database.close()));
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

function explain(error: unknown, folder: string): UserError {
  if (error instanceof UserError) return error;
  const code = error instanceof Database.SqliteError ? error.code : undefined;
  const isRefused = /^E(ROFS|NOSPC|DQUOT|ACCES|PERM):/.test(messageOf(error)) && existsSync(folder);
  if (isDiskFailure(error) || isRefused) return new StoreUnwritableError(folder, error);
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
