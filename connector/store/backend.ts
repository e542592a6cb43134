import type { Kysely } from "kysely";
import { messageOf, UserError } from "../errors.ts";
import type { Tables } from "./schema.ts";

/** What differs between SQLite and PostgreSQL. */
export interface Backend {
  readonly db: Kysely<Tables>;
  /** Whether other processes may be running audits in it. */
  readonly isShared: boolean;
  /** Undefined while someone else has it. */
  lock(auditId: string): Promise<Lock | undefined>;
  /** Whether a live process has the lock. */
  isLocked(auditId: string): Promise<boolean>;
  /** After a deletion: drops what is left of it in the files, as far as the database allows. */
  scrub(): Promise<void>;
  /** A hint to other processes, which also look for themselves now and then. */
  announce(): Promise<void>;
  listen(listener: () => void): void;
  close(): Promise<void>;
}

export interface Lock {
  /** Works only for as long as the lock is held. */
  readonly db: Kysely<Tables>;
  readonly lost: AbortSignal;
  release(): Promise<void>;
}

/** The database cannot be used for now. A service waits for it. */
export class StoreUnavailableError extends UserError {
  constructor(
    message: string,
    cause: unknown,
    remedy = "Check that PostgreSQL is running, and that COVERAGE_DATABASE_URL points to it.",
  ) {
    super("store-unavailable", message, `${remedy} No stored answer is lost.`, { cause });
  }
}

export class StoreUnwritableError extends UserError {
  constructor(folder: string, cause: unknown) {
    super(
      "store-unwritable",
      `The audit's state in ${folder} cannot be written: ${messageOf(cause)}.`,
      "Free some space on its disk, or make it writable, or copy the whole folder elsewhere and name that with --state. Then try again, or resume the audit; no stored answer is lost.",
      { cause },
    );
  }
}
