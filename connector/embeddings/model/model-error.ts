import { UserError } from "../../errors.ts";

export const EXPORT_IT =
  "Name a DINOv2 model, or one that is exported to ONNX, with its preprocessor_config.json.";

export function modelError(name: string, problem: string, remedy = EXPORT_IT): UserError {
  return new UserError("invalid-model", `The model ${name} ${problem}.`, remedy);
}
