import type { Standing } from "../quality/facts.ts";

/**
 * `pending`: stored, and perhaps not yet in the queue. `open`: offered to labelers.
 * `closing`: no longer wanted, and perhaps still offered. `closed`: offered to nobody.
 */
export type TaskState = "pending" | "open" | "closing" | "closed";

export type AnnotationState = "answered" | "skipped" | "malformed" | "deleted";

/** JSON and ISO times are stored as text, which SQLite and PostgreSQL read and sort alike. */
export interface Tables {
  schema_version: { version: number };
  audits: { id: string; name: string; created_at: string; queue_state: string | null };
  questions: {
    audit_id: string;
    id: string;
    position: number;
    purpose: "audit" | "qualification";
    question: string;
  };
  tasks: {
    key: string;
    audit_id: string;
    assignment_id: string;
    question_id: string;
    avoid: string;
    data_digest: string;
    state: TaskState;
    ref: string | null;
    created_at: string;
  };
  annotations: {
    audit_id: string;
    id: string;
    task_key: string;
    question_id: string;
    labeler: string;
    state: AnnotationState;
    result: string;
    answer: string | null;
    seconds: number | null;
    updated_at: string;
    received_at: string;
  };
  standings: { audit_id: string; labeler: string; standing: Standing };
  overrules: { audit_id: string; image: string; labels: string };
  shown_images: { audit_id: string; image: string; digest: string };
}
