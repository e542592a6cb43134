import { z } from "zod";
import { NEAR_COPY_SETTINGS } from "../model/near-copies.ts";
import { boxesSchema } from "./boxes-schema.ts";
import {
  byAttribute,
  filePath,
  flag,
  oneOf,
  section,
  singleLine,
  text,
  wholeNumber,
} from "./fields.ts";

const REGION = "a region, such as eu-west-1";
const sourceName = singleLine("the name of a column or control");

/** With more, matching one name could take minutes. */
const MOST_WILDCARDS = 6;
const pattern = singleLine("a pattern such as masks/**")
  .refine((typed) => !typed.startsWith("!"), { error: "a pattern of what to leave out, without !" })
  .refine((typed) => typed.length <= 500 && typed.split(/\*+|\{/).length <= MOST_WILDCARDS + 1, {
    error: `a pattern of at most 500 characters and ${MOST_WILDCARDS} wildcards`,
  });

const attributeMapping = section(
  {
    from: sourceName
      .nullish()
      .describe(
        "The column, field or control, or `folder` for the names of folders. Default: the attribute's name.",
      ),
    values: z
      .record(z.string(), singleLine("one of the audit's values, or null").nullable(), {
        error: "labels with the values they mean, such as { Old: senior }",
      })
      .nullish()
      .describe("The dataset's labels, each with the audit's value, or null for none of them."),
  },
  "an object",
);

/** Which keys go together is checked by `resolveDataset`. */
export const datasetSchema = section(
  {
    folder: filePath
      .nullish()
      .describe(
        "A folder of images, with any subfolders and archives, or one zip, tar or parquet file.",
      ),
    manifest: filePath.nullish().describe("A file that lists the images by path or URL."),
    s3: singleLine("an address such as s3://bucket/prefix")
      .nullish()
      .describe("A bucket, or a folder or archive in one: s3://bucket/prefix."),
    labelStudioProject: wholeNumber(1)
      .nullish()
      .describe("The id of a Label Studio project whose tasks hold the images."),
    exclude: z
      .preprocess(
        (value) => (typeof value === "string" ? [value] : value),
        z.array(pattern, { error: 'a list of patterns, such as ["masks/**"]' }).nullish(),
      )
      .optional()
      .describe("Patterns of what does not belong to the dataset, such as masks/**."),
    boxes: boxesSchema.optional().describe("Audit each box, in place of each image."),
    subject: singleLine("the name of a column or field")
      .nullish()
      .describe(
        "The column or field that names each image's person, patient or video, or `folder` for its folder. Counts are then of these.",
      ),
    nearCopies: oneOf(NEAR_COPY_SETTINGS)
      .nullish()
      .describe(
        "Whether resized, padded or otherwise altered copies count once, or each. Default: once.",
      ),
    root: filePath
      .nullish()
      .describe("The folder or URL that a manifest's rows start from. Default: its own folder."),
    endpoint: singleLine("a URL").nullish().describe("The URL of an S3 store other than AWS."),
    region: text(REGION)
      .refine((name) => /^[\w-]+$/.test(name), { error: REGION })
      .nullish()
      .describe("The bucket's region."),
    imageField: singleLine("the name of a column or field")
      .nullish()
      .describe("The column, or field of a task's data, with the image. Default: detected."),
    mapping: byAttribute(
      z.union([sourceName, attributeMapping], { error: "a name or { from, values }" }),
      "attributes with their names in the dataset, such as { age: AgeGroup }",
    )
      .nullish()
      .describe("What the dataset's own labels call each attribute and its values."),
    trustLabels: flag
      .nullish()
      .describe("Count the dataset's own labels without asking again. Default: true."),
    modelVersion: singleLine("a model version")
      .nullish()
      .describe("Which model's predictions to read from Label Studio's tasks."),
    writeBack: flag
      .nullish()
      .describe("Add the labels learned to the project, as predictions. Default: false."),
  },
  "a source of images, such as { folder: ./images }",
);

export type DatasetInput = z.output<typeof datasetSchema>;
