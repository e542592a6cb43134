/** A square of samples of one channel, row by row. */
export interface Plane {
  readonly side: number;
  readonly values: ArrayLike<number>;
}

export interface Region {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** A region of samples that lie `stride` to a row, averaged into a square whatever its shape. */
export function averaged(
  values: ArrayLike<number>,
  stride: number,
  { left, top, width, height }: Region,
  side: number,
): Plane {
  const rows = new Float32Array(height * side);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < side; x++) {
      rows[x * height + y] = meanOver(values, (top + y) * stride + left, x, width / side);
    }
  }
  const square = new Float32Array(side * side);
  for (let y = 0; y < side; y++) {
    for (let x = 0; x < side; x++)
      square[y * side + x] = meanOver(rows, x * height, y, height / side);
  }
  return { side, values: square };
}

function meanOver(values: ArrayLike<number>, start: number, cell: number, span: number): number {
  const from = cell * span;
  const to = from + span;
  let sum = 0;
  for (let at = Math.floor(from); at < to - 1e-6; at++) {
    sum += (values[start + at] ?? 0) * (Math.min(at + 1, to) - Math.max(at, from));
  }
  return sum / span;
}

export function shrunk({ side, values }: Plane, to: number): Plane {
  return averaged(values, side, { left: 0, top: 0, width: side, height: side }, to);
}

/** Weights of 1, 2, 1 each way, which hide the differences between resizing filters. */
export function smoothed({ side, values }: Plane): Plane {
  const turned = (from: ArrayLike<number>): Float32Array => {
    const to = new Float32Array(side * side);
    for (let y = 0, at = 0; y < side; y++) {
      for (let x = 0; x < side; x++, at++) {
        const around = (from[x > 0 ? at - 1 : at] ?? 0) + (from[x < side - 1 ? at + 1 : at] ?? 0);
        to[x * side + y] = (from[at] ?? 0) / 2 + around / 4;
      }
    }
    return to;
  };
  return { side, values: turned(turned(values)) };
}

/** Between the samples, at a place that is within the plane. */
export function valueAt({ side, values }: Plane, x: number, y: number): number {
  const column = Math.min(x | 0, side - 2);
  const row = Math.min(y | 0, side - 2);
  const right = x - column;
  const at = row * side + column;
  const upper = (values[at] ?? 0) * (1 - right) + (values[at + 1] ?? 0) * right;
  const lower = (values[at + side] ?? 0) * (1 - right) + (values[at + side + 1] ?? 0) * right;
  return upper + (lower - upper) * (y - row);
}
