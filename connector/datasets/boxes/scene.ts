import { UserError } from "../../errors.ts";
import type { Control } from "../label-studio-project/controls.ts";
import { textOf } from "../place/fields.ts";
import { foldKey } from "../spelling.ts";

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
  /** Whether it is a model's, with no sign that a person looked. */
  readonly isUnseen?: boolean;
  /** What else the file says of it, by the folded names of the fields. */
  readonly fields?: ReadonlyMap<string, string>;
}

/** What a label file says of one image. */
export interface Scene {
  /** What its image may be called, the likeliest first. */
  readonly names: readonly string[];
  /** Tried if none of those is found. */
  readonly otherName?: string | undefined;
  /** The file, or the entry in it, for messages. */
  readonly origin: string;
  /** The file that it shares with others, or the folder of files that it is one of. */
  readonly batch?: string;
  readonly unit: "pixels" | "shares";
  /** The size that the file declares for the image. */
  readonly size?: Size | undefined;
  readonly boxes: DrawnBox[];
  /** How many other annotations of the image were passed over. */
  readonly rivals?: number;
  /** How many of its regions are no rectangles. */
  readonly otherShapes?: number;
}

export interface BoxSource {
  readonly format: "YOLO" | "COCO" | "Pascal VOC" | "Label Studio";
  /** As `dataset.boxes.from` takes it. A project has none. */
  readonly from?: string;
}

/** All that was read. */
export interface Drawing {
  readonly scenes: readonly Scene[];
  /** Those that the files list, used or not. */
  readonly classes: readonly string[];
  /** The files that it rests on, beside the batches of its scenes. */
  readonly places?: readonly string[];
  readonly sources?: readonly BoxSource[];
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

/** Gives boxes whose fields are equal one shared map. */
export class FieldPool {
  readonly #maps = new Map<string, ReadonlyMap<string, string>>();

  of(fields: readonly (readonly [string, unknown])[]): ReadonlyMap<string, string> {
    const texts = fields.map(([name, value]) => [name, textOf(value)] as const);
    const key = JSON.stringify(texts);
    const map = this.#maps.get(key) ?? new Map(texts.map(([name, text]) => [foldKey(name), text]));
    // A field such as a time stamp makes each of them different.
    if (this.#maps.size < 10_000) this.#maps.set(key, map);
    return map;
  }
}
