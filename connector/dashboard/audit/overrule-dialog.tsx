import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Labels } from "../../engine/questions.ts";
import type { LabeledImage } from "../../http/api/schemas/images.ts";
import { ApiError, auditPath, request } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { Alert } from "../parts/alert.tsx";
import { FormDialog } from "../parts/dialog.tsx";
import { type Choices, SelectField } from "../parts/fields.tsx";
import { Picture } from "./picture.tsx";
import type { AuditProps } from "./scope.ts";

const PICTURE_SIZE = 900;
/** Choices are values as JSON, so that none can be mistaken for these two. */
const NOT_KNOWN = "";
const NO_VALUE = "null";

interface OverruleProps extends Pick<AuditProps, "audit"> {
  readonly item: LabeledImage;
  readonly onChanged: (news: string) => void;
  readonly onClose: () => void;
}

export function OverruleDialog({ audit, item, onChanged, onClose }: OverruleProps): VNode {
  const { image, labels, overrule } = item;
  const [edits, setEdits] = useState<Record<string, string>>({});
  const takingBack = useAction();
  const storedChoice = (name: string): string => JSON.stringify(labels[name]) ?? NOT_KNOWN;

  async function save(): Promise<void> {
    const changed = Object.entries(edits).filter(([name, choice]) => choice !== storedChoice(name));
    if (changed.length === 0) {
      const remedy = "Choose another value, or cancel.";
      throw new ApiError({ code: "no-change", message: "No label has changed.", remedy });
    }
    const own: Labels = Object.fromEntries(changed.map(([name, text]) => [name, JSON.parse(text)]));
    const body = { image, labels: { ...overrule, ...own } };
    await request(auditPath(audit.id, "overrules"), { method: "PUT", body });
    onChanged(`Overruled ${image}. You can take that back under “Overrules and problems”.`);
  }

  async function takeBack(): Promise<void> {
    await request(auditPath(audit.id, "overrules", { image }), { method: "DELETE" });
    onChanged(`The labelers' answers on ${image} count again.`);
    onClose();
  }

  return (
    <FormDialog title={image} submitLabel="Overrule" onSubmit={save} onClose={onClose}>
      <div class="large-picture">
        <Picture auditId={audit.id} image={image} size={PICTURE_SIZE} view="scene" />
      </div>
      <p class="hint">What you change here counts in place of the labelers' answers.</p>
      <div class="field-row">
        {audit.settings.attributes.map(({ name, values }) => (
          <SelectField
            key={name}
            label={name}
            hint={overrule?.[name] !== undefined && "Set by an auditor"}
            choices={choicesOf(values, storedChoice(name) === NOT_KNOWN)}
            value={edits[name] ?? storedChoice(name)}
            onValue={(choice) => setEdits({ ...edits, [name]: choice })}
          />
        ))}
      </div>
      {overrule && (
        <button type="button" class="link" onClick={() => takingBack.run(takeBack)}>
          Take the overrule back
        </button>
      )}
      <Alert problem={takingBack.problem} />
    </FormDialog>
  );
}

function choicesOf(values: readonly string[], isUnknown: boolean): Choices {
  return [
    ...(isUnknown ? [[NOT_KNOWN, "(not known)"] as const] : []),
    ...values.map((value) => [JSON.stringify(value), value] as const),
    [NO_VALUE, "(none of these)"],
  ];
}
