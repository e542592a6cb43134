import type { Fit, Raster } from "../raster.ts";
import { averaged, type Region } from "./plane.ts";

/** The size at which a picture is decoded for its signature. */
export const SIGNATURE_FIT: Fit = { width: 256, height: 256, enlarge: false };

export const LUMA_SIDE = 48;
export const CHROMA_SIDE = 24;
export const VIEW_BYTES = LUMA_SIDE ** 2 + 2 * CHROMA_SIDE ** 2;

/** Below this many pixels a side, different things look alike. */
const SMALLEST_SIDE = 24;
/** In grey levels: how far a line of padding may be from its colour, on average. */
const PADDING_NOISE = 1;
/** Lossy files ripple beside a sharp edge, for about one block. */
const RINGING_LINES = 12;
const MOST_RINGING = 12;
/** Plain shapes on a plain ground are drawn alike without being copies. */
const MOST_FLAT = 0.6;
/** Aligning two pictures makes up for less padding than this share of the area. */
const SLIGHT_PADDING = 0.1;

/**
 * Thumbnails in YCbCr, one after the other: of the picture without its plain margins, and of the
 * whole, since a margin may be a sky. Empty if the picture is too small or too plain to compare.
 */
export function signatureOf({ data, width, height }: Raster): Buffer {
  const luma = new Float32Array(width * height);
  const blue = new Float32Array(width * height);
  const red = new Float32Array(width * height);
  for (let at = 0; at < luma.length; at++) {
    const [r, g, b] = [data[3 * at] ?? 0, data[3 * at + 1] ?? 0, data[3 * at + 2] ?? 0];
    const y = 0.299 * r + 0.587 * g + 0.114 * b;
    luma[at] = y;
    blue[at] = 128 + 0.564 * (b - y);
    red[at] = 128 + 0.713 * (r - y);
  }
  const inner = withoutPadding(luma, width, height);
  const isPadded = inner.width * inner.height < (1 - SLIGHT_PADDING) * width * height;
  const views = (isPadded ? [inner, { left: 0, top: 0, width, height }] : [inner])
    .filter((region) => Math.min(region.width, region.height) >= SMALLEST_SIDE)
    .map((region) => {
      const view = new Uint8ClampedArray(VIEW_BYTES);
      view.set(averaged(luma, width, region, LUMA_SIDE).values);
      view.set(averaged(blue, width, region, CHROMA_SIDE).values, LUMA_SIDE ** 2);
      view.set(averaged(red, width, region, CHROMA_SIDE).values, VIEW_BYTES - CHROMA_SIDE ** 2);
      return new Uint8Array(view.buffer);
    });
  return Buffer.concat(views.filter((view) => flatShare(view) <= MOST_FLAT));
}

function withoutPadding(luma: Float32Array, width: number, height: number): Region {
  const plainLines = (first: number, next: number, lines: number, step: number): number => {
    const length = luma.length / lines;
    let colour = 0;
    for (let at = 0; at < length; at++) colour += (luma[first + at * step] ?? 0) / length;
    return paddingDepth(lines, (line) => {
      let off = 0;
      for (let at = 0; at < length; at++) {
        off += Math.abs((luma[first + line * next + at * step] ?? 0) - colour);
      }
      return off / length;
    });
  };
  const top = plainLines(0, width, height, 1);
  const left = plainLines(0, 1, width, width);
  return {
    left,
    top,
    width: Math.max(0, width - left - plainLines(width - 1, -1, width, width)),
    height: Math.max(0, height - top - plainLines(luma.length - width, -width, height, 1)),
  };
}

/** `offAt` says how far a line is from the colour of the outermost one. */
function paddingDepth(lines: number, offAt: (line: number) => number): number {
  let plain = 0;
  while (plain < lines && offAt(plain) <= PADDING_NOISE) plain++;
  const next = Array.from({ length: Math.min(RINGING_LINES, lines - plain) }, (_, line) =>
    offAt(plain + line),
  );
  const picture = Math.max(...next);
  const edge = next.findIndex((off) => off > 0.7 * picture);
  // The line before the edge may be part picture.
  const ringing = next.slice(0, Math.max(plain > 0 ? 0 : 1, edge - 1));
  const isRinging = ringing.every((off) => off <= Math.min(MOST_RINGING, picture / 4));
  return plain + (isRinging ? Math.max(0, edge) : 0);
}

function flatShare(view: Uint8Array): number {
  const cells = LUMA_SIDE * (LUMA_SIDE - 1);
  let flat = 0;
  for (let at = 0; at < cells; at++) {
    if (view[at] === view[at + 1] && view[at] === view[at + LUMA_SIDE]) flat++;
  }
  return flat / cells;
}
