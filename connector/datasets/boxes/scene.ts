import { UserError } from "../../errors.ts";
import type { Control } from "../label-studio-project/controls.ts";

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A box as its file has it: in the scene's unit, and perhaps over the edge. */
export interface DrawnBox extends Size {
  readonly x: number;
  readonly y: number;
  readonly class: string;
  /** What its format knows it by: an id, or its place in its file. */
  readonly ref: string | number;
  readonly isCrowd?: boolean;
  /** What else the file says of it, by the folded names of the fields. */
  readonly fields?: ReadonlyMap<string, string>;
}

/** What a label file says of one image. */
export interface Scene {
  /** What its image may be called, the likeliest first. */
  readonly names: readonly string[];
  /** The file, or the entry in it, for messages. */
  readonly origin: string;
  /** Whether it has a file to itself, among others like it. */
  readonly isOwnFile?: boolean;
  readonly unit: "pixels" | "shares";
  /** The size that the file declares for the image. */
  readonly size?: Size | undefined;
  readonly boxes: DrawnBox[];
}

/** All that was read. */
export interface Drawing {
  readonly scenes: readonly Scene[];
  /** Those that the files list, used or not. */
  readonly classes: readonly string[];
  /** Whether the boxes carry scores, as a model's do. */
  readonly hasScores?: boolean;
  /** The per-region controls, if the scenes are a project's tasks. */
  readonly controls?: readonly Control[];
}

/** `place` is the file, and the line or entry in it. */
export function badLabels(place: string, problem: string, remedy: string): UserError {
  return new UserError("malformed-boxes", `${place}: ${problem}.`, remedy);
}

/** Scripts write numbers as text. Anything else is NaN. */
export function numberOf(value: unknown): number {
  if (typeof value === "number") return value;
  return typeof value === "string" && value.trim() !== "" ? Number(value) : Number.NaN;
}

/** Tools write 0 where they could not open the image. */
export function sizeOf(width: unknown, height: unknown): Size | undefined {
  const size = { width: numberOf(width), height: numberOf(height) };
  return Object.values(size).every((side) => side > 0 && side < Infinity) ? size : undefined;
}

/** Around the points x, y, x, y, … */
export function boundsOf(points: readonly number[]): Pick<DrawnBox, "x" | "y" | keyof Size> {
  let [x, y, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [at, value] of points.entries()) {
    if (at % 2 === 0) [x, right] = [Math.min(x, value), Math.max(right, value)];
    else [y, bottom] = [Math.min(y, value), Math.max(bottom, value)];
  }
  return { x, y, width: right - x, height: bottom - y };
}
