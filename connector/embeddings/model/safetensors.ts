import { readFileSync } from "node:fs";

export interface Weights {
  readonly numbers: Float32Array;
  readonly shape: readonly number[];
}

interface Entry {
  readonly dtype: string;
  readonly shape: number[];
  readonly data_offsets: [number, number];
}

/** A file of tensors: the length of a JSON index, that index, and their bytes. Each is given as a copy. */
export function openSafetensors(path: string): (name: string) => Weights {
  const file = readFileSync(path);
  const dataStart = 8 + Number(file.readBigUInt64LE(0));
  const index: Record<string, Entry> = JSON.parse(file.toString("utf8", 8, dataStart));
  return (name) => {
    // A fine-tuned classifier keeps the model under its type.
    const entry = index[name] ?? index[`dinov2.${name}`];
    if (entry?.dtype !== "F32") throw new Error(`it has no float32 tensor ${name}`);
    const [start, end] = entry.data_offsets;
    if (dataStart + end > file.length) throw new Error("its file ends early");
    const bytes = new Uint8Array(file.subarray(dataStart + start, dataStart + end));
    return { numbers: new Float32Array(bytes.buffer), shape: entry.shape };
  };
}
