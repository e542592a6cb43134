import type { AuditState } from "../audits/audit-state.ts";
import type { AccessPolicy } from "../datasets/access.ts";
import { describeSource } from "../datasets/describe-source.ts";
import { listExamples } from "../datasets/examples.ts";
import { EmbeddingRun } from "../embeddings/embedding-run.ts";
import type { Labels } from "../engine/questions.ts";
import type { Notify } from "../errors.ts";

/** Enough of the images with a trusted value to learn it from. */
const URGENT_PER_VALUE = 100;

/** Undefined unless the audit computes its vectors. */
export function startEmbedding(
  state: AuditState,
  access: AccessPolicy | undefined,
  notify: Notify,
): EmbeddingRun | undefined {
  const { audit, dataset, embeddings: table } = state;
  const source = audit.embeddings;
  if (!table || !source || "file" in source || state.inquiry.finished) return undefined;
  return new EmbeddingRun({
    ...{ source, dataset, table, access, notify },
    examples: listExamples(audit).map(({ id }) => id),
    place: audit.dataset ? describeSource(audit.dataset) : state.id,
    auditId: state.id,
    takeUrgent: urgentImages(state),
  });
}

/** The ranker learns nothing from a member until that has a vector. */
function urgentImages(state: AuditState): () => string[] {
  const seen = new Set<string>();
  let revision: number | undefined;
  return () => {
    if (revision === state.revision) return [];
    const urgent = revision === undefined ? someOfEachValue(state.dataset.known ?? []) : [];
    revision = state.revision;
    const { questions, annotations } = state.facts();
    const fresh = annotations.filter(({ id }) => !seen.has(id));
    const asked = new Map(fresh.length > 0 ? questions.map((one) => [one.id, one.question]) : []);
    for (const { id, questionId, answer } of fresh) {
      seen.add(id);
      const question = asked.get(questionId);
      if (question?.kind === "point") urgent.push(...question.images);
      if (question?.kind !== "pick" || answer.kind !== "pick" || question.reverse) continue;
      urgent.push(...answer.picked.flatMap((tile) => question.images[tile] ?? []));
    }
    return urgent.filter((image) => state.records.isListed(image));
  };
}

function someOfEachValue(known: Iterable<[string, Labels]>): string[] {
  const counts = new Map<string, number>();
  const chosen: string[] = [];
  for (const [image, labels] of known) {
    for (const name in labels) {
      const key = `${name}\n${labels[name]}`;
      const count = counts.get(key) ?? 0;
      if (count >= URGENT_PER_VALUE) continue;
      counts.set(key, count + 1);
      chosen.push(image);
    }
  }
  return chosen;
}
