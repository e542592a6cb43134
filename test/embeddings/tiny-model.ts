import { OnnxGraph } from "../../connector/embeddings/model/onnx-graph.ts";

/** The files of a model whose embedding is a picture's mean red, green and blue, from -1 to 1. */
export function colourModel(shape: (number | string)[] = ["batch", 3, "height", "width"]) {
  const graph = new OnnxGraph();
  const map = graph.step("Identity", [graph.input("pixel_values", shape)]);
  return {
    "onnx/model.onnx": graph.finish(map, "last_hidden_state"),
    "preprocessor_config.json": JSON.stringify({ size: 8, image_mean: 0.5, image_std: 0.5 }),
  };
}
