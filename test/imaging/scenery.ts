import sharp from "sharp";
import { createRandom } from "../../connector/engine/random.ts";

/** Like a photograph, it has shapes at every scale, and another seed gives another picture. */
export function scenery(seed: number, width = 160, height = 120) {
  const random = createRandom(seed, "scenery");
  const waves = Array.from({ length: 24 }, (_, index) => {
    const [turn, pace] = [2 * Math.PI * random(), 0.02 * 1.15 ** index];
    const strength = 26 * 0.9 ** index;
    const colour = [0, 1, 2].map(() => strength * (0.7 + 0.6 * random()));
    return {
      across: pace * Math.cos(turn),
      down: pace * Math.sin(turn),
      phase: 7 * random(),
      colour,
    };
  });
  const pixels = new Uint8ClampedArray(width * height * 3);
  for (let at = 0; at < width * height; at++) {
    const sums = [128, 128, 128];
    for (const { across, down, phase, colour } of waves) {
      const value = Math.sin(across * (at % width) + down * Math.floor(at / width) + phase);
      for (let channel = 0; channel < 3; channel++) sums[channel] += value * colour[channel];
    }
    pixels.set(sums, 3 * at);
  }
  return sharp(pixels, { raw: { width, height, channels: 3 } }).png();
}
