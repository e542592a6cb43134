import { sql } from "kysely";
import type pg from "pg";
import { messageOf, UserError } from "../errors.ts";
import { backOff } from "../retry.ts";
import type { Backend, Lock } from "./backend.ts";
import { migrate } from "./migrations.ts";
import { createPool, explained, onConnection, onPool } from "./postgres-connections.ts";
import { remedyFor } from "./postgres-errors.ts";
import { checkOwnSessions, sessionsShared } from "./postgres-pooler.ts";
import { Store } from "./store.ts";

const SHARED_CONNECTIONS = 8;
/** Each running audit keeps one, and so does the listener. */
const KEPT_CONNECTIONS = 200;
const CHANNEL = "ls_coverage";
const HEARTBEAT_MS = 5000;

/** The server frees the lock of a process that has frozen, or whose machine is gone. */
const SESSION_LIMITS = `
  set idle_session_timeout = '60s'; set idle_in_transaction_session_timeout = '60s';
  set tcp_keepalives_idle = 10; set tcp_keepalives_interval = 2; set tcp_keepalives_count = 3`;

/** Null in a session that has a lock already, and would be given it again: a pooler has lent it out. */
const TRY_LOCK = `
  select pg_backend_pid() as session, case
    when not exists (select from pg_locks where locktype = 'advisory' and pid = pg_backend_pid())
    then pg_try_advisory_lock(hashtextextended($1, 0)) end as locked`;

/** Opens the store in a PostgreSQL database, which any number of processes may share. */
export async function openPostgresStore(url: string, { asGuest = false } = {}): Promise<Store> {
  if (!/^postgres(ql)?:\/\//.test(url) || !URL.canParse(url)) {
    // Not quoted, since it may hold a password.
    throw new UserError(
      "bad-database-url",
      "COVERAGE_DATABASE_URL is not a PostgreSQL address.",
      "Write it as postgres://user:password@host:5432/database, with special characters percent-encoded. To use SQLite, unset it.",
    );
  }
  const kept = createPool(url, KEPT_CONNECTIONS);
  const backend = backendAt(url, kept);
  try {
    // A guest takes no lease.
    if (!asGuest) await checkOwnSessions(kept);
    await migrate(backend.db, {
      takeTurn: (transaction) =>
        sql`select pg_advisory_xact_lock(hashtextextended(${CHANNEL}, 0))`.execute(transaction),
    });
    return new Store(backend);
  } catch (error) {
    await backend.close();
    if (error instanceof UserError) throw error;
    throw new UserError(
      "store-unusable",
      `Cannot keep audits in the database: ${messageOf(error)}.`,
      remedyFor(error) ??
        "Check the user, password and database in COVERAGE_DATABASE_URL. The database should be one of its own, in which that user may create tables.",
      { cause: error },
    );
  }
}

function backendAt(url: string, kept: pg.Pool): Backend {
  const shared = createPool(url, SHARED_CONNECTIONS);
  const db = onPool(shared);
  const closing = new AbortController();
  return {
    db,
    isShared: true,
    lock: (auditId) => lock(kept, auditId),
    async isLocked(auditId) {
      const attempt = sql<{ free: boolean }>`
        select pg_try_advisory_xact_lock(hashtextextended(${auditId}, 0)) as free`;
      return !(await attempt.execute(db)).rows[0]?.free;
    },
    scrub: async () => {},
    announce: async () => void (await sql`select pg_notify(${CHANNEL}, '')`.execute(db)),
    listen: (listener) => void keepListening(kept, listener, closing.signal),
    async close() {
      if (closing.signal.aborted) return;
      closing.abort();
      await Promise.all([shared.end(), kept.end()]);
    },
  };
}

/** The runner writes through the very session that holds the lock, so it cannot outlast it. */
async function lock(pool: pg.Pool, auditId: string): Promise<Lock | undefined> {
  const client = await explained(pool.connect());
  let session: number;
  try {
    const [attempt] = (await explained(client.query(TRY_LOCK, [auditId]))).rows;
    if (attempt.locked === null) throw sessionsShared();
    if (!attempt.locked) {
      client.release();
      return undefined;
    }
    session = attempt.session;
    await explained(client.query(SESSION_LIMITS));
  } catch (error) {
    client.release(true);
    throw error;
  }

  const lost = new AbortController();
  const end = (): void => {
    if (lost.signal.aborted) return;
    lost.abort();
    clearInterval(heartbeat);
    client.release(true);
  };
  const db = onConnection(client.once("error", end), end);
  const beat = async (): Promise<void> => {
    const { rows } = await sql<{ session: number }>`select pg_backend_pid() as session`.execute(db);
    if (rows[0]?.session !== session) end();
  };
  const heartbeat = setInterval(() => beat().catch(end), HEARTBEAT_MS);
  return {
    db,
    lost: lost.signal,
    async release() {
      // Closing frees it too, but only a moment later.
      await Promise.allSettled([sql`select pg_advisory_unlock_all()`.execute(db)]);
      end();
    },
  };
}

async function keepListening(
  pool: pg.Pool,
  listener: () => void,
  closing: AbortSignal,
): Promise<void> {
  for (let failures = 0; !closing.aborted; ) {
    const client = await pool.connect().catch(() => undefined);
    if (client) {
      failures = 0;
      await new Promise<void>((resolve) => {
        const stop = (): void => {
          closing.removeEventListener("abort", stop);
          resolve();
        };
        closing.addEventListener("abort", stop);
        client.on("notification", listener).once("error", stop);
        if (closing.aborted) stop();
        else client.query(`listen ${CHANNEL}`).catch(stop);
      });
      client.release(true);
    }
    await backOff(++failures, { signal: closing });
  }
}
