import { setImmediate } from "node:timers/promises";
import { isMapping } from "../../audits/file/fields.ts";
import type { UserError } from "../../errors.ts";
import { taskWork } from "../../label-studio/source-project.ts";
import { errorAtLine } from "../file-error.ts";
import { hasImageExtension } from "../image-names.ts";
import { addressesIn, findImageField } from "../label-studio-project/image-field.ts";
import { TaskLabels } from "../label-studio-project/task-labels.ts";
import { countOf, didYouMean, quote, quoteAll } from "../phrases.ts";
import { foldKey } from "../spelling.ts";
import { isUrl } from "../urls.ts";
import { type JsonItem, JsonItems } from "./json-items.ts";
import { imageNames, type ManifestLabels, type Reading } from "./reading.ts";
import { RowLabels } from "./row-labels.ts";

type Data = Record<string, unknown>;

interface EntryReader {
  add(entry: Data, line: number): void;
  finish(): ManifestLabels;
}

const SAMPLE_SIZE = 100;
const ENTRIES_PER_TURN = 2000;
/** The keys under which an object may hold the list, as COCO files and Label Studio's API do. */
const LIST_KEYS = ["images", "tasks", "items", "data", "files", "rows", "records", "results"];
/** Objects within an entry whose keys are taken for the entry's own. */
const LABEL_HOLDERS = /^(labels?|attributes|meta|metadata)$/i;

/** A list, or JSON Lines, of paths, of objects with an image and labels, or of exported tasks. */
export async function readJson(text: Buffer, reading: Reading): Promise<ManifestLabels> {
  const entries = entriesOf(text, reading);
  const first: JsonItem[] = [];
  for (let next = entries.next(); !next.done; next = entries.next()) {
    if (first.push(next.value) === SAMPLE_SIZE) break;
  }
  const sample = first.map(({ value }) => value).filter(isMapping);
  const isExport = sample.length > 0 && sample.every(({ data }) => isMapping(data));
  const reader = isExport ? taskReader(sample, reading) : rowReader(sample, reading);
  let count = 0;
  for (const part of [first, entries]) {
    for (const { value, line } of part) {
      if (isMapping(value)) reader.add(value, line);
      else if (typeof value === "string") reading.images.add(value.trim(), line);
      else if (value === null) reading.images.add("", line);
      else throw refusal(reading, line, "an entry is neither a path nor an object.");
      if (++count % ENTRIES_PER_TURN === 0) await setImmediate();
    }
  }
  return reader.finish();
}

function* entriesOf(text: Buffer, reading: Reading): Generator<JsonItem> {
  const names = imageNames(reading.source);
  const folded = new Set(names.map(foldKey));
  let isFirst = true;
  for (const item of new JsonItems(text, reading.source.manifest)) {
    const { value, isAlone } = item;
    const mayWrap: boolean = isFirst && isAlone && isMapping(value);
    const isRow = (row: Data): boolean => Object.keys(row).some((key) => folded.has(foldKey(key)));
    const inner: unknown[] | undefined =
      mayWrap && !isRow(value) ? unwrapped(value, names[0] ?? "") : undefined;
    // Pages of an API's replies may follow one another.
    isFirst = inner !== undefined;
    if (!inner) yield item;
    for (const entry of inner ?? []) yield { ...item, value: entry };
  }
}

function unwrapped(object: Data, imageKey: string): unknown[] | undefined {
  const keys = Object.keys(object);
  if (keys.length > 0 && keys.every((key) => hasImageExtension(key) || isUrl(key))) {
    return keys.map((key) => ({ ...(isMapping(object[key]) && object[key]), [imageKey]: key }));
  }
  const lists = keys.filter((key) => Array.isArray(object[key]));
  const named = LIST_KEYS.flatMap((name) => lists.filter((key) => foldKey(key) === name));
  const [key] = named.length > 0 || keys.length > 1 ? named : lists;
  return key === undefined ? undefined : (object[key] as unknown[]);
}

function rowReader(sample: readonly Data[], reading: Reading): EntryReader {
  const labels = new RowLabels(reading);
  const folds = new Map<string, string>();
  const flatten = (entry: Data, into = new Map<string, unknown>(), prefix = ""): typeof into => {
    for (const [key, value] of Object.entries(entry)) {
      const name = prefix + key;
      const fold = folds.get(name) ?? foldKey(name);
      if (!folds.has(name)) folds.set(name, fold);
      if (!into.has(fold) || prefix === "") into.set(fold, value);
    }
    return into;
  };
  const fieldsOf = (entry: Data): Map<string, unknown> => {
    const fields = flatten(entry);
    for (const key in entry) {
      const inner = entry[key];
      if (!isMapping(inner)) continue;
      flatten(inner, fields, `${key}.`);
      if (LABEL_HOLDERS.test(key)) flatten({ ...inner, ...entry }, fields);
    }
    return fields;
  };
  const sampled = sample.map(fieldsOf);
  const names = imageNames(reading.source).map(foldKey);
  const imageKey = names.find((name) => sampled.some((fields) => textOf(fields.get(name))));
  const labelKeys = labels.fields.map(foldKey);
  return {
    add(entry, line) {
      const fields = fieldsOf(entry);
      const typed = fields.get(imageKey ?? "");
      if (imageKey === undefined) throw noImageKey(reading, line, Object.keys(entry));
      if (Array.isArray(typed) && typed.length > 1) {
        throw refusal(reading, line, "an entry has several images.");
      }
      const image = reading.images.add(textOf(typed), line);
      if (image === undefined) return;
      labels.add(image, line, (index) => textOf(fields.get(labelKeys[index] ?? "")));
    },
    finish() {
      labels.checkFields([...folds.keys()]);
      return labels.finish();
    },
  };
}

/** A list of several values, or an object, stays JSON and so matches no label. */
function textOf(value: unknown): string {
  if (Array.isArray(value) && value.length <= 1) return textOf(value.flat()[0]);
  if (value === undefined || value === null) return "";
  return typeof value === "object" ? JSON.stringify(value) : String(value).trim();
}

function taskReader(sample: readonly Data[], reading: Reading): EntryReader {
  const { source, attributes, images } = reading;
  const data = sample.map((task) => task.data).filter(isMapping);
  const field = findImageField(source.imageField, "", data);
  const trustLabels = source.trustLabels ?? true;
  const labels = new TaskLabels(attributes, { ...source, trustLabels });
  const warn = (message: string): void => reading.warn(`${source.manifest}: ${message}`);
  let lists = 0;
  return {
    add(task, line) {
      const work = taskWork.safeParse({
        // Before version 1.0, Label Studio called annotations completions.
        annotations: objectsIn(task.annotations ?? task.completions),
        predictions: objectsIn(task.predictions),
      });
      if (!work.success || !isMapping(task.data)) {
        const key = work.error?.issues[0]?.path.join(".") ?? "data";
        throw refusal(reading, line, `${quote(key)} is not as Label Studio exports it.`);
      }
      const [address = "", ...others] = addressesIn(task.data, field);
      const id = typeof task.id === "number" ? task.id : undefined;
      const image = images.add(address, line, id);
      for (const other of others) images.add(other, line, id);
      if (others.length > 0) lists++;
      else if (image !== undefined) labels.add(image, work.data);
    },
    finish() {
      if (lists > 0)
        warn(`${countOf(lists, "task")} with several images: their labels are not used.`);
      return labels.finish(warn);
    },
  };
}

/** Some exports give only the ids of predictions. */
function objectsIn(list: unknown): unknown {
  return Array.isArray(list) ? list.filter(isMapping) : (list ?? undefined);
}

function noImageKey({ source }: Reading, line: number, keys: readonly string[]): UserError {
  const wanted = source.imageField ?? "image";
  return errorAtLine(
    "invalid-manifest",
    { path: source.manifest, line },
    `no key ${quote(wanted)} with a path or URL among ${quoteAll(keys)}.`,
    `${didYouMean(
      wanted,
      keys.filter((key) => key !== wanted),
    )}Give each image an object of its own, and name its key as dataset.imageField.`,
  );
}

function refusal({ source }: Reading, line: number, problem: string): UserError {
  return errorAtLine(
    "invalid-manifest",
    { path: source.manifest, line },
    problem,
    'List paths, objects such as { "image": "a/1.jpg" }, or the tasks of a JSON export.',
  );
}
