import { formatCount, formatDuration, formatNumber } from "../format.ts";
import type { EmbeddingProgress, EmbeddingsSource } from "../model/embeddings.ts";

/** To follow "embeddings". */
export function nameEmbeddings(source: EmbeddingsSource): string {
  if ("file" in source) return `from the file ${source.file}`;
  return `by the model ${source.model}${source.size ? ` at ${source.size} px` : ""}`;
}

/** Undefined once there is nothing to wait for. */
export function describeEmbedding(progress: EmbeddingProgress | undefined): string | undefined {
  if (progress?.stage === "preparing") {
    const megabytes = formatNumber(progress.downloadedBytes / 1e6);
    return `Getting the embedding model${progress.downloadedBytes > 0 ? `: ${megabytes} MB so far` : ""}`;
  }
  if (progress?.stage !== "computing") return undefined;
  const { done, total, secondsLeft } = progress;
  const left = secondsLeft === null ? "" : `, ${formatDuration(secondsLeft)} left`;
  return `Computing embeddings: ${formatNumber(done)} of ${formatCount(total, "image")}${left}`;
}
