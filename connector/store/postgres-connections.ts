import { Kysely, PostgresDialect, type PostgresPoolClient } from "kysely";
import pg from "pg";
import { messageOf } from "../errors.ts";
import { StoreUnavailableError } from "./backend.ts";
import { remedyFor } from "./postgres-errors.ts";
import type { Tables } from "./schema.ts";

const CONNECT_WITHIN_MS = 10_000;
/** Longer than the largest audit takes to read. Past it, the server is taken to be gone. */
const QUERY_WITHIN_MS = 60_000;

/** Classes of SQLSTATE: connection, lack of resources, operator's intervention. And a standby. */
const PASSING_STATES = /^(08|53|57|25006)/;

export function createPool(url: string, max: number): pg.Pool {
  const pool = new pg.Pool({
    connectionString: withPlainSslMode(url),
    max,
    application_name: "ls-coverage",
    connectionTimeoutMillis: CONNECT_WITHIN_MS,
    query_timeout: QUERY_WITHIN_MS,
    keepAlive: true,
  });
  // A broken connection fails its next query. Unheard, these events would end the process.
  return pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
}

/** The driver takes three modes for verify-full, and prints a long warning that it does. */
function withPlainSslMode(text: string): string {
  const url = new URL(text);
  const { searchParams: query } = url;
  const mode = query.get("sslmode") ?? "";
  const isSystem = query.get("sslrootcert") === "system";
  if (query.has("uselibpqcompat") || !(isSystem || /^(prefer|require|verify-ca)$/.test(mode)))
    return text;
  if (isSystem) query.delete("sslrootcert");
  if (mode === "verify-ca" && query.has("sslrootcert")) query.set("uselibpqcompat", "true");
  else query.set("sslmode", "verify-full");
  return url.href;
}

/** Turns what may pass into a StoreUnavailableError, and leaves a fault of ours as it is. */
export async function explained<T>(request: Promise<T>): Promise<T> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof pg.DatabaseError && !PASSING_STATES.test(error.code ?? "")) throw error;
    const reason = messageOf(error) || (error as NodeJS.ErrnoException).code;
    throw new StoreUnavailableError(
      `Cannot reach the database: ${reason}.`,
      error,
      remedyFor(error),
    );
  }
}

export function onPool(pool: pg.Pool): Kysely<Tables> {
  return kyselyOn(async () => {
    const client = await explained(pool.connect());
    return lend(client, (isBroken) => client.release(isBroken));
  });
}

/** Queries and transactions take turns on the one connection, and never get another. */
export function onConnection(client: pg.PoolClient, onBroken: () => void): Kysely<Tables> {
  let last: Promise<void> = Promise.resolve();
  return kyselyOn(
    () =>
      new Promise((resolve) => {
        last = last.then(
          () =>
            new Promise((done) => {
              const release = (isBroken: boolean): void => {
                if (isBroken) onBroken();
                done();
              };
              resolve(lend(client, release));
            }),
        );
      }),
  );
}

function lend(client: pg.PoolClient, release: (isBroken: boolean) => void): PostgresPoolClient {
  let isBroken = false;
  const query = (text: string, values: unknown[]): Promise<unknown> =>
    explained(client.query(text, values)).catch((error: unknown) => {
      isBroken ||= error instanceof StoreUnavailableError;
      throw error;
    });
  // The other form of `query` takes a cursor, and nothing here streams.
  return { query: query as PostgresPoolClient["query"], release: () => release(isBroken) };
}

function kyselyOn(connect: () => Promise<PostgresPoolClient>): Kysely<Tables> {
  return new Kysely({ dialect: new PostgresDialect({ pool: { connect, end: async () => {} } }) });
}
