import { writeFile } from "node:fs/promises";
import { basename, dirname, extname, isAbsolute, resolve } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { parseAudit } from "../audit-file/audit-file.ts";
import { openDataset } from "../datasets/open-dataset.ts";
import type { Attributes } from "../engine/questions.ts";
import { UserError } from "../errors.ts";
import { formatCount, oneLine } from "../format.ts";
import { quote, quoteAll } from "../phrases.ts";
import { describeSize } from "../report/units.ts";
import { asTyped, shellWord } from "./as-typed.ts";
import { auditTemplate } from "./audit-template.ts";
import { printable, printWarning } from "./format-error.ts";
import { type Choice, chooseKeys, pathFrom } from "./init-keys.ts";
import { type Found, findDataset } from "./init-source.ts";
import { writeError } from "./output.ts";

interface InitFlags {
  readonly output: string;
  readonly name?: string;
  readonly attribute?: Attributes;
}

/** Folder names that do not tell one dataset from another. */
const GENERIC =
  /^(images?|imgs?|pictures|photos|data|dataset|train|val|test|raw|metadata|manifest|labels|list)$/i;

const NEXT: Readonly<Record<Choice["attributesAre"], string>> = {
  given: "Next:",
  sample: "Its attributes are only a sample: put in your own. Then:",
  labels:
    "Its attributes are the dataset's own labels: add those that labelers should judge. Then:",
};

const EXAMPLE = `
Examples:
  ls-coverage init ./images
  ls-coverage init ./scenes/data.yaml
  ls-coverage init ./images --attribute weather=clear,rain,snow --attribute time=day,night`;

export function define(command: Command): void {
  command
    .argument(
      "<dataset>",
      "a folder, a zip, tar or parquet file, a manifest, a data.yaml or s3://bucket/prefix",
    )
    .option("-o, --output <file>", "the audit file to create", "audit.yaml")
    .option("--name <name>", "the audit's name (default: from the folder's and the file's)")
    .option(
      "--attribute <name=values>",
      "an attribute and its values; may be repeated",
      addAttribute,
    )
    .addHelpText("after", EXAMPLE)
    .action(init);
}

async function init(place: string, flags: InitFlags): Promise<void> {
  const { output } = flags;
  if (extname(output).toLowerCase() === ".json") {
    throw new UserError(
      "not-yaml",
      "JSON cannot hold the file's comments.",
      "Give --output a name that ends in .yaml.",
    );
  }
  const directory = dirname(resolve(output));
  const found = await findDataset(place);
  const name = flags.name ?? nameFor(found, output);
  const choice = chooseKeys(found, flags.attribute, (path) =>
    pathFrom(directory, path, isAbsolute(place)),
  );
  const text = auditTemplate({ name, ...choice });
  const dataset = await openDataset(parseAudit(text, directory), { warn: printWarning });
  dataset.close();
  await writeFile(output, text, { flag: "wx" }).catch((error: unknown) => {
    throw writeError(error, output);
  });

  const size = describeSize({
    images: dataset.images.length,
    item: found.survey.boxes && "box",
    subjects: dataset.subjects && new Set(dataset.subjects.values()).size,
  });
  const file = shellWord(output);
  const lines = [
    `Wrote ${output} for the ${size} in ${place}.`,
    ...describeFindings(found, choice).map((line) => `  ${oneLine(line)}`),
    NEXT[choice.attributesAre],
    `  ls-coverage estimate ${file}   # what it will cost`,
    `  ls-coverage run ${file}        # start labeling`,
  ];
  process.stdout.write(printable(asTyped(`${lines.join("\n")}\n`)));
}

function describeFindings({ survey, tables }: Found, { keys }: Choice): string[] {
  const { exclude, boxes, subject, labels } = survey;
  const outcome = (text: string | undefined, key: string): string[] => {
    if (!text) return [];
    const isSet = keys.some((one) => one.key === key && one.isSet);
    return [`${text} ${isSet ? `Set: dataset.${key}.` : `See dataset.${key}, which is not set.`}`];
  };
  const lines = [
    ...outcome(exclude?.text, "exclude"),
    ...outcome(boxes?.text, "boxes"),
    ...outcome(subject?.text, "subject"),
    ...outcome(labels.map(({ text }) => text).join(" "), "mapping"),
    ...(tables.length > 0
      ? [
          `Not read: ${quoteAll(tables)}. For a table's labels or subjects, give it to init in place of the folder.`,
        ]
      : []),
  ];
  const isPlain = lines.length === 0 && survey.text === `${formatCount(survey.images, "image")}.`;
  return isPlain ? [] : [`Found ${survey.text}`, ...lines];
}

/** Audits with one name share their answers, so a second file for a folder needs its own. */
function nameFor({ kind, path }: Found, output: string): string {
  const folder = path.replace(
    kind === "manifest" ? /(\.\w+)?(\.gz)?$/ : /\.(zip|tar|parquet)$/i,
    "",
  );
  const [own, parent] = [basename(folder), basename(dirname(folder))];
  const dataset = (GENERIC.test(own) && parent ? `${parent}-${own}` : own) || "audit";
  const file = basename(output, extname(output));
  return file === "audit" ? dataset : `${dataset}-${file}`;
}

function addAttribute(text: string, earlier: Attributes = []): Attributes {
  const [, name = "", list = ""] = /^\s*(.*?)\s*[=:](.*)$/.exec(text) ?? [];
  const values = list
    .split(",")
    .map((value) => value.trim())
    .filter(Boolean);
  if (name === "" || values.length === 0) {
    throw new InvalidArgumentError("Give a name and its values, as in age=child,adult,senior.");
  }
  if (list.endsWith(",")) {
    throw new InvalidArgumentError(
      "Leave out the spaces after commas, or put quotes around it all.",
    );
  }
  if (earlier.some((attribute) => attribute.name === name)) {
    throw new InvalidArgumentError(`Give ${quote(name)} once, with all its values.`);
  }
  return [...earlier, { name, values }];
}
