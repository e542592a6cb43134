import { writeFile } from "node:fs/promises";
import { basename, dirname, extname, isAbsolute, relative, resolve, sep } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { parseAudit } from "../audit-file/audit-file.ts";
import { openDataset } from "../datasets/open-dataset.ts";
import type { Attributes } from "../engine/questions.ts";
import { UserError } from "../errors.ts";
import { formatCount } from "../format.ts";
import type { Audit } from "../model/audit.ts";
import { quote } from "../phrases.ts";
import { asTyped, shellWord } from "./as-typed.ts";
import { auditTemplate } from "./audit-template.ts";
import { printable, printWarning } from "./format-error.ts";
import { writeError } from "./output.ts";

interface InitFlags {
  readonly output: string;
  readonly name?: string;
  readonly attribute?: Attributes;
}

const SAMPLE_ATTRIBUTES: Attributes = [
  { name: "age", values: ["child", "adult", "senior"] },
  { name: "gender", values: ["female", "male"] },
];

/** Folder names that do not tell one dataset from another. */
const GENERIC = /^(images?|imgs?|pictures|photos|data|dataset|train|val|test|raw)$/i;

const EXAMPLE = `
Example:
  ls-coverage init ./images
  ls-coverage init ./images --attribute weather=clear,rain,snow --attribute time=day,night`;

export function define(command: Command): void {
  command
    .argument("<folder>", "the folder that holds the images")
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

async function init(folder: string, flags: InitFlags): Promise<void> {
  const { output, attribute: attributes = SAMPLE_ATTRIBUTES } = flags;
  if (extname(output).toLowerCase() === ".json") {
    throw new UserError(
      "not-yaml",
      "JSON cannot hold the file's comments.",
      "Give --output a name that ends in .yaml.",
    );
  }
  const directory = dirname(resolve(output));
  const name = flags.name ?? nameFor(resolve(folder), output);
  const text = auditTemplate({ name, folder: pathFrom(directory, folder), attributes });
  const images = await listImages(parseAudit(text, directory));
  await writeFile(output, text, { flag: "wx" }).catch((error: unknown) => {
    throw writeError(error, output);
  });

  const file = shellWord(output);
  const lines = [
    `Wrote ${output} for the ${formatCount(images.length, "image")} in ${folder}.`,
    flags.attribute ? "Next:" : "Its attributes are only a sample: put in your own. Then:",
    `  ls-coverage estimate ${file}   # what it will cost`,
    `  ls-coverage run ${file}        # start labeling`,
  ];
  process.stdout.write(printable(asTyped(`${lines.join("\n")}\n`)));
}

/** The usual remedies speak of an audit file, which does not exist yet. */
async function listImages(audit: Audit): Promise<readonly string[]> {
  const dataset = await openDataset(audit, { warn: printWarning }).catch((error: unknown) => {
    const codes = ["file-not-found", "not-a-folder", "empty-dataset"];
    if (!(error instanceof UserError && codes.includes(error.code))) throw error;
    const remedy = "Name the folder that holds the images, as in: ls-coverage init ./images";
    throw new UserError(error.code, error.message, remedy);
  });
  dataset.close();
  return dataset.images;
}

/** Audits with one name share their answers, so a second file for a folder needs its own. */
function nameFor(folder: string, output: string): string {
  const [own, parent] = [basename(folder), basename(dirname(folder))];
  const dataset = (GENERIC.test(own) && parent ? `${parent}-${own}` : own) || "audit";
  const file = basename(output, extname(output));
  return file === "audit" ? dataset : `${dataset}-${file}`;
}

/** A path typed as absolute stays so, unless it lies beside the audit file and can move with it. */
function pathFrom(directory: string, folder: string): string {
  const path = relative(directory, folder);
  const isOutside = path.split(sep)[0] === "..";
  const chosen = isAbsolute(path) || (isOutside && isAbsolute(folder)) ? resolve(folder) : path;
  return (isOutside || isAbsolute(chosen) ? chosen : `./${chosen}`).replaceAll(sep, "/");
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
