import type { Command } from "commander";
import { decideStanding } from "../audits/decisions.ts";
import { type StateOption, withStoredAudit } from "../audits/stored-audit.ts";
import { UserError } from "../errors.ts";
import { knownName } from "../model/labeler-names.ts";
import { quote } from "../phrases.ts";
import { labelerTable } from "../report/verdict-text.ts";
import { aftermath } from "./decision-text.ts";
import { printable, printWarning } from "./format-error.ts";
import { addStateOption } from "./settings.ts";

interface LabelersFlags extends StateOption {
  readonly exclude?: readonly string[];
  readonly reinstate?: readonly string[];
  readonly json?: boolean;
}

const EXAMPLE = `
Both decisions can be made while the audit runs, and either undoes the other.

Examples:
  ls-coverage labelers audit.yaml
  ls-coverage labelers audit.yaml --exclude sam@example.com`;

export function define(command: Command): void {
  const repeated = (name: string, earlier: readonly string[] = []): string[] => [...earlier, name];
  command
    .argument("<audit-file>", "the audit, in YAML or JSON")
    .option("--exclude <labeler>", "their answers stop counting, past ones too", repeated)
    .option("--reinstate <labeler>", "their answers count, whatever their test or rating", repeated)
    .option("--json", "print the table as JSON")
    .addHelpText("after", EXAMPLE)
    .action(labelers);
  addStateOption(command);
}

async function labelers(file: string, flags: LabelersFlags): Promise<void> {
  await withStoredAudit(file, { ...flags, warn: printWarning }, async (view, status, store) => {
    const before = view.result();
    const standings = standingsFrom(
      flags,
      before.labelers.map(({ labeler }) => labeler),
    );
    if (standings.size > 0) {
      await decideStanding(view, store, standings);
      view.decide(await store.decisions());
    }
    const { labelers } = view.result();
    if (flags.json) process.stdout.write(`${JSON.stringify({ labelers }, null, 2)}\n`);
    else if (labelers.length === 0) process.stdout.write("Nobody has answered yet.\n");
    else process.stdout.write(`${labelerTable(labelers)}\n`);
    if (standings.size === 0) return;
    process.stderr.write(printable(`\n${aftermath(before, view.result(), status, file)}\n`));
  });
}

function standingsFrom(
  flags: LabelersFlags,
  known: readonly string[],
): Map<string, "excluded" | "reinstated"> {
  const spelled = (names: readonly string[] = []): string[] =>
    names.map((name) => knownName(name, known));
  const [exclude, reinstate] = [spelled(flags.exclude), spelled(flags.reinstate)];
  const both = exclude.find((name) => reinstate.includes(name));
  if (both !== undefined) {
    const problem = `${quote(both)} is to be both excluded and reinstated.`;
    throw new UserError("invalid-decision", problem, "Give one or the other.");
  }
  return new Map([
    ...exclude.map((name) => [name, "excluded"] as const),
    ...reinstate.map((name) => [name, "reinstated"] as const),
  ]);
}
