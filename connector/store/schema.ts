import type { Generated } from "kysely";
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
  audits: {
    id: string;
    name: string;
    created_at: string;
    /** Null for an audit that comes from a file. */
    definition: string | null;
    adjustments: Generated<string>;
    paused: Generated<number>;
    wanted: Generated<number>;
    served: Generated<number>;
    decided: Generated<number>;
    heeded: Generated<number>;
    bulletin: string | null;
    webhook_secret_digest: string | null;
    queue_state: string | null;
  };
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
    mark: number | null;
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
  rulings: {
    audit_id: string;
    image: string;
    pattern: string;
    is_member: number;
    position: number;
  };
  listings: { audit_id: string; digest: string; content: Buffer };
  image_notes: { audit_id: string; position: number; notes: string };
  comparisons: {
    audit_id: string;
    position: number;
    image: string;
    digest: string;
    signature: Buffer;
    resembles: string;
  };
  splits: { audit_id: string; image: string };
  inbox: { audit_id: string; id: string; body: string; received_at: string };
  embedded_links: { audit_id: string; secret: string };
  embedded_holds: {
    audit_id: string;
    task_key: string;
    labeler: string;
    in_hand: number;
    expires_at: string;
  };
  embedded_submissions: {
    audit_id: string;
    task_key: string;
    labeler: string;
    /** Null for a skip. */
    result: string | null;
    seconds: number | null;
    updated_at: string;
    delivered: number;
  };
}
