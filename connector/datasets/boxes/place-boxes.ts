import { type Box, boxId } from "../../imaging/box.ts";
import type { Findings } from "./findings.ts";
import { type Frames, turned } from "./frames.ts";
import { overlapOf } from "./overlap.ts";
import type { DrawnBox, Scene } from "./scene.ts";

/** Less of an overhang is rounding. */
const OVERHANG = 0.005;
/** The least that an id can say. */
const SMALLEST_SHARE = 0.0001;
/** Of their joint area, two boxes of one class share this much only if they are around one thing. */
const SAME_PLACE = 0.95;

export interface PlacedBox {
  readonly box: Box;
  readonly id: string;
  /** Several, if it was drawn more than once. */
  readonly drawn: [DrawnBox, ...DrawnBox[]];
  /** In pixels, where the image's size is known. */
  readonly longerSide: number | undefined;
}

/** The distinct boxes of one image: upright, within its edges, and in the order of their ids' numbers. */
export function placeBoxes(
  image: string,
  scenes: readonly Scene[],
  frames: Frames,
  findings: Findings,
): PlacedBox[] {
  const counts = {
    crowds: 0,
    empty: 0,
    clipped: 0,
    repeated: 0,
    unmeasured: 0,
    misfit: 0,
    turned: 0,
  };
  const boxes: PlacedBox[] = [];
  for (const scene of scenes) {
    const frame = frames.frameOf(image, scene);
    if (!frame) {
      counts.unmeasured += scene.boxes.length;
      continue;
    }
    const { unit, orientation, pixels } = frame;
    if (frame.isMisfit) counts.misfit = 1;
    if (orientation > 1) counts.turned = 1;
    for (const drawn of scene.boxes) {
      const [left, right] = spanOf(drawn.x / unit.width, drawn.width / unit.width);
      const [top, bottom] = spanOf(drawn.y / unit.height, drawn.height / unit.height);
      const [x, y] = [Math.max(left, 0), Math.max(top, 0)];
      const [width, height] = [Math.min(right, 1) - x, Math.min(bottom, 1) - y];
      if (drawn.isCrowd || width <= 0 || height <= 0) {
        counts[drawn.isCrowd ? "crowds" : "empty"]++;
        continue;
      }
      if (Math.max(-left, -top, right - 1, bottom - 1) > OVERHANG) counts.clipped++;
      const within = { x, y, width, height };
      const box = steadied(orientation > 1 ? turned(within, orientation) : within);
      const longerSide = pixels && Math.max(box.width * pixels.width, box.height * pixels.height);
      boxes.push({ box, id: boxId(image, box), drawn: [drawn], longerSide });
    }
  }
  const distinct = withoutRepeats(boxes);
  counts.repeated = boxes.length - distinct.length;
  for (const key of Object.keys(counts) as (keyof typeof counts)[]) {
    findings.add(key, image, counts[key]);
  }
  return distinct;
}

/** A box that was dragged up or to the left has a negative size in some tools. */
function spanOf(start: number, length: number): [number, number] {
  return length < 0 ? [start + length, start] : [start, start + length];
}

/** Without the last digits, in which two formats' arithmetic differs, and on which an id may turn. */
function steadied({ x, y, width, height }: Box): Box {
  const steady = (share: number): number => Math.round(share * 1e8) / 1e8;
  return {
    x: Math.min(Math.abs(steady(x)), 1 - SMALLEST_SHARE),
    y: Math.min(Math.abs(steady(y)), 1 - SMALLEST_SHARE),
    width: Math.max(steady(width), SMALLEST_SHARE),
    height: Math.max(steady(height), SMALLEST_SHARE),
  };
}

/** Sorted first, so that the one that is kept does not depend on the order in the file. */
function withoutRepeats(boxes: PlacedBox[]): PlacedBox[] {
  boxes.sort(
    ({ box: a }, { box: b }) => a.x - b.x || a.y - b.y || a.width - b.width || a.height - b.height,
  );
  const kept: PlacedBox[] = [];
  for (const placed of boxes) {
    const { x, width } = placed.box;
    const reach = x - width * (1 / SAME_PLACE - 1) - SMALLEST_SHARE;
    let twin: PlacedBox | undefined;
    for (let at = kept.length - 1; !twin && (kept[at]?.box.x ?? -1) >= reach; at--) {
      const other = kept[at];
      if (other && isSame(placed, other)) twin = other;
    }
    if (twin) twin.drawn.push(...placed.drawn);
    else kept.push(placed);
  }
  return kept;
}

function isSame(a: PlacedBox, b: PlacedBox): boolean {
  const isClose = overlapOf(a.box, b.box) >= SAME_PLACE;
  return (isClose && b.drawn.some((one) => one.class === a.drawn[0].class)) || a.id === b.id;
}
