import { type Alignment, align, laidOver, overlapOf } from "./alignment.ts";
import { type Plane, shrunk, smoothed } from "./plane.ts";
import { CHROMA_SIDE, LUMA_SIDE, VIEW_BYTES } from "./signature.ts";

const OUTLINE_SIDE = 6;
const SKETCH_SIDE = 12;

/** Differences are in levels of 255. Each test lets through what the next, dearer one is to see. */
const MOST_MEAN_LUMA = 24;
const MOST_MEAN_CHROMA = 8;
const LEAST_OUTLINE_CORRELATION = 0.55;
/** As a share of the sketch's contrast. */
const MOST_SKETCH_ERROR = 0.3;
const LEAST_OVERLAP = 0.6;
const MOST_LUMA_ERROR = 9;
/** Anywhere in the picture: a hand of another colour makes another picture. */
const MOST_LOCAL_LUMA = 18;
const MOST_LOCAL_CHROMA = 7;
const EDGE_PLAY = 0.5;

const PATCH = 6;
/** Less detail than this is lost in rounding. */
const FAINTEST_DETAIL = 0.12;
const LEAST_AGREEING = 0.45;
const MOST_DISAGREEING = 0.15;

interface View {
  readonly luma: Plane;
  readonly chroma: readonly Plane[];
  readonly sketch: Plane;
  readonly contrast: number;
  readonly meanLuma: number;
  readonly meanBlue: number;
  readonly meanRed: number;
  /** Of mean 0 and length 1. */
  readonly outline: Float32Array;
}

/** A signature, made ready for comparing. */
export type Likeness = readonly View[];

export function likenessOf(signature: Uint8Array): Likeness {
  return Array.from({ length: Math.floor(signature.length / VIEW_BYTES) }, (_, index) => {
    const plane = (start: number, side: number): Plane => ({
      side,
      values: signature.subarray(index * VIEW_BYTES + start).subarray(0, side ** 2),
    });
    const luma = plane(0, LUMA_SIDE);
    const blue = plane(LUMA_SIDE ** 2, CHROMA_SIDE);
    const red = plane(VIEW_BYTES - CHROMA_SIDE ** 2, CHROMA_SIDE);
    const sketch = smoothed(shrunk(luma, SKETCH_SIDE));
    const coarse = shrunk(sketch, OUTLINE_SIDE);
    const [meanLuma, length] = [meanOf(coarse), spreadOf(coarse) * OUTLINE_SIDE || 1];
    return {
      ...{ luma, chroma: [blue, red], sketch, contrast: spreadOf(sketch) },
      ...{ meanLuma, meanBlue: meanOf(blue), meanRed: meanOf(red) },
      outline: Float32Array.from(coarse.values, (value) => (value - meanLuma) / length),
    };
  });
}

/** Whether one is the other resized, re-encoded, padded, slightly cropped or mirrored. */
export function areNearCopies(one: Likeness, other: Likeness): boolean {
  for (const a of one) {
    for (const b of other) {
      if (
        Math.abs(a.meanRed - b.meanRed) <= MOST_MEAN_CHROMA &&
        Math.abs(a.meanBlue - b.meanBlue) <= MOST_MEAN_CHROMA &&
        Math.abs(a.meanLuma - b.meanLuma) <= MOST_MEAN_LUMA &&
        (showsTheSame(a, b, 1) || showsTheSame(a, b, -1))
      ) {
        return true;
      }
    }
  }
  return false;
}

function showsTheSame(a: View, b: View, scaleX: 1 | -1): boolean {
  if (outlineCorrelation(a, b, scaleX) < LEAST_OUTLINE_CORRELATION) return false;
  const alignment: Alignment = { scaleX, shiftX: 0, scaleY: 1, shiftY: 0 };
  const allowed = 1 + MOST_SKETCH_ERROR * Math.min(a.contrast, b.contrast);
  if (align(a.sketch, b.sketch, alignment, 8) > allowed) return false;
  const [one, other] = [smoothed(a.luma), smoothed(b.luma)];
  if (align(one, other, alignment, 12) > MOST_LUMA_ERROR) return false;
  if (overlapOf(alignment) < LEAST_OVERLAP) return false;
  const laid = laidOver(other, alignment);
  return (
    largestDifference(one, laid) <= MOST_LOCAL_LUMA &&
    a.chroma.every((plane, index) => {
      const theirs = laidOver(smoothed(b.chroma[index] ?? plane), alignment);
      return largestDifference(smoothed(plane), theirs) <= MOST_LOCAL_CHROMA;
    }) &&
    shareTheirDetail(one, laid)
  );
}

function outlineCorrelation({ outline: a }: View, { outline: b }: View, scaleX: 1 | -1): number {
  let sum = 0;
  for (let row = 0; row < a.length; row += OUTLINE_SIDE) {
    const start = scaleX === 1 ? row : row + OUTLINE_SIDE - 1;
    for (let x = 0; x < OUTLINE_SIDE; x++) sum += (a[row + x] ?? 0) * (b[start + scaleX * x] ?? 0);
  }
  return sum;
}

/** Beyond what it takes for an edge to be a little sharper in one of them, or a little aside. */
function largestDifference({ side, values: ours }: Plane, { values: theirs }: Plane): number {
  let largest = 0;
  for (let at = side; at < ours.length - side; at++) {
    const here = ours[at] ?? 0;
    const off = Math.abs(here - (theirs[at] ?? 0));
    if (!(off > largest)) continue;
    const steps = [-side, -1, 1, side].map((by) => Math.abs(here - (ours[at + by] ?? 0)));
    largest = Math.max(largest, off - EDGE_PLAY * Math.max(...steps));
  }
  return largest;
}

/**
 * Two shots of one set-up, such as scans or slides, have the same shapes. Only a copy also has the
 * same grain, patch by patch.
 */
function shareTheirDetail(one: Plane, other: Plane): boolean {
  const { side } = one;
  const [coarse, otherCoarse] = [smoothed(one).values, smoothed(other).values];
  let [patches, agreeing, disagreeing] = [0, 0, 0];
  for (let top = 0; top < side; top += PATCH) {
    for (let left = 0; left < side; left += PATCH) {
      let [count, ours, theirs, both] = [0, 0, 0, 0];
      for (let cell = 0; cell < PATCH ** 2; cell++) {
        const at = (top + Math.floor(cell / PATCH)) * side + left + (cell % PATCH);
        const a = (one.values[at] ?? 0) - (coarse[at] ?? 0);
        const b = (other.values[at] ?? 0) - (otherCoarse[at] ?? 0);
        if (Number.isNaN(b)) continue;
        count++;
        ours += a * a;
        theirs += b * b;
        both += a * b;
      }
      if (count < PATCH ** 2 / 3) continue;
      patches++;
      const correlation = both / Math.sqrt(ours * theirs);
      const detail = Math.sqrt(Math.min(ours, theirs) / count);
      if (correlation >= 0.7 && detail >= FAINTEST_DETAIL / 2) agreeing++;
      else if (correlation < 0.4 && detail >= FAINTEST_DETAIL) disagreeing++;
    }
  }

  return agreeing >= LEAST_AGREEING * patches && disagreeing <= MOST_DISAGREEING * patches;
}

function meanOf({ values }: Plane): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at] ?? 0;
  return sum / values.length;
}

function spreadOf(plane: Plane): number {
  const mean = meanOf(plane);
  const values = Array.from(plane.values, (value) => (value - mean) ** 2);
  return Math.sqrt(meanOf({ ...plane, values }));
}
