import type { EmbeddingsSource } from "../model/embeddings.ts";
import type { EmbeddingsInput } from "./embeddings-schema.ts";
import { Mistake } from "./mistake.ts";
import { type Origin, resolvePath } from "./resolve-path.ts";

export function resolveEmbeddings(
  input: EmbeddingsInput | null | undefined,
  origin: Origin,
): EmbeddingsSource | undefined {
  if (!input) return undefined;
  if (input === true || !input.file) {
    throw new Mistake(["embeddings"], "embeddings names no file.", "Write { file, images }.");
  }
  const images = input.images ? resolvePath(origin, input.images) : undefined;
  return { file: resolvePath(origin, input.file), images };
}
