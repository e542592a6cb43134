import { createRequire } from "node:module";
import { join } from "node:path";
import { UserError } from "../../errors.ts";
import { cacheFolder } from "../cache-folder.ts";

const PACKAGE = "onnxruntime-node";
export const RUNTIME_RELEASE = `${PACKAGE}@1.31`;

export interface Tensor {
  readonly data: ArrayLike<number>;
  readonly dims: readonly number[];
}

export interface ValueMetadata {
  readonly name: string;
  readonly type?: string;
  /** Text stands for any length. */
  readonly shape?: readonly (number | string)[];
}

export interface Session {
  readonly inputMetadata: readonly ValueMetadata[];
  readonly outputMetadata: readonly ValueMetadata[];
  run(inputs: Record<string, Tensor>, outputs: string[]): Promise<Record<string, Tensor>>;
}

/** What is used of the package, whose own types are not there unless it is installed. */
export interface Runtime {
  readonly InferenceSession: {
    create(model: string | Uint8Array, options: object): Promise<Session>;
  };
  readonly Tensor: new (type: "float32", data: Float32Array, dims: number[]) => Tensor;
}

/** The path of ONNX Runtime: in the cache, or wherever this package finds its own dependencies. */
export function findRuntime(): string {
  for (const from of [join(runtimeFolder(), "package.json"), import.meta.url]) {
    try {
      return createRequire(from).resolve(PACKAGE);
    } catch {}
  }
  throw new UserError(
    "runtime-missing",
    "Computing embeddings needs ONNX Runtime (300 MB), which is not installed.",
    `Install it with \`${installCommand()}\`, or audit without \`embeddings\`.`,
  );
}

/**
 * A folder of its own serves a clone, a global install and npx alike, and outlasts their updates.
 * The package's install script only fetches libraries for CUDA.
 */
export function installCommand(): string {
  return `npm install --prefix "${runtimeFolder()}" --ignore-scripts ${RUNTIME_RELEASE}`;
}

function runtimeFolder(): string {
  return join(cacheFolder(), "runtime");
}
