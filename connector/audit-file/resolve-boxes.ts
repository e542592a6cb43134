import { isUrl } from "../datasets/urls.ts";
import type { Attribute } from "../model/audit.ts";
import type { BoxOptions } from "../model/boxes.ts";
import type { BoxesInput } from "./boxes-schema.ts";
import { Mistake } from "./mistake.ts";
import { type Origin, resolvePath } from "./resolve-path.ts";
import { speller } from "./resolve-patterns.ts";

export function resolveBoxes(
  input: BoxesInput,
  origin: Origin,
  attributes: readonly Attribute[],
): BoxOptions {
  const names = attributes.map(({ name }) => name);
  const spell = speller(names, "an attribute", "The attributes are");
  return {
    from: input.from?.map((typed) => placeOf(typed, origin)),
    classes: input.classes ?? undefined,
    minSize: input.minSize ?? undefined,
    frame: input.frame ?? undefined,
    inherit: input.inherit?.map((typed) => spell(typed, ["dataset", "boxes", "inherit"])),
  };
}

function placeOf(typed: string, origin: Origin): string {
  // Access is checked on reading: the path may turn out to be one within a bucket.
  if (!isUrl(typed)) return resolvePath({ ...origin, access: undefined }, typed);
  if (/^s3:\/\/\w[\w.-]*(\/|$)/i.test(typed)) return `s3${typed.slice(2)}`;
  throw new Mistake(
    ["dataset", "boxes", "from"],
    "dataset.boxes.from is a URL, and must be a path or an s3:// address.",
    "Download the label files, and name them.",
  );
}
