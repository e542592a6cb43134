import { openSqliteStore } from "./sqlite.ts";
import type { Store } from "./store.ts";

export interface StoreLocation {
  /** The folder of the SQLite file. */
  readonly state: string;
  /** Selects PostgreSQL; `state` is then not used. */
  readonly databaseUrl?: string | undefined;
}

export function databaseUrlFrom(environment: NodeJS.ProcessEnv): string | undefined {
  return environment.COVERAGE_DATABASE_URL?.trim() || undefined;
}

export async function openStore(
  { state, databaseUrl }: StoreLocation,
  options?: { asGuest: boolean },
): Promise<Store> {
  if (databaseUrl === undefined) return openSqliteStore(state, options);
  const { openPostgresStore } = await import("./postgres.ts");
  return openPostgresStore(databaseUrl, options);
}
