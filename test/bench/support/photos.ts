import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";

/** Enlarged noise, so that the file weighs about as much as a photograph of its size. */
function noisePhoto(width: number, height: number) {
  const noise = { type: "gaussian", mean: 128, sigma: 40 } as const;
  const grain = { width: Math.ceil(width / 6), height: Math.ceil(height / 6) };
  const create = { ...grain, channels: 3, background: "grey", noise } as const;
  return sharp({ create }).resize(width, height).jpeg().toBuffer();
}

/** Files 0.jpg, 1.jpg… of 224×224 pixels. The number after each picture's end makes it no exact copy. */
export async function writePhotoFolder(folder: string, count: number) {
  const photo = await noisePhoto(224, 224);
  mkdirSync(folder);
  for (let index = 0; index < count; index++) {
    writeFileSync(join(folder, `${index}.jpg`), Buffer.concat([photo, Buffer.from(`${index}`)]));
  }
}
