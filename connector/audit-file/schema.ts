import { z } from "zod";
import { parseDecimal } from "../datasets/spelling.ts";
import { MAX_CELLS } from "../engine/cell-space.ts";
import { MIN_CONFIDENCE, STRATEGY_NAMES } from "../engine/settings.ts";
import { GRID_STORES } from "../model/audit.ts";
import { datasetSchema } from "./dataset-schema.ts";
import { embeddingsSchema } from "./embeddings-schema.ts";
import { byAttribute, filePath, oneOf, section, singleLine, text, wholeNumber } from "./fields.ts";
import { noteSchemas } from "./note-schemas.ts";
import { qualitySchema } from "./quality-schema.ts";

const label = singleLine("a label");

const describedValue = section(
  {
    value: label.describe("The label that labelers see."),
    description: z
      .union([text("text"), z.literal("")], { error: "text" })
      .nullish()
      .describe("How labelers can recognise this value."),
    examples: z
      .union([filePath, z.array(filePath)], { error: "a path or a list of paths" })
      .nullish()
      .describe("Images known to have this value, or folders of them."),
  },
  "an object",
);

const VALUES = "a list of values, such as [child, adult, senior]";
const values = z
  .array(
    z.union([label, describedValue], { error: "a label or { value, description, examples }" }),
    {
      error: VALUES,
    },
  )
  .min(1, { error: VALUES });

const pattern = byAttribute(
  singleLine("a single value (write one pattern for each)"),
  "a pattern, such as { age: senior }",
);
const PATTERNS = "a list of patterns, such as [{ age: senior }]";
const patterns = z
  .array(pattern, { error: PATTERNS })
  .max(MAX_CELLS, { error: `a list of at most ${MAX_CELLS} patterns` });

const CONFIDENCE = `at least ${MIN_CONFIDENCE} and below 1, such as 0.95 (for certainty, leave it out)`;
const confidence = z.preprocess(
  (typed) => {
    const value = typeof typed === "string" ? (parseDecimal(typed) ?? typed) : typed;
    const isPercentage = typeof value === "number" && value >= MIN_CONFIDENCE * 100 && value < 100;
    return isPercentage ? parseDecimal(`${value}%`) : value;
  },
  z
    .number({ error: CONFIDENCE })
    .min(MIN_CONFIDENCE, { error: CONFIDENCE })
    .lt(1, { error: CONFIDENCE }),
);

/** The shape of an audit. What involves several keys or the disk is checked by `resolveAudit`. */
export const auditSchema = section(
  {
    name: singleLine("a name").nullish().describe("The audit's name. Default: that of its file."),
    purpose: noteSchemas.purpose,
    owner: noteSchemas.owner,
    dataset: datasetSchema.nullish().describe("Where the images are."),
    attributes: byAttribute(
      values,
      "names with their values, such as { age: [child, adult] }",
    ).describe("Each attribute's name, with the list of its values."),
    instructions: noteSchemas.instructions,
    groups: patterns
      .min(1, { error: `${PATTERNS}, or left out to audit every pattern` })
      .nullish()
      .describe("The groups to audit. Default: every pattern over the attributes."),
    maxDepth: wholeNumber(1)
      .nullish()
      .describe("Without groups: audit only patterns that name at most this many attributes."),
    impossible: patterns
      .nullish()
      .describe("Combinations that cannot occur. They are not audited or proposed for collection."),
    threshold: wholeNumber(1)
      .default(50)
      .describe("The images that a group needs to be covered. Default: 50."),
    thresholdReason: noteSchemas.thresholdReason,
    gridSize: wholeNumber(1, 100)
      .default(50)
      .describe("The most images shown in one task. Default: 50."),
    strategy: oneOf(STRATEGY_NAMES)
      .default("pick")
      .describe("How questions are chosen. Default: pick."),
    confidence: confidence
      .nullish()
      .describe("Stop early, at this confidence. Default: account for every image."),
    predictions: filePath
      .nullish()
      .describe("A table of a model's guesses, which decide what is shown first."),
    embeddings: embeddingsSchema
      .nullish()
      .describe("Vectors of the images, by which likely members are shown first."),
    quality: qualitySchema
      .default("standard")
      .describe("How labelers' answers are checked. Default: standard."),
    budget: wholeNumber(1).nullish().describe("Pause the audit after this many tasks."),
    grids: oneOf(GRID_STORES)
      .default("connector")
      .describe("Where labelers' browsers get the pictures of tasks. Default: connector."),
    seed: wholeNumber(0)
      .default(1)
      .describe("Fixes the order in which images are shown. Default: 1."),
  },
  'keys with values, such as "attributes: { age: [child, adult] }"',
);

export type AuditInput = z.output<typeof auditSchema>;
