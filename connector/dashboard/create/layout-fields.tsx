import type { VNode } from "preact";
import type { Survey } from "../../model/survey.ts";
import { type Choices, SelectField, TextField } from "../parts/fields.tsx";
import { Loading } from "../parts/states.tsx";
import { type Draft, type DraftProps, sourceOf } from "./draft.ts";
import { proposalsOf } from "./proposals.ts";
import { useReply } from "./use-reply.ts";

const ITEMS: Choices<Draft["items"]> = [
  ["images", "Whole images"],
  ["boxes", "Each box in them"],
];

const NEAR_COPIES: Choices<Draft["nearCopies"]> = [
  ["once", "Count once"],
  ["each", "Count each"],
];

/** What the dataset turns out to hold. Nothing is taken up unasked. */
export function Findings({ draft, edit }: DraftProps): VNode | null {
  const isNamed = draft.source.trim() !== "";
  const reply = useReply<Survey>("survey", isNamed ? { dataset: sourceOf(draft) } : undefined);
  if (!isNamed) return null;
  if (reply.isPending) return <Loading>Looking at the dataset…</Loading>;
  // A path that is half typed is no mistake yet.
  if (!reply.data) return <p class="hint">{reply.problem?.message}</p>;
  return (
    <ul class="findings" aria-label="Found in the dataset">
      <li>Found {reply.data.text}</li>
      {proposalsOf(reply.data, draft).map(({ text, action, changes, isTaken }) => (
        <li key={text}>
          <span>{text}</span>
          <button type="button" aria-disabled={isTaken} onClick={() => isTaken || edit(changes)}>
            {isTaken ? "✓ In use" : action}
          </button>
        </li>
      ))}
    </ul>
  );
}

export function LayoutFields({ draft, edit }: DraftProps): VNode {
  const hasBoxes = draft.items === "boxes";
  const isUsed = hasBoxes || draft.nearCopies !== "once" || draft.subject + draft.exclude !== "";
  return (
    // Once open, it must not close under the hand of someone who empties a field.
    <details ref={(element) => void (isUsed && element?.setAttribute("open", ""))}>
      <summary>Boxes, subjects, exclusions and near copies</summary>
      <div class="field-row">
        <SelectField
          label="Labelers judge"
          hint="Boxes come from YOLO, COCO, Pascal VOC or Label Studio."
          choices={ITEMS}
          value={draft.items}
          onValue={(items) => edit({ items })}
        />
        <TextField
          label="Subject"
          hint="The column or field that names the person, patient or video, or “folder”. Each then counts once."
          value={draft.subject}
          onValue={(subject) => edit({ subject })}
        />
      </div>
      {hasBoxes && (
        <div class="field-row">
          <TextField
            label="Label files"
            placeholder="Those in the dataset"
            value={draft.boxesFrom}
            onValue={(boxesFrom) => edit({ boxesFrom })}
          />
          <TextField
            label="Classes"
            hint="With commas between."
            placeholder="All"
            value={draft.classes}
            onValue={(classes) => edit({ classes })}
          />
          <TextField
            label="Smallest box"
            hint="In pixels, on its longer side."
            type="number"
            min={0}
            placeholder="No limit"
            value={draft.minSize}
            onValue={(minSize) => edit({ minSize })}
          />
        </div>
      )}
      <div class="field-row">
        <TextField
          label="Leave out"
          hint="Patterns such as masks/**, with commas between."
          value={draft.exclude}
          onValue={(exclude) => edit({ exclude })}
        />
        <SelectField
          label="Near copies"
          hint="The same picture resized, cropped or mirrored."
          choices={NEAR_COPIES}
          value={draft.nearCopies}
          onValue={(nearCopies) => edit({ nearCopies })}
        />
      </div>
    </details>
  );
}
