import { z } from "zod";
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

export const previewSchema = z
  .object({
    images,
    warnings: z.array(z.string()),
    task: z
      .object({ question: z.string(), picture: z.string().describe("A data URL.") })
      .nullable()
      .describe("A first task. Null if there is nothing to ask."),
  })
  .meta({ id: "Preview" });
export type Preview = z.output<typeof previewSchema>;
