import type { VNode } from "preact";
import { type Choices, SelectField, TextField } from "../parts/fields.tsx";
import type { DraftProps, EmbeddingsChoice } from "./draft.ts";

const CHOICES: Choices<EmbeddingsChoice> = [
  ["none", "No: show images in random order"],
  ["built-in", "Yes, with the built-in model"],
  ["model", "Yes, with another model"],
  ["file", "Yes, with embeddings that I have"],
];

export function EmbeddingFields({ draft, edit }: DraftProps): VNode {
  const isOffered = draft.strategy === "pick";
  const choice = isOffered ? draft.embeddings : "none";
  return (
    <>
      <div class="field-row">
        <SelectField
          label="Learn from answers"
          hint={
            isOffered
              ? "Images that look like the members found are shown first, which finds rare groups far sooner. Only people make an image count, and no image leaves the service's machine."
              : "This needs the strategy pick."
          }
          disabled={!isOffered}
          choices={CHOICES}
          value={choice}
          onValue={(embeddings) => edit({ embeddings })}
        />
      </div>
      {choice === "model" && (
        <div class="field-row">
          <TextField
            label="Model"
            hint="Its id on the Hugging Face Hub, or its folder: DINOv2, or any image model in ONNX."
            placeholder="facebook/dinov2-base"
            value={draft.embeddingsModel}
            onValue={(embeddingsModel) => edit({ embeddingsModel })}
          />
        </div>
      )}
      {choice === "file" && (
        <div class="field-row">
          <TextField
            label="Embeddings file"
            hint="A .npy or Parquet file."
            value={draft.embeddingsFile}
            onValue={(embeddingsFile) => edit({ embeddingsFile })}
          />
          <TextField
            label="List of its images"
            hint="In row order. A Parquet file names its own."
            value={draft.embeddingsImages}
            onValue={(embeddingsImages) => edit({ embeddingsImages })}
          />
        </div>
      )}
    </>
  );
}
