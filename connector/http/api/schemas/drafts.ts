import { z } from "zod";
import type { Survey } from "../../../model/survey.ts";
import { costSchema } from "./audit.ts";
import { count, strategySchema } from "./result.ts";

const images = count.describe("How many the dataset lists.");

const estimatedCostSchema = costSchema
  .extend({
    ruled: count.optional().describe("Where picks are checked: the images ruled on."),
    undecided: z.boolean().optional().describe("Likewise: some group was left undecided."),
    calculated: z.boolean().optional().describe("Rough: it was not simulated in the time allowed."),
  })
  .meta({ id: "EstimatedCost" });

export const estimateSchema = z
  .object({
    images,
    options: z.array(
      z.object({
        strategy: strategySchema,
        confidence: z.number().nullable(),
        chosen: z.boolean().describe("These are the audit's own settings."),
        likely: estimatedCostSchema,
        worst: estimatedCostSchema,
      }),
    ),
    labelingEverything: costSchema,
    advice: z
      .object({ message: z.string(), options: z.array(z.string()).describe("What would help.") })
      .nullable()
      .describe("Given when the audit saves little or nothing. The wording may change."),
    withEmbeddings: z
      .object({ members: count, hours: z.number(), leastHours: z.number(), mostHours: z.number() })
      .nullable()
      .describe("The search of a covered group of that size, without embeddings and with them."),
  })
  .meta({ id: "Estimate" });
export type Estimate = z.output<typeof estimateSchema>;

const text = z.string().describe("What was found. The wording may change.");
const texts = z.array(z.string());

export const surveySchema: z.ZodType<Survey> = z
  .object({
    images,
    text,
    exclude: z.object({ text, patterns: texts }).optional(),
    boxes: z
      .object({
        text,
        from: texts.describe("Empty if the boxes are in the source itself."),
        classes: texts.describe("Those that have boxes, the commonest first."),
        people: texts.describe("Those of them that are people."),
      })
      .optional(),
    subject: z
      .object({
        text,
        field: z.string(),
        isSure: z.boolean().describe("Its name leaves little doubt, and every image has one."),
      })
      .optional(),
    labels: z
      .array(z.object({ text, name: z.string(), from: z.string(), values: texts }))
      .describe("Fields that could be attributes. `from` is for `mapping`."),
  })
  .meta({ id: "Survey" });

export const previewSchema = z
  .object({
    images,
    subjects: count.optional().describe("Present if counts are of subjects."),
    item: z.literal("box").optional().describe("Present if `images` counts boxes."),
    warnings: z.array(z.string()),
    task: z
      .object({ question: z.string(), picture: z.string().describe("A data URL.") })
      .nullable()
      .describe("A first task. Null if there is nothing to ask."),
  })
  .meta({ id: "Preview" });
export type Preview = z.output<typeof previewSchema>;
