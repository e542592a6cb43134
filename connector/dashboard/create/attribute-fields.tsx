import type { VNode } from "preact";
import { TextField } from "../parts/fields.tsx";
import {
  type AttributeDraft,
  type DraftProps,
  NO_ATTRIBUTE,
  splitValues,
  type ValueNotes,
} from "./draft.ts";
import { RowList } from "./row-list.tsx";

export function AttributeFields({ draft, edit }: DraftProps): VNode {
  return (
    <RowList
      noun="attribute"
      addLabel="Add an attribute"
      fewest={1}
      blank={NO_ATTRIBUTE}
      rows={draft.attributes}
      onRows={(attributes) => edit({ attributes })}
    >
      {(attribute, replace, index) => (
        <AttributeRow attribute={attribute} replace={replace} isFirst={index === 0} />
      )}
    </RowList>
  );
}

interface RowProps {
  readonly attribute: AttributeDraft;
  readonly replace: (attribute: AttributeDraft) => void;
  readonly isFirst: boolean;
}

function AttributeRow({ attribute, replace, isFirst }: RowProps): VNode {
  const values = [...new Set(splitValues(attribute.values))];
  const notesOn = (value: string): ValueNotes =>
    attribute.notes.find((note) => note.value === value) ?? {};

  function note(value: string, changes: ValueNotes): void {
    const others = attribute.notes.filter((one) => one.value !== value);
    replace({ ...attribute, notes: [...others, { ...notesOn(value), ...changes, value }] });
  }

  return (
    <>
      <div class="field-row name-first">
        <TextField
          label="Attribute"
          placeholder="weather"
          value={attribute.name}
          onValue={(name) => replace({ ...attribute, name })}
        />
        <TextField
          label="Values, separated by commas"
          placeholder="clear, cloudy, rain, snow"
          hint={
            isFirst &&
            "Order matters: labelers may be asked for neighbours together, so put similar values side by side."
          }
          value={attribute.values}
          onValue={(typed) => replace({ ...attribute, values: typed })}
        />
      </div>
      {attribute.from && (
        <p class="hint">
          Labels come from the dataset's “{attribute.from}”.{" "}
          <button
            type="button"
            class="link"
            onClick={() => replace({ ...attribute, from: undefined })}
          >
            Unlink
          </button>
        </p>
      )}
      {values.length > 0 && (
        <details>
          <summary>
            Describe for labelers:{" "}
            {values.map((value) => (
              <span key={value} class="badge">
                {value}
              </span>
            ))}
          </summary>
          {values.map((value) => (
            <div key={value} class="field-row">
              <TextField
                label={`How to recognise ${value}`}
                value={notesOn(value).description ?? ""}
                onValue={(description) => note(value, { description })}
              />
              <TextField
                label={`Examples of ${value}`}
                placeholder="An image, or a folder of them"
                value={notesOn(value).examples ?? ""}
                onValue={(examples) => note(value, { examples })}
              />
            </div>
          ))}
        </details>
      )}
    </>
  );
}
