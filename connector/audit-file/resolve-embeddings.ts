import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { checkHost } from "../datasets/access.ts";
import { hubAddress } from "../embeddings/model/hub-address.ts";
import {
  BUILT_IN_MODEL,
  BUILT_IN_SIZE,
  type EmbeddingsModel,
  type EmbeddingsSource,
} from "../model/embeddings.ts";
import type { EmbeddingsInput } from "./embeddings-schema.ts";
import { Mistake } from "./mistake.ts";
import { type Origin, resolvePath } from "./resolve-path.ts";

const HUB_ID = /^(?:https:\/\/huggingface\.co\/)?(\w[\w.-]*\/\w[\w.-]*)\/?$/;

export function resolveEmbeddings(
  input: EmbeddingsInput | null | undefined,
  origin: Origin,
): EmbeddingsSource | undefined {
  if (!input) return undefined;
  const { file, images, model, size }: Exclude<EmbeddingsInput, boolean> =
    input === true ? {} : input;
  if (file) {
    if (model || size) {
      throw new Mistake(
        ["embeddings", model ? "model" : "size"],
        "embeddings are either read from a file or computed by a model.",
        "Remove file, or else model and size.",
      );
    }
    return {
      file: resolvePath(origin, file),
      images: images ? resolvePath(origin, images) : undefined,
    };
  }
  if (images) {
    throw new Mistake(
      ["embeddings", "images"],
      "embeddings.images lists the rows of a file, and no file is named.",
      "Add the vectors, as in { file: vectors.npy, images: ids.txt }.",
    );
  }
  const found = resolveModel(model || BUILT_IN_MODEL, origin);
  return { ...found, size: size ?? (model ? undefined : BUILT_IN_SIZE) };
}

function resolveModel(typed: string, origin: Origin): EmbeddingsModel {
  const id = HUB_ID.exec(typed)?.[1];
  if (!id || id.endsWith(".onnx") || existsSync(resolve(origin.directory, id))) {
    return { model: resolvePath(origin, typed), isLocal: true };
  }
  // The built-in model is checked against its digest. Any other could be anything.
  if (id !== BUILT_IN_MODEL && origin.access) checkHost(hubAddress(), origin.access);
  return { model: id, isLocal: false };
}
