import { getOrCreate } from "../../engine/collections.ts";
import { isMapping } from "../../is-mapping.ts";
import { didYouMean, quote, quoteAll } from "../../phrases.ts";
import { textOf } from "../place/fields.ts";
import { foldKey } from "../spelling.ts";
import { imageNames, type ManifestContext } from "./context.ts";
import { badEntry, type Data, type EntryReader } from "./json-entries.ts";
import { labelsFor } from "./row-labels.ts";

/** Objects within an entry whose keys are taken for the entry's own. */
const LABEL_HOLDERS = /^(labels?|attributes|meta|metadata)$/i;

/** Reads objects like the rows of a table. A key within another is named `outer.inner`. */
export function rowReader(sample: readonly Data[], context: ManifestContext): EntryReader {
  const { fieldReader } = context;
  const labels = labelsFor(context);
  const folded = new Map<string, string>();

  function fieldsOf(entry: Data): Map<string, unknown> {
    const fields = new Map<string, unknown>();
    const set = (name: string, value: unknown): unknown =>
      fields.set(
        getOrCreate(folded, name, () => foldKey(name)),
        value,
      );
    for (const [key, value] of Object.entries(entry)) {
      if (!isMapping(value)) continue;
      for (const [name, inner] of Object.entries(value)) {
        set(`${key}.${name}`, inner);
        if (LABEL_HOLDERS.test(key)) set(name, inner);
      }
    }
    for (const [key, value] of Object.entries(entry)) set(key, value);
    return fields;
  }

  const sampled = sample.map(fieldsOf);
  const imageKey = imageNames(context.source)
    .map(foldKey)
    .find((name) =>
      sampled.some((fields) => !isMapping(fields.get(name)) && textOf(fields.get(name))),
    );
  const labelKeys = labels.fields.map(foldKey);
  const otherKeys = fieldReader?.wanted.map(foldKey) ?? [];
  return {
    add(entry, line) {
      if (imageKey === undefined) throw noImageKey(context, line, Object.keys(entry));
      const fields = fieldsOf(entry);
      const typed = fields.get(imageKey);
      if (isMapping(typed) || (Array.isArray(typed) && typed.length > 1)) {
        throw badEntry(context, line, "the image of an entry is not a single path or URL.");
      }
      const image = context.images.add(textOf(typed), line);
      if (image === undefined) return;
      labels.add(image, line, (index) => textOf(fields.get(labelKeys[index] ?? "")));
      fieldReader?.add(
        image,
        otherKeys.map((key) => fields.get(key)),
      );
    },
    finish() {
      labels.checkFields([...folded.keys()]);
      fieldReader?.meet([...folded.keys()]);
      return labels.finish();
    },
  };
}

function noImageKey(context: ManifestContext, line: number, keys: readonly string[]): Error {
  const wanted = context.source.imageField ?? "image";
  const guess = keys.includes(wanted) ? "" : didYouMean(wanted, keys);
  return badEntry(
    context,
    line,
    `no key ${quote(wanted)} with a path or URL among ${quoteAll(keys)}.`,
    `${guess}Give each image an object of its own, and name its key as dataset.imageField.`,
  );
}
