import type { VNode } from "preact";
import { type AuditNotes, NOTE_LIMITS } from "../../model/audit.ts";
import { LongTextField } from "./fields.tsx";

/** As typed. Empty stands for "none". */
export type Notes = Required<AuditNotes>;

const WORDS: Readonly<Record<keyof Notes, { label: string; hint?: string; example: string }>> = {
  instructions: {
    label: "Instructions for labelers (optional)",
    hint: "They see this with every task. Say how to judge doubtful images.",
    example: "If an image shows several subjects, judge the largest.",
  },
  purpose: { label: "Purpose", example: "What the verdict is needed for" },
  owner: { label: "Owner", example: "Who answers for this audit" },
  thresholdReason: {
    label: "Why that many",
    example: "A policy, a contract, or the precision that a test needs",
  },
};

interface NoteFieldsProps {
  readonly keys: readonly (keyof Notes)[];
  readonly values: Notes;
  readonly onChange: (changes: Partial<Notes>) => void;
}

export function NoteFields({ keys, values, onChange }: NoteFieldsProps): VNode {
  return (
    <div class="notes">
      {keys.map((key) => (
        <LongTextField
          key={key}
          label={WORDS[key].label}
          hint={WORDS[key].hint}
          placeholder={WORDS[key].example}
          limit={NOTE_LIMITS[key]}
          value={values[key]}
          onValue={(text) => onChange({ [key]: text })}
        />
      ))}
    </div>
  );
}
