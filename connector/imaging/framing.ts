// What to cut from an image for a box, and how large. Only arithmetic.
import type { Box } from "./box.ts";
import type { Area, Fit, Size } from "./raster.ts";

/** On each side, as a share of the box's longer one. More would draw the eye to the neighbours. */
const CONTEXT = 0.12;
/** Along the box there is less, since there it makes the subject smaller. */
const LONGEST_SIDE = 1.15;
/** Enlarged further, a picture only gets harder to read, so the room goes to context. */
const MOST_ENLARGED = 8;

export function areaOf(box: Box, { width, height }: Size): Area {
  return {
    left: box.x * width,
    top: box.y * height,
    width: box.width * width,
    height: box.height * height,
  };
}

/** The factor that brings a size inside another. */
export function scaleInto(size: Size, room: Size): number {
  return Math.min(room.width / size.width, room.height / size.height);
}

/** The nearest whole pixels within the image, and at least one. */
export function wholePixels(area: Area, image: Size): Area {
  const span = (start: number, length: number, most: number): [number, number] => {
    const from = Math.max(0, Math.min(most - 1, Math.round(start)));
    return [from, Math.max(1, Math.min(most, Math.round(start + length)) - from)];
  };
  const [left, width] = span(area.left, area.width, image.width);
  const [top, height] = span(area.top, area.height, image.height);
  return { left, top, width, height };
}

/** The subject and a little around it, to be shown in `room`. */
export function withContext(subject: Area, image: Size, room: Size): Area {
  const longer = Math.max(subject.width, subject.height, 1);
  const shown = Math.min(room.width, room.height) / MOST_ENLARGED;
  const side = (length: number): number =>
    Math.max(shown, Math.min(length + 2 * longer * CONTEXT, longer * LONGEST_SIDE));
  const [width, height] = [side(subject.width), side(subject.height)];
  const left = subject.left - (width - subject.width) / 2;
  const top = subject.top - (height - subject.height) / 2;
  return wholePixels({ left, top, width, height }, image);
}

export function unionOf(areas: readonly Area[]): Area {
  const left = Math.min(...areas.map((area) => area.left));
  const top = Math.min(...areas.map((area) => area.top));
  return {
    left,
    top,
    width: Math.max(...areas.map((area) => area.left + area.width)) - left,
    height: Math.max(...areas.map((area) => area.top + area.height)) - top,
  };
}

/** Where `area` lies in a picture of `part` that has this size. */
export function within(area: Area, part: Area, size: Size): Area {
  const [across, down] = [size.width / part.width, size.height / part.height];
  return {
    left: (area.left - part.left) * across,
    top: (area.top - part.top) * down,
    width: area.width * across,
    height: area.height * down,
  };
}

/** A fit for the whole image at which each of the boxes fills `room`, or has all of its pixels. */
export function fitForBoxes(boxes: readonly Box[], room: Size): Fit {
  const side = (length: number, shares: number[]): number =>
    Math.ceil(length / Math.max(1e-4, Math.min(1, ...shares)));
  const [widths, heights] = [boxes.map((box) => box.width), boxes.map((box) => box.height)];
  return { width: side(room.width, widths), height: side(room.height, heights), enlarge: false };
}
