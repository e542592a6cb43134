import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Audit } from "../audits/audit.ts";
import { UserError } from "../errors.ts";
import { listExamples } from "./examples.ts";
import { fileError } from "./file-error.ts";
import { listFolder } from "./folder.ts";
import { quote } from "./phrases.ts";

export interface Dataset {
  /** Distinct ids. In a folder, these are relative paths with forward slashes. */
  readonly images: readonly string[];
  /** The bytes of one of `images`, or of one of the audit's examples. */
  read(imageId: string): Promise<Buffer>;
}

export async function openDataset(audit: Audit): Promise<Dataset> {
  if (!audit.dataset) {
    throw new UserError(
      "no-dataset",
      `The audit ${quote(audit.name)} names no dataset, and this command needs its images.`,
      'Add a line such as "dataset: { folder: ./images }" to the audit file.',
    );
  }
  const { folder } = audit.dataset;
  const images = await listFolder(folder);
  const listed = new Set(images);
  const examples = new Map(listExamples(audit).map(({ id, path }) => [id, path]));
  return {
    images,
    async read(imageId: string): Promise<Buffer> {
      // Only listed ids become paths, so that no id reaches any other file.
      const path = listed.has(imageId) ? join(folder, imageId) : examples.get(imageId);
      if (path === undefined) {
        throw new UserError(
          "unknown-image",
          `The image ${quote(imageId)} is not in the dataset.`,
          `If it was moved or deleted, put it back in ${folder}.`,
        );
      }
      return readFile(path).catch((error: unknown) => {
        throw fileError(error, "image", path);
      });
    },
  };
}
