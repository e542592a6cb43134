import type { Command } from "commander";
import { decideSplit } from "../audits/near-copies/split.ts";
import { type StateOption, withStoredAudit } from "../audits/stored-audit.ts";
import { UserError } from "../errors.ts";
import { textTable } from "../format.ts";
import { COPY_STATE_WORDS, type NearCopyFindings } from "../model/near-copies.ts";
import { aftermath } from "./decision-text.ts";
import { printable, printWarning } from "./format-error.ts";
import { imageNamed } from "./overrule.ts";
import { addStateOption } from "./settings.ts";

interface CopiesFlags extends StateOption {
  readonly split?: string;
  readonly undo?: string;
  readonly json?: boolean;
}

const EXAMPLE = `
It can be used while the audit runs. Name an image of the first column to mean all its copies.

Examples:
  ls-coverage copies audit.yaml
  ls-coverage copies audit.yaml --split padded/0042.jpg
  ls-coverage copies audit.yaml --undo padded/0042.jpg`;

export function define(command: Command): void {
  command
    .argument("<audit-file>", "the audit, in YAML or JSON")
    .option("--split <image>", "count this image as a picture of its own")
    .option("--undo <image>", "take the image's split back")
    .option("--json", "print the clusters as JSON")
    .addHelpText("after", EXAMPLE)
    .action(copies);
  addStateOption(command);
}

async function copies(file: string, flags: CopiesFlags): Promise<void> {
  if (flags.split !== undefined && flags.undo !== undefined) {
    throw new UserError(
      "invalid-split",
      "--split and --undo do not go together.",
      "Give one at a time.",
    );
  }
  await withStoredAudit(file, { ...flags, warn: printWarning }, async (view, status, store) => {
    const typed = flags.split ?? flags.undo;
    if (typed === undefined) return print(view.nearCopyFindings(), flags);
    const before = view.result();
    await decideSplit(view, store, imageNamed(typed, view), flags.split !== undefined);
    await view.readDecisions(store);
    print(view.nearCopyFindings(), flags);
    process.stderr.write(printable(`\n${aftermath(before, view.result(), status, file)}\n`));
  });
}

function print(findings: NearCopyFindings, { json }: CopiesFlags): void {
  const rows = findings.clusters.flatMap(({ image, copies }) =>
    copies.map((copy) => [image, copy.image, COPY_STATE_WORDS[copy.state]]),
  );
  const none =
    findings.counted === "each"
      ? "Near copies were not looked for, so each counts."
      : "No near copies were found among the members.";
  const text = rows.length > 0 ? textTable([["Counts", "Near copy", "State"], ...rows]) : none;
  process.stdout.write(`${json ? JSON.stringify(findings, null, 2) : printable(text)}\n`);
}
