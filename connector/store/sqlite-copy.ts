import { chmodSync, copyFileSync, mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import Database from "better-sqlite3";

/** The two bytes of the header that ask for a write-ahead log, which memory cannot have. */
const JOURNAL_MODE_AT = 18;

/** A database in memory, from one that SQLite cannot open as usual, since that writes beside it. */
export function copyInMemory(file: string): Database.Database {
  const hasLog = (statSync(`${file}-wal`, { throwIfNoEntry: false })?.size ?? 0) > 0;
  const content = hasLog ? withLog(file) : readFileSync(file);
  return new Database(content.fill(1, JOURNAL_MODE_AT, JOURNAL_MODE_AT + 2));
}

/** Looks into a store that is not to be used, and so is neither migrated nor complained of. */
export function hasAudit(file: string, name: string): boolean {
  let database: Database.Database | undefined;
  try {
    database = copyInMemory(file);
    return database.prepare("select 1 from audits where name = ?").get(name) !== undefined;
  } catch {
    return false;
  } finally {
    database?.close();
  }
}

/** The latest answers are in the log. Without its index, SQLite reads it only where it can write one. */
function withLog(file: string): Buffer {
  try {
    return contentOf(file);
  } catch {
    const folder = mkdtempSync(join(tmpdir(), "ls-coverage-"));
    try {
      for (const ending of ["", "-wal"]) {
        copyFileSync(file + ending, join(folder, `copy${ending}`));
        chmodSync(join(folder, `copy${ending}`), 0o600);
      }
      return contentOf(join(folder, "copy"));
    } finally {
      rmSync(folder, { recursive: true });
    }
  }
}

function contentOf(file: string): Buffer {
  const database = new Database(file, { readonly: true });
  try {
    return database.serialize();
  } finally {
    database.close();
  }
}
