import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { z } from "zod";
import { type AccessPolicy, checkPath } from "../../datasets/access.ts";
import { fileError } from "../../datasets/file-error.ts";
import { BUILT_IN_MODEL, type EmbeddingsModel } from "../../model/embeddings.ts";
import type { Dinov2Config, Precision } from "./dinov2.ts";
import { fetchModel, type HubOptions } from "./hub.ts";
import { modelError } from "./model-error.ts";
import { type Preprocessing, preprocessingOf, preprocessorSchema } from "./preprocessing.ts";

/** To be raised with any change here that gives other vectors, so that kept ones are not mixed in. */
const METHOD = 1;

const BUILT_IN_REVISION = "ed25f3a31f01632728cabb09d1542f84ab7b0056";
const BUILT_IN_DIGEST = "ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1";

const PREPROCESSOR = "preprocessor_config.json";
const CONFIG = "config.json";
const SAFETENSORS = "model.safetensors";
/** Models of images and text, such as CLIP, have a file for their images alone. */
const ONNX_FILES = ["vision_model.onnx", "model.onnx"].flatMap((name) => [name, `onnx/${name}`]);

const dinov2Schema = z.object({
  model_type: z.literal("dinov2"),
  num_hidden_layers: z.int().min(1).max(100),
  num_attention_heads: z.int().min(1),
  layer_norm_eps: z.number().default(1e-6),
  hidden_act: z.literal("gelu").optional(),
  use_swiglu_ffn: z.literal(false).optional(),
});

/** A model on this machine, ready to be loaded. */
export interface PreparedModel {
  readonly name: string;
  /** An ONNX model, or with `dinov2` its weights. */
  readonly file: string;
  readonly dinov2?: (Dinov2Config & { readonly precision: Precision }) | undefined;
  readonly preprocessing: Preprocessing;
  /** The same for two models only if they give the same vectors. */
  readonly fingerprint: string;
}

export interface PrepareOptions extends HubOptions {
  readonly access?: AccessPolicy | undefined;
  /** Of DINOv2's weights. Default: int8. */
  readonly precision?: Precision;
}

/** Downloads the model if need be, and reads its settings. */
export async function prepareModel(
  source: EmbeddingsModel,
  options: PrepareOptions,
): Promise<PreparedModel> {
  if (source.isLocal) return readModel(source.model, source, options);
  const id = source.model;
  const isBuiltIn = id === BUILT_IN_MODEL;
  const check = async (folder: string): Promise<void> => {
    if (!isBuiltIn || (await digestOfFile(join(folder, SAFETENSORS))) === BUILT_IN_DIGEST) return;
    throw modelError(id, "arrived with other weights than were published", "Check HF_ENDPOINT.");
  };
  const revision = isBuiltIn ? BUILT_IN_REVISION : "main";
  const choose = (files: readonly string[]): string[] => filesNeeded(id, files);
  const folder = await fetchModel({ id, revision, choose, check }, options);
  return readModel(folder, source, { ...options, access: undefined });
}

/** The settings, then the model's own file, then any weights that it keeps outside. */
function filesNeeded(name: string, files: readonly string[], named?: string): string[] {
  const others = files.filter((file) => /^(onnx\/)?[\w.-]+\.onnx$/.test(file));
  const main =
    named ??
    ONNX_FILES.find((file) => files.includes(file)) ??
    (others.length === 1 ? others[0] : files.find((file) => file === SAFETENSORS));
  if (main === undefined || !files.includes(main)) {
    throw modelError(name, `has no ${named ?? `model.onnx or ${SAFETENSORS}`}`);
  }
  const settings = main === SAFETENSORS ? [PREPROCESSOR, CONFIG] : [PREPROCESSOR];
  const missing = settings.find((file) => !files.includes(file));
  if (missing) throw modelError(name, `has no ${missing}`);
  const outside = [`${main}_data`, `${main}.data`].filter((file) => files.includes(file));
  return [...settings, main, ...outside];
}

async function readModel(
  path: string,
  { model: name, size }: EmbeddingsModel,
  { access, precision = "int8" }: PrepareOptions,
): Promise<PreparedModel> {
  const { folder, named } = placeOf(path);
  const files = await readdir(checkPath(folder, access)).catch((error: unknown) => {
    throw fileError(error, "model", path);
  });
  const inOnnx = await readdir(join(folder, "onnx")).catch(() => []);
  const needed = filesNeeded(name, [...files, ...inOnnx.map((file) => `onnx/${file}`)], named);
  for (const file of needed) checkPath(join(folder, file), access);
  const weights = needed.filter((file) => !file.endsWith(".json")).map((one) => join(folder, one));
  const [file = ""] = weights;

  const settingsIn = async <T>(json: string, schema: z.ZodType<T>, problem: string): Promise<T> => {
    try {
      return schema.parse(JSON.parse((await readFile(join(folder, json), "utf8")).trim()));
    } catch {
      throw modelError(name, problem);
    }
  };
  const preprocessing = preprocessingOf(
    await settingsIn(PREPROCESSOR, preprocessorSchema, `has a ${PREPROCESSOR} of an unknown form`),
    size,
  );
  const dinov2 = needed.includes(CONFIG)
    ? {
        ...(await settingsIn(CONFIG, dinov2Schema, "is not in ONNX, nor a small to large DINOv2")),
        precision,
      }
    : undefined;
  const digests = await Promise.all(weights.map(digestOfFile));
  const fingerprint = createHash("sha256")
    .update(JSON.stringify([METHOD, digests, preprocessing, dinov2]))
    .digest("hex")
    .slice(0, 24);
  return { name, file, dinov2, preprocessing, fingerprint };
}

/** The path may be that of one ONNX file among several. */
function placeOf(path: string): { folder: string; named?: string } {
  if (!path.endsWith(".onnx")) return { folder: path };
  const parent = dirname(path);
  return basename(parent) === "onnx"
    ? { folder: dirname(parent), named: `onnx/${basename(path)}` }
    : { folder: parent, named: basename(path) };
}

async function digestOfFile(path: string): Promise<string> {
  const hash = createHash("sha256");
  try {
    for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 }))
      hash.update(chunk);
  } catch (error) {
    throw fileError(error, "model's file", path);
  }
  return hash.digest("hex");
}
