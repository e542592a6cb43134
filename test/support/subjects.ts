import { range, sumOf } from "../../connector/engine/collections.ts";
import { oneGroup } from "./populations.ts";

/** One group, whose subjects have so many images each. Other images come in fives. */
export function unequalSubjects(size, sizes, extra = {}) {
  const members = sizes.flatMap((images, subject) => range(images).fill(`member ${subject}`));
  const audit = oneGroup(size, sumOf(sizes, Number), extra);
  const subjects = new Map(
    audit.settings.images.map((image, i) => [image, members[i] ?? `other ${Math.floor(i / 5)}`]),
  );
  return { ...audit, settings: { ...audit.settings, subjects } };
}
