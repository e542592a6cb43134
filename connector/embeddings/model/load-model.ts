import { createRequire } from "node:module";
import { messageOf, UserError } from "../../errors.ts";
import { quoteAll } from "../../phrases.ts";
import { dinov2Graph } from "./dinov2.ts";
import { modelError } from "./model-error.ts";
import type { PreparedModel } from "./prepare-model.ts";
import { inputOf } from "./preprocessing.ts";
import { installCommand, type Runtime, type Tensor } from "./runtime.ts";
import { openSafetensors } from "./safetensors.ts";

/** Otherwise the first output is taken. */
const OUTPUTS = ["image_embeds", "pooler_output", "last_hidden_state"];

/** From RGB bytes of the model's size to a vector. It blocks its thread. */
export type Embed = (pixels: Buffer) => Promise<Float32Array>;

export async function loadModel(
  model: PreparedModel,
  runtimePath: string,
  threads: number,
): Promise<Embed> {
  const { name, file, dinov2, preprocessing } = model;
  const runtime = loadRuntime(runtimePath);
  const explain = (error: unknown): never => {
    throw modelError(name, `cannot be run (${messageOf(error).split("\n", 1)[0]})`);
  };
  const open = async (): ReturnType<Runtime["InferenceSession"]["create"]> =>
    runtime.InferenceSession.create(
      dinov2 ? dinov2Graph(openSafetensors(file), dinov2, preprocessing, dinov2.precision) : file,
      {
        intraOpNumThreads: threads,
        // Threads that spin while they wait would take the cores from everything else.
        extra: { session: { intra_op: { allow_spinning: "0" } } },
      },
    );
  const session = await open().catch(explain);
  const [input, ...others] = session.inputMetadata;
  if (!input || others.length > 0 || input.type !== "float32") {
    const inputs = quoteAll(session.inputMetadata.map((one) => `${one.name}: ${one.type}`));
    throw modelError(
      name,
      `takes ${inputs}, not just float32 pixels`,
      "Export the part of it that reads images, as vision_model.onnx.",
    );
  }
  const { width, height } = preprocessing;
  const shape = [1, 3, height, width];
  if (input.shape?.some((length, axis) => typeof length === "number" && length !== shape[axis])) {
    throw modelError(
      name,
      `takes pixels of shape (${input.shape.join(", ")}), and would be given (${shape.join(", ")})`,
      "Set `embeddings.size` to the size that it was exported for, or export it for one image at a time.",
    );
  }
  const names = session.outputMetadata.map((one) => one.name);
  const output = OUTPUTS.find((one) => names.includes(one)) ?? names[0] ?? "";
  return async (pixels) => {
    const tensor = new runtime.Tensor("float32", inputOf(pixels, preprocessing), shape);
    const results = await session.run({ [input.name]: tensor }, [output]).catch(explain);
    const result = results[output];
    if (result?.data instanceof Float32Array) return pooled(result.data, result.dims);
    throw modelError(name, `does not give float32 numbers as ${output}`);
  };
}

function loadRuntime(path: string): Runtime {
  // The runtime would otherwise report its use to its makers.
  process.env.ORT_DISABLE_TELEMETRY = "1";
  try {
    return createRequire(import.meta.url)(path);
  } catch (error) {
    throw new UserError(
      "runtime-broken",
      `ONNX Runtime does not load on this machine (${messageOf(error).split("\n", 1)[0]}).`,
      `Install it again with \`${installCommand()}\`, or compute the vectors elsewhere and name them as \`embeddings.file\`.`,
    );
  }
}

/** Of a sequence, its first token. Of a map of features, the mean of each. */
function pooled(numbers: Float32Array, dims: Tensor["dims"]): Float32Array {
  if (dims.length < 4) return numbers.slice(0, dims.at(-1));
  const [, features = 1] = dims;
  const area = numbers.length / features;
  return Float32Array.from(
    { length: features },
    (_, at) => numbers.subarray(at * area, (at + 1) * area).reduce((sum, one) => sum + one) / area,
  );
}
