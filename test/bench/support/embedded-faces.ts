import { readFileSync } from "node:fs";
import { fits } from "../../../connector/engine/questions.ts";
import { createRandom, shuffled } from "../../../connector/engine/random.ts";
import { VectorTable } from "../../../connector/engine/vector-table.ts";
import { dataFile } from "./data.ts";
import { fairFace } from "./fairface.ts";

export const DIMENSIONS = 384;

let loaded: { subject; vectors } | undefined;

/** The 20,000 faces, and each one's vector. */
export function embeddedFaces() {
  if (loaded) return loaded;
  const subject = fairFace("embeddings/labels.csv");
  const file = readFileSync(dataFile("embeddings/dinov2-small.npy"));
  const start = 10 + file.readUInt16LE(8);
  const numbers = new Float32Array((file.length - start) / 2).map((_, at) => {
    const half = file.readUInt16LE(start + 2 * at);
    const [exponent, fraction] = [(half >> 10) & 31, (half & 1023) / 1024];
    const size = exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
    return half >> 15 ? -size : size;
  });
  const vectors = new Map(
    subject.settings.images.map((image, row) => [
      image,
      numbers.subarray(row * DIMENSIONS, (row + 1) * DIMENSIONS),
    ]),
  );
  loaded = { subject, vectors };
  return loaded;
}

export function tableOf(images, vectorOf) {
  const table = new VectorTable(DIMENSIONS);
  for (const image of images) table.add(image, vectorOf(image));
  return table;
}

/** One group among the faces, thinned at random to so many members and others. */
export function facesOf(group, { members = Infinity, others = Infinity, seed = 1 } = {}) {
  const { subject } = embeddedFaces();
  const all = shuffled(subject.settings.images, createRandom(seed, "thinning"));
  const [inside, outside] = [true, false].map((is) =>
    all.filter((image) => fits(subject.labels.get(image), group) === is),
  );
  const kept = { members: inside.slice(0, members), others: outside.slice(0, others) };
  const images = [...kept.members, ...kept.others];
  return {
    ...kept,
    truth: subject.truth,
    labels: new Map(images.map((image) => [image, subject.labels.get(image)])),
    settings: { ...subject.settings, images, groups: [group] },
  };
}
