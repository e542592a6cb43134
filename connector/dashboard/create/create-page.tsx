import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { AuditDetail } from "../../http/api/schemas/audit.ts";
import type { ServiceInfo } from "../../http/api/schemas/service.ts";
import { ApiError, requestJson } from "../api/client.ts";
import { save } from "../api/download.ts";
import { useAction } from "../api/use-action.ts";
import { Alert } from "../parts/alert.tsx";
import { Card } from "../parts/card.tsx";
import { Form } from "../parts/fields.tsx";
import { NoteFields } from "../parts/note-fields.tsx";
import { StoppingFields } from "../parts/stopping-fields.tsx";
import { auditLink, useTitle } from "../route.ts";
import { AdvancedFields } from "./advanced-fields.tsx";
import { AttributeFields } from "./attribute-fields.tsx";
import {
  checksPicks,
  countingIn,
  type Draft,
  documentOf,
  EMPTY_DRAFT,
  NO_NOTES,
  whatIsMissing,
} from "./draft.ts";
import { EmbeddingFields } from "./embedding-fields.tsx";
import { GroupFields } from "./group-fields.tsx";
import { Findings, LayoutFields } from "./layout-fields.tsx";
import { Outlook } from "./outlook.tsx";
import { SourceFields } from "./source-fields.tsx";

/** A reload, a look at another audit or a new sign-in loses nothing that was typed. */
const DRAFT_KEY = `draft:${location.pathname}`;

function storedDraft(): Draft {
  return { ...EMPTY_DRAFT, ...JSON.parse(sessionStorage.getItem(DRAFT_KEY) ?? "{}") };
}

export function CreatePage({ access }: { access: ServiceInfo["access"] | undefined }): VNode {
  const [draft, setDraft] = useState(storedDraft);
  const action = useAction();
  const edit = (changes: Partial<Draft>): void => setDraft((now) => ({ ...now, ...changes }));
  useTitle("New audit");
  useEffect(() => sessionStorage.setItem(DRAFT_KEY, JSON.stringify(draft)), [draft]);

  function completeDocument(): Record<string, unknown> {
    const message = whatIsMissing(draft);
    if (message) throw new ApiError({ code: "incomplete", message });
    return documentOf(draft);
  }

  async function create(): Promise<void> {
    const body = completeDocument();
    const { id } = await requestJson<AuditDetail>("audits", { method: "POST", body });
    sessionStorage.removeItem(DRAFT_KEY);
    location.hash = auditLink(id);
  }

  async function saveFile(): Promise<void> {
    save(new Blob([`${JSON.stringify(completeDocument(), null, 2)}\n`]), "audit.json");
  }

  return (
    <>
      <div class="page-head">
        <h1>New audit</h1>
      </div>
      <div class="create">
        <Form class="stack" onSubmit={() => action.run(create)}>
          <Card title="1. Which images?">
            <SourceFields draft={draft} edit={edit} access={access} />
            <Findings draft={draft} edit={edit} />
            <LayoutFields draft={draft} edit={edit} />
          </Card>
          <Card
            title="2. Which groups?"
            lead="Attributes that a labeler can tell from a thumbnail."
          >
            <AttributeFields draft={draft} edit={edit} />
            <GroupFields draft={draft} edit={edit} />
            <NoteFields keys={["instructions"]} values={draft} onChange={edit} />
          </Card>
          <Card
            title="3. How many are enough?"
            lead="Threshold, budget and search can be changed at any time."
          >
            <StoppingFields
              values={draft}
              strategy={draft.strategy}
              counting={countingIn(draft)}
              isChecked={checksPicks(draft)}
              onChange={edit}
            />
            <EmbeddingFields draft={draft} edit={edit} />
            <details>
              <summary>For the report: purpose, owner, and why that many</summary>
              <NoteFields
                keys={["purpose", "owner", "thresholdReason"]}
                values={draft}
                onChange={edit}
              />
            </details>
            <AdvancedFields draft={draft} edit={edit} />
          </Card>
          <div class="submit-bar">
            <Alert problem={action.problem} />
            <div class="buttons">
              <button type="submit" class="primary" aria-busy={action.busy}>
                Create audit
              </button>
              <button type="button" onClick={() => action.run(saveFile)}>
                Save as an audit file
              </button>
            </div>
          </div>
        </Form>
        {/* Typing a note should not start another estimate. */}
        <Outlook draft={{ ...draft, ...NO_NOTES }} edit={edit} />
      </div>
    </>
  );
}
