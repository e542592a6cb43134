import { relative, resolve } from "node:path";
import type { Command } from "commander";
import type { AuditState } from "../audits/audit-state.ts";
import { decideLabels } from "../audits/decisions.ts";
import { type StateOption, withStoredAudit } from "../audits/stored-audit.ts";
import type { Labels } from "../engine/questions.ts";
import { UserError } from "../errors.ts";
import { textTable } from "../format.ts";
import type { Audit } from "../model/audit.ts";
import { quote } from "../phrases.ts";
import { aftermath } from "./decision-text.ts";
import { printable, printWarning } from "./format-error.ts";
import { addStateOption } from "./settings.ts";

interface OverruleFlags extends StateOption {
  readonly undo?: boolean;
  readonly json?: boolean;
}

const EXAMPLE = `
It can be used while the audit runs. Without an image, it lists the overrules so far.

Examples:
  ls-coverage overrule audit.yaml people/0042.jpg age=senior gender=female
  ls-coverage overrule audit.yaml people/0042.jpg age=     # has none of the ages
  ls-coverage overrule audit.yaml people/0042.jpg --undo`;

export function define(command: Command): void {
  command
    .argument("<audit-file>", "the audit, in YAML or JSON")
    .argument("[image]", "its name in reports, or the path of its file")
    .argument("[labels...]", "each as attribute=value")
    .option("--undo", "take the image's overrule back")
    .option("--json", "print the overrules as JSON")
    .addHelpText("after", EXAMPLE)
    .action(overrule);
  addStateOption(command);
}

async function overrule(
  file: string,
  typed: string | undefined,
  labels: readonly string[],
  flags: OverruleFlags,
): Promise<void> {
  if (flags.undo && (typed === undefined || labels.length > 0)) {
    const remedy = `Write it as: ls-coverage overrule ${file} <image> --undo`;
    throw new UserError("invalid-overrule", "--undo takes an image, and no labels.", remedy);
  }
  await withStoredAudit(file, { ...flags, warn: printWarning }, async (view, status, store) => {
    if (typed === undefined) return print([...view.overrules], flags);
    const before = view.result();
    const image = imageNamed(typed, view);
    const values = flags.undo ? null : parseLabels(labels, view.audit, view.overrules.get(image));
    await decideLabels(view, store, image, values);
    await view.readDecisions(store);
    if (flags.undo) process.stderr.write(printable(`${quote(image)} is not overruled now.\n`));
    print([...view.overrules], flags);
    process.stderr.write(printable(`\n${aftermath(before, view.result(), status, file)}\n`));
  });
}

export function imageNamed(typed: string, { audit: { dataset }, records }: AuditState): string {
  const folder = dataset && "folder" in dataset ? dataset.folder : undefined;
  const paths = folder === undefined ? [typed] : [typed, relative(folder, resolve(typed))];
  const names = paths.flatMap((path) => [path, path.replaceAll("\\", "/").replace(/^\.\//, "")]);
  return names.find((name) => records.isListed(name)) ?? typed;
}

/** Adds to what was said of the image's other attributes. A name may itself hold an "=". */
function parseLabels(
  pairs: readonly string[],
  { attributes }: Audit,
  earlier: Labels = {},
): Labels {
  const names = attributes.map(({ name }) => name).sort((a, b) => b.length - a.length);
  const given = pairs.map((pair) => {
    const end = names.find((name) => pair.startsWith(`${name}=`))?.length ?? pair.indexOf("=");
    if (end >= 0) return [pair.slice(0, end).trim(), pair.slice(end + 1).trim() || null];
    const example = `${attributes[0]?.name}=${attributes[0]?.values[0]?.value}`;
    const remedy = `Write it as attribute=value, such as ${quote(example)}.`;
    throw new UserError("invalid-overrule", `${quote(pair)} is not a label.`, remedy);
  });
  const kept = Object.entries(earlier).filter(([name]) => names.includes(name));
  return Object.fromEntries(given.length > 0 ? [...kept, ...given] : []);
}

function print(overrules: readonly [string, Labels][], { json }: OverruleFlags): void {
  const describe = (values: Labels): string =>
    Object.entries(values)
      .map(([name, value]) => `${name}: ${value ?? "no value"}`)
      .join(", ");
  const rows = overrules.map(([image, values]) => [image, describe(values)]);
  const text = json
    ? JSON.stringify(
        { overrules: overrules.map(([image, values]) => ({ image, values })) },
        null,
        2,
      )
    : rows.length > 0
      ? textTable([["Image", "Overruled as"], ...rows])
      : "No image is overruled.";
  process.stdout.write(`${text}\n`);
}
