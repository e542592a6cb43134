import { z } from "zod";
import { filePath, flag, section } from "./fields.ts";

const source = section(
  {
    file: filePath.nullish().describe("Embeddings that you have: a .npy or Parquet file."),
    images: filePath
      .nullish()
      .describe("The image of each row of that file, in order. A Parquet file names its own."),
  },
  "an object",
);

export const embeddingsSchema = z.union([flag, source], {
  error: "true, { model } or { file, images }",
});

export type EmbeddingsInput = z.output<typeof embeddingsSchema>;
