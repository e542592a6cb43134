import { z } from "zod";
import { COPY_STATES, type CopyCluster } from "../../../model/near-copies.ts";
import { IMAGE_PROBLEM_KINDS } from "./audit.ts";
import { count } from "./result.ts";

export const labelsSchema = z
  .record(z.string(), z.string("a value, or null").nullable(), "attributes with their values")
  .meta({
    id: "Labels",
    description: "An image's values by attribute. Null: it has none. Left out: not known.",
  });

const labeledImageSchema = z
  .object({
    image: z.string().describe("Its id, as in reports."),
    labels: labelsSchema.describe("All that is established about it."),
    overrule: labelsSchema.nullable().describe("The part that an auditor set."),
  })
  .meta({ id: "LabeledImage" });
export type LabeledImage = z.output<typeof labeledImageSchema>;

const imageProblemSchema = z
  .object({
    image: z.string(),
    kind: z.enum(IMAGE_PROBLEM_KINDS),
    detail: z.string().describe("For a copy, the id of the original. Otherwise a sentence."),
    lost: z.boolean().optional().describe("Set if waiting will not bring an unreachable one back."),
  })
  .meta({ id: "ImageProblem" });

const copyClusterSchema: z.ZodType<CopyCluster> = z
  .object({
    image: z.string().describe("The one that counts."),
    copies: z.array(
      z.object({
        image: z.string(),
        state: z.enum(COPY_STATES).describe("Only a merged one is left out."),
      }),
    ),
  })
  .meta({ id: "CopyCluster" });

export interface Page<Item> {
  readonly total: number;
  readonly items: readonly Item[];
}

export function pageSchema<Item>(item: z.ZodType<Item>): z.ZodType<Page<Item>> {
  return z.object({ total: count.describe("On all pages together."), items: z.array(item) });
}

export const labeledImagesSchema = pageSchema(labeledImageSchema);
export const copyClustersSchema = pageSchema(copyClusterSchema);
export const imageProblemsSchema = pageSchema(imageProblemSchema);
export type ImageProblems = z.output<typeof imageProblemsSchema>;
