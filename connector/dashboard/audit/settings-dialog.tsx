import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { NOTE_KEYS } from "../../model/audit.ts";
import { isChecked } from "../../report/counts.ts";
import { auditPath, request } from "../api/client.ts";
import { FormDialog } from "../parts/dialog.tsx";
import { NoteFields, type Notes } from "../parts/note-fields.tsx";
import { type Stopping, StoppingFields } from "../parts/stopping-fields.tsx";
import type { AuditProps } from "./scope.ts";

export function SettingsDialog(props: AuditProps & { onClose: () => void }): VNode {
  const { audit, refresh, onClose } = props;
  const { threshold, confidence, budget, strategy } = audit.settings;
  // Only what was edited is sent, so that another auditor's change is not undone.
  const [edits, setEdits] = useState<Partial<Stopping>>({});
  const [notes, setNotes] = useState<Partial<Notes>>({});
  const stored = {
    threshold: String(threshold),
    confidence: String(confidence ?? ""),
    budget: String(budget ?? ""),
  };
  const storedNotes = Object.fromEntries(
    NOTE_KEYS.map((key) => [key, audit.settings[key] ?? ""]),
  ) as Notes;
  const numbers = Object.entries(edits).map(([key, typed]) => [key, typed ? Number(typed) : null]);
  const body = { ...Object.fromEntries(numbers), ...notes };
  return (
    <FormDialog
      title="Settings"
      submitLabel="Save"
      onSubmit={() => request(auditPath(audit.id), { method: "PATCH", body }).then(refresh)}
      onClose={onClose}
    >
      <p>Every answer so far is reused. If a change needs more answers, labeling goes on.</p>
      <StoppingFields
        values={{ ...stored, ...edits }}
        strategy={strategy}
        counting={audit.result ?? {}}
        isChecked={audit.result ? isChecked(audit.result) : undefined}
        onChange={(changes) => setEdits({ ...edits, ...changes })}
      />
      <details>
        <summary>Instructions for labelers, and notes for the report</summary>
        <NoteFields
          keys={NOTE_KEYS}
          values={{ ...storedNotes, ...notes }}
          onChange={(changes) => setNotes({ ...notes, ...changes })}
        />
      </details>
    </FormDialog>
  );
}
