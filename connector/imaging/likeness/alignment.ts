import { type Plane, valueAt } from "./plane.ts";

/**
 * Where a place in one picture lies in another, with both running from -0.5 to 0.5 each way.
 * A negative `scaleX` mirrors.
 */
export interface Alignment {
  scaleX: number;
  shiftX: number;
  scaleY: number;
  shiftY: number;
}

/** In shares of a side. */
const SETTLED = 0.001;

/** Improves the alignment in place, by Gauss-Newton steps. Returns the root mean square left. */
export function align(one: Plane, other: Plane, alignment: Alignment, steps: number): number {
  const { side, values } = one;
  const middle = (side - 1) / 2;
  let error = Number.POSITIVE_INFINITY;
  for (let step = 0; step < steps; step++) {
    const { scaleX, shiftX, scaleY, shiftY } = alignment;
    const [across, down] = [new AxisFit(), new AxisFit()];
    let squares = 0;
    let count = 0;
    for (let y = 1; y < side - 1; y++) {
      const thereY = (y - middle) * scaleY + shiftY * side + middle;
      if (!(thereY >= 0 && thereY <= side - 1)) continue;
      for (let x = 1; x < side - 1; x++) {
        const thereX = (x - middle) * scaleX + shiftX * side + middle;
        if (!(thereX >= 0 && thereX <= side - 1)) continue;
        const at = y * side + x;
        const off = (values[at] ?? 0) - valueAt(other, thereX, thereY);
        across.add(((values[at + 1] ?? 0) - (values[at - 1] ?? 0)) / 2, x - middle, off);
        down.add(((values[at + side] ?? 0) - (values[at - side] ?? 0)) / 2, y - middle, off);
        squares += off * off;
        count++;
      }
    }
    if (count < side ** 2 / 3) return Number.POSITIVE_INFINITY;
    const earlier = error;
    error = Math.sqrt(squares / count);
    // Different pictures soon stop coming closer.
    if (error > 0.985 * earlier) break;
    const [stretchX, moveX] = across.solve();
    const [stretchY, moveY] = down.solve();
    alignment.scaleX *= 1 + stretchX;
    alignment.shiftX += (scaleX * moveX) / side;
    alignment.scaleY *= 1 + stretchY;
    alignment.shiftY += (scaleY * moveY) / side;
    const moved = Math.hypot(stretchX, stretchY, moveX / side, moveY / side);
    if (moved < SETTLED) break;
  }
  return error;
}

/** The other plane as it lies on the first. NaN where it does not reach. */
export function laidOver(other: Plane, { scaleX, shiftX, scaleY, shiftY }: Alignment): Plane {
  const { side } = other;
  const middle = (side - 1) / 2;
  const values = new Float32Array(side * side).fill(Number.NaN);
  // The outermost samples may hold a trace of padding.
  const isInside = (place: number): boolean => place >= 1 && place <= side - 2;
  for (let y = 1; y < side - 1; y++) {
    const thereY = (y - middle) * scaleY + shiftY * side + middle;
    for (let x = 1; x < side - 1 && isInside(thereY); x++) {
      const thereX = (x - middle) * scaleX + shiftX * side + middle;
      if (isInside(thereX)) values[y * side + x] = valueAt(other, thereX, thereY);
    }
  }
  return { side, values };
}

/** The smaller of the shares of each picture that the other shows too. */
export function overlapOf({ scaleX, shiftX, scaleY, shiftY }: Alignment): number {
  const shared = (scale: number, shift: number): number =>
    Math.max(0, Math.min(0.5, shift + scale / 2) - Math.max(-0.5, shift - scale / 2));
  const area = shared(Math.abs(scaleX), shiftX) * shared(scaleY, shiftY);
  return area / Math.max(1, Math.abs(scaleX) * scaleY);
}

/** Least squares for a stretch and a move along one axis. */
class AxisFit {
  // Not zero, so that a picture without slopes this way stays where it is.
  stretches = 1;
  moves = 1;
  mixed = 0;
  byStretch = 0;
  byMove = 0;

  add(slope: number, place: number, off: number): void {
    const lever = slope * place;
    this.stretches += lever * lever;
    this.mixed += lever * slope;
    this.moves += slope * slope;
    this.byStretch += lever * off;
    this.byMove += slope * off;
  }

  solve(): [stretch: number, move: number] {
    const { stretches, mixed, moves, byStretch, byMove } = this;
    const determinant = stretches * moves - mixed * mixed;
    return [
      (byStretch * moves - byMove * mixed) / determinant,
      (byMove * stretches - byStretch * mixed) / determinant,
    ];
  }
}
