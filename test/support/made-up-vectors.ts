import { range } from "../../connector/engine/collections.ts";
import { createRandom } from "../../connector/engine/random.ts";
import { VectorTable } from "../../connector/engine/vector-table.ts";

const NOISY_NUMBERS = 12;

/** `signalOf(image)` gives some numbers, or nothing for an image that is to have no vector. */
export function noisyVectors(images, signalOf, noise, seed = 1) {
  const random = createRandom(seed, "vectors");
  const bell = () => noise * 2 * (random() + random() + random() - 1.5);
  const table = new VectorTable();
  for (const image of images) {
    const signal = signalOf(image, random);
    if (!signal) continue;
    table.add(image, [...signal.map((one) => one + bell()), ...range(NOISY_NUMBERS).map(bell)]);
  }
  return table;
}

/** A number for each value. One image in ten has no vector. */
export function vectorsFor(labels, attributes, noise, seed = 1) {
  const signalOf = (image, random) =>
    random() >= 0.1 &&
    attributes.flatMap(({ name, values }) => values.map((v) => +(labels.get(image)[name] === v)));
  return noisyVectors(labels.keys(), signalOf, noise, seed);
}

/** Images lie the nearer to the members, the more people take them for one. */
export const vectorsByVotes = ({ settings, votes }, noise) =>
  noisyVectors(settings.images, (image) => [votes(image)[0].count ** 0.5], noise, settings.seed);
