import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { type StateOption, stateFolder } from "../audits/stored-audit.ts";
import { type Notice, UserError } from "../errors.ts";
import type { Audit } from "../model/audit.ts";
import { quote } from "../phrases.ts";
import { databaseUrlFrom } from "../store/open-store.ts";
import { DATABASE_FILE } from "../store/sqlite.ts";
import { hasAudit } from "../store/sqlite-copy.ts";
import { shellWord } from "./as-typed.ts";

export interface ServedFile {
  readonly file: string;
  readonly audit: Audit;
}

export function checkNames(served: readonly ServedFile[]): void {
  for (const one of served) {
    const first = served.find(({ audit }) => audit.name === one.audit.name) ?? one;
    if (first === one) continue;
    throw new UserError(
      "audit-exists",
      `The audits in ${first.file} and ${one.file} are both called ${quote(one.audit.name)}.`,
      "Give one of them another `name`: one that has no answers yet, since answers go by the name. Or serve them apart.",
    );
  }
}

/**
 * One process has one store. Refuses an audit whose work is in another, unless the operator chose
 * the store: then it only says so.
 */
export function checkStores(
  served: readonly ServedFile[],
  state: string,
  options: StateOption,
): Notice[] {
  const isPostgres = databaseUrlFrom(process.env) !== undefined;
  const notices: Notice[] = [];
  for (const { file, audit } of served) {
    const own = stateFolder(audit.directory, {});
    if (!isPostgres && isSameFolder(own, state)) continue;
    const isChosen = isPostgres || Boolean(options.state);
    if (hasAudit(join(own, DATABASE_FILE), audit.name)) {
      const code = "other-store";
      const message = `The work on the audit ${quote(audit.name)} in ${own} would not count here, since the store is ${isPostgres ? "COVERAGE_DATABASE_URL" : state}.`;
      const remedy = `To go on with that work, serve it by itself: \`ls-coverage serve ${shellWord(file)} --port 8478\`, without --state or COVERAGE_DATABASE_URL.`;
      if (!isChosen)
        throw new UserError(
          code,
          message,
          `${remedy} To leave it aside, name the store with --state.`,
        );
      notices.push({ code, message, remedy });
    } else if (!isChosen) {
      notices.push({
        code: "shared-store",
        message: `The audit ${quote(audit.name)} is stored in ${state}, not beside its file.`,
        remedy: `Give --state ${shellWord(state)} to its other commands.`,
      });
    }
  }
  return notices;
}

function isSameFolder(...folders: [string, string]): boolean {
  const [one, other] = folders.map((path) => (existsSync(path) ? realpathSync(path) : path));
  return one === other;
}
