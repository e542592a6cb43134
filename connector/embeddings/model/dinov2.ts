import { range } from "../../engine/collections.ts";
import { OnnxGraph } from "./onnx-graph.ts";
import type { Weights } from "./safetensors.ts";

/** From the model's config.json. */
export interface Dinov2Config {
  readonly num_hidden_layers: number;
  readonly num_attention_heads: number;
  readonly layer_norm_eps: number;
}

export type Precision = "int8" | "float32";

/** Without VNNI, x86 sums two products in 16 bits, which weights of the full 8 bits overflow. */
const WEIGHT_LEVELS = 63;

/**
 * DINOv2 as an ONNX model, from the weights that its authors publish: they publish no ONNX. It takes
 * one picture of the given size, and gives the pooled output.
 */
export function dinov2Graph(
  weights: (name: string) => Weights,
  config: Dinov2Config,
  { width, height }: { readonly width: number; readonly height: number },
  precision: Precision,
): Buffer {
  const graph = new OnnxGraph();
  const stored = (name: string): string => {
    const { numbers, shape } = weights(name);
    return graph.constant(numbers, shape);
  };
  const norm = (input: string, name: string): string =>
    graph.step("LayerNormalization", [input, stored(`${name}.weight`), stored(`${name}.bias`)], {
      epsilon: { float: config.layer_norm_eps },
    });
  const linear = (input: string, name: string): string => {
    const [matrix, bias] = [weights(`${name}.weight`), stored(`${name}.bias`)];
    if (precision === "int8") return quantisedProduct(graph, input, matrix, bias);
    const transposed = graph.step("Transpose", [graph.constant(matrix.numbers, matrix.shape)]);
    return graph.step("Add", [graph.step("MatMul", [input, transposed]), bias]);
  };
  const added = (input: string, change: string, scale: string): string =>
    graph.step("Add", [input, graph.step("Mul", [change, stored(`${scale}.lambda1`)])]);
  const classToken = (tokens: string): string =>
    graph.step("Gather", [tokens, graph.indices(0)], { axis: 1 });

  const projection = "embeddings.patch_embeddings.projection";
  const [dimensions = 0, , patch = 1] = weights(`${projection}.weight`).shape;
  const pixels = graph.input("pixel_values", [1, 3, height, width]);
  const patches = graph.step(
    "Conv",
    [pixels, stored(`${projection}.weight`), stored(`${projection}.bias`)],
    { strides: [patch, patch] },
  );
  const flat = graph.step("Reshape", [patches, graph.indices(1, dimensions, -1)]);
  const sequence = graph.step(
    "Concat",
    [stored("embeddings.cls_token"), graph.step("Transpose", [flat], { perm: [0, 2, 1] })],
    { axis: 1 },
  );
  const [rows, columns] = [Math.floor(height / patch), Math.floor(width / patch)];
  const positions = resizedPositions(weights("embeddings.position_embeddings"), rows, columns);
  let tokens = graph.step("Add", [sequence, graph.constant(positions.numbers, positions.shape)]);

  for (const index of range(config.num_hidden_layers)) {
    const layer = `encoder.layer.${index}`;
    // Only the class token is read at the end, so the last layer computes no other.
    const kept = index === config.num_hidden_layers - 1 ? classToken : (all: string) => all;
    const normed = norm(tokens, `${layer}.norm1`);
    const attended = graph.step(
      "com.microsoft.MultiHeadAttention",
      [
        linear(kept(normed), `${layer}.attention.attention.query`),
        linear(normed, `${layer}.attention.attention.key`),
        linear(normed, `${layer}.attention.attention.value`),
      ],
      { num_heads: config.num_attention_heads },
    );
    const mixed = linear(attended, `${layer}.attention.output.dense`);
    tokens = added(kept(tokens), mixed, `${layer}.layer_scale1`);
    const widened = linear(norm(tokens, `${layer}.norm2`), `${layer}.mlp.fc1`);
    const narrowed = linear(graph.step("com.microsoft.Gelu", [widened]), `${layer}.mlp.fc2`);
    tokens = added(tokens, narrowed, `${layer}.layer_scale2`);
  }
  return graph.finish(norm(tokens, "layernorm"), "pooler_output");
}

function quantisedProduct(graph: OnnxGraph, input: string, matrix: Weights, bias: string): string {
  const { numbers } = matrix;
  const [outputs = 0, inputs = 0] = matrix.shape;
  const levels = new Int8Array(numbers.length);
  const steps = new Float32Array(outputs);
  for (let output = 0; output < outputs; output++) {
    const row = numbers.subarray(output * inputs, (output + 1) * inputs);
    let largest = Number.MIN_VALUE;
    for (const weight of row) largest = Math.max(largest, Math.abs(weight));
    steps[output] = largest / WEIGHT_LEVELS;
    for (let at = 0; at < inputs; at++) {
      levels[at * outputs + output] = Math.round(((row[at] as number) / largest) * WEIGHT_LEVELS);
    }
  }
  const constants = [graph.constant(levels, [inputs, outputs]), graph.constant(steps)];
  return graph.step("com.microsoft.DynamicQuantizeMatMul", [input, ...constants, "", bias]);
}

/** The class token's position, and those of a square of patches, scaled bicubically to another grid. */
function resizedPositions({ numbers, shape }: Weights, rows: number, columns: number): Weights {
  const [, tokens = 1, dimensions = 0] = shape;
  const side = Math.round(Math.sqrt(tokens - 1));
  const resized = new Float32Array((1 + rows * columns) * dimensions);
  resized.set(numbers.subarray(0, dimensions));
  for (const cell of range(rows * columns)) {
    const target = resized.subarray((1 + cell) * dimensions);
    for (const [row, rowWeight] of cubicTaps(Math.floor(cell / columns), rows, side)) {
      for (const [column, columnWeight] of cubicTaps(cell % columns, columns, side)) {
        const source = numbers.subarray((1 + row * side + column) * dimensions);
        for (let at = 0; at < dimensions; at++) {
          target[at] = (target[at] as number) + rowWeight * columnWeight * (source[at] as number);
        }
      }
    }
  }
  return { numbers: resized, shape: [1, 1 + rows * columns, dimensions] };
}

/** The four of `from` samples that make up one of `to`, with Keys' weights for a = −0.75. */
function cubicTaps(index: number, to: number, from: number): [number, number][] {
  const centre = ((index + 0.5) * from) / to - 0.5;
  return [-1, 0, 1, 2].map((offset) => {
    const sample = Math.floor(centre) + offset;
    const x = Math.abs(sample - centre);
    const weight = x <= 1 ? (1.25 * x - 2.25) * x * x + 1 : -0.75 * (x - 1) * (x - 2) ** 2;
    return [Math.min(Math.max(sample, 0), from - 1), weight];
  });
}
