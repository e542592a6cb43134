import sharp from "sharp";

/** Grainy values from 0 to 1, with a light or a dark spot in the middle. */
export const field =
  (seed: number, isLight: boolean, side = 64) =>
  (x: number, y: number) => {
    const grain = ((Math.sin(seed * 7.1 + x * 12.99 + y * 78.23) * 43758.5) % 1) * 0.03;
    const isSpot = (x / side - 0.5) ** 2 + (y / side - 0.5) ** 2 < 0.05;
    return grain + (isSpot ? (isLight ? 0.9 : 0.1) : 0.5);
  };

export function spotted(seed: number, isLight: boolean, side = 64) {
  const valueAt = field(seed, isLight, side);
  const pixels = Uint8Array.from(
    { length: side * side },
    (_, at) => 255 * valueAt(at % side, Math.floor(at / side)),
  );
  return sharp(pixels, { raw: { width: side, height: side, channels: 1 } });
}
