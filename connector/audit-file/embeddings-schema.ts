import { z } from "zod";
import { filePath, flag, section, singleLine, wholeNumber } from "./fields.ts";

const source = section(
  {
    model: singleLine("a model's id or folder")
      .nullish()
      .describe("What computes them: an id on the Hugging Face Hub, or a folder."),
    size: wholeNumber(16, 1024)
      .nullish()
      .describe("The model sees the whole image as a square of this many pixels."),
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
