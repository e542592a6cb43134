import type { VNode } from "preact";
import type { EmbeddingProgress } from "../../model/embeddings.ts";
import { describeEmbedding } from "../../report/embedding-words.ts";

export function EmbeddingBanner({ progress }: { progress: EmbeddingProgress }): VNode | null {
  const text = describeEmbedding(progress);
  if (!text) return null;
  return (
    <div class="card embedding">
      <p>
        <b>{text}.</b>{" "}
        <span class="hint">Labeling can begin. Waiting for them saves some tasks.</span>
      </p>
      <div class="meter" aria-hidden="true">
        <span style={{ width: `${(100 * progress.done) / Math.max(1, progress.total)}%` }} />
      </div>
    </div>
  );
}
