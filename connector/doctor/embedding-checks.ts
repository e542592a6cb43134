import type { Dataset } from "../datasets/dataset.ts";
import { EmbeddingRun } from "../embeddings/embedding-run.ts";
import { openEmbeddings } from "../embeddings/open-embeddings.ts";
import { createRandom, shuffled } from "../engine/random.ts";
import { formatCount, formatNumber } from "../format.ts";
import type { Audit } from "../model/audit.ts";
import { nameEmbeddings } from "../report/embedding-words.ts";
import type { Checkup } from "./checkup.ts";

const IMAGES_TRIED = 4;

/** Reads the file, or downloads the model and runs it on a few images. */
export async function checkEmbeddings(
  checkup: Checkup,
  audit: Audit,
  dataset: Dataset,
): Promise<void> {
  const source = audit.embeddings;
  const warn = (message: string): void => checkup.add("embeddings", "warning", { message });
  const table = await openEmbeddings(audit, dataset.images, { warn });
  if (!source || !table) return;
  if (!("file" in source)) {
    const images = shuffled(dataset.images, createRandom(audit.seed, "doctor"));
    const run: EmbeddingRun = new EmbeddingRun({
      ...{ source, table, examples: [], place: "", auditId: "", takeUrgent: () => [] },
      dataset: { images: images.slice(0, IMAGES_TRIED), read: dataset.read },
      keepsVectors: false,
      notify: (notice) => {
        checkup.add("embeddings", table.size > 0 ? "warning" : "failed", notice);
        run.stop();
      },
    });
    checkup.signal?.addEventListener("abort", () => run.stop());
    await run.done;
    if (table.size === 0) return;
  }
  checkup.pass(
    "embeddings",
    `${formatCount(table.size, "vector")} of ${formatNumber(table.dimensions)} numbers, ${nameEmbeddings(source)}.`,
  );
}
