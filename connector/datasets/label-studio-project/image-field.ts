import { UserError } from "../../errors.ts";
import { didYouMean, quote, quoteAll } from "../../phrases.ts";
import { type FieldReader, findName } from "../field-reader.ts";
import { isImageName } from "../image-names.ts";
import { foldKey } from "../spelling.ts";
import { withoutSecrets } from "../urls.ts";

type Data = Readonly<Record<string, unknown>>;

/**
 * The key of tasks' data that holds the image: the one asked for, else the one that the labeling
 * config shows, else the one that looks like an image in these tasks.
 */
export function findImageField(
  asked: string | undefined,
  labelConfig: string,
  sample: readonly Data[],
): string {
  const keys = [...new Set(sample.flatMap((data) => Object.keys(data)))];
  const shown = fieldsShownBy(labelConfig);
  if (asked !== undefined) {
    const wanted = asked.replace(/^\$(?!undefined\$)/, "");
    const known = [...keys, ...shown];
    if (known.includes(wanted) || sample.some((data) => valueAt(data, wanted))) return wanted;
    const alike = known.find((key) => foldKey(key) === foldKey(wanted));
    if (alike) return alike;
    throw new UserError(
      "no-image-field",
      `The tasks have no field ${quote(asked)}.`,
      `${didYouMean(wanted, keys)}Set \`imageField\` to one of ${quoteAll(keys)}.`,
    );
  }
  const looksLikeImages = (key: string): boolean =>
    sample.some((data) => addressesIn(data, key).some(isImageAddress));
  const [only, ...others] = shown.length > 0 ? shown : keys.filter(looksLikeImages);
  if (only !== undefined && others.length === 0) return only;
  throw new UserError(
    "no-image-field",
    only === undefined
      ? "No field of the tasks looks like an image."
      : `The tasks have several image fields: ${quoteAll([only, ...others])}.`,
    `Name the one to audit as \`imageField\` under \`dataset\`. The tasks have ${quoteAll(keys)}.`,
  );
}

/** A task may hold one image, a list of them, or none. */
export function addressesIn(data: Data, field: string): string[] {
  return [valueAt(data, field)]
    .flat()
    .flatMap((value) => (typeof value === "string" && value.trim() !== "" ? value.trim() : []));
}

/** Shows the reader a task's data, for each of its images. */
export function showTask(
  reader: FieldReader,
  data: Data,
  images: readonly (string | undefined)[],
  taskId: number | undefined,
): void {
  const keys = Object.keys(data);
  reader.meet(keys, true);
  const values = reader.wanted
    .map((field) => field.replace(/^\$/, ""))
    .map((field) => valueAt(data, findName(keys, field) ?? field));
  const where = taskId === undefined ? undefined : `task ${taskId}`;
  for (const image of images) if (image !== undefined) reader.add(image, values, where);
}

/**
 * The address is part of the id because a task's number is not enough: on SQLite, a new task can
 * get that of a deleted one, and must not inherit the answers about it.
 */
export function imageIdOf(taskId: number, address: string): string {
  if (address.startsWith("data:")) return `task-${taskId}`;
  const path = withoutSecrets(address)
    .replace(/^.*\/data\/(upload\/\d+\/|local-files\/?\?d=)/, "")
    .replace(/^([a-z][a-z\d+.-]*:)?\/\/[^/]*/i, "")
    .replace(/^\/+/, "");
  try {
    return `task-${taskId}/${decodeURIComponent(path)}`;
  } catch {
    return `task-${taskId}/${path}`;
  }
}

/** The server's parsed config knows an Image only through a control, and there may be none. */
function fieldsShownBy(labelConfig: string): string[] {
  const tags = labelConfig
    .replace(/<!--.*?-->/gs, "")
    .matchAll(/<Image\s(?:[^>]*?\s)?value(?:List)?\s*=\s*["']\$([\w.[\]-]+)["']/gi);
  return [...new Set([...tags].flatMap(([, field]) => field ?? []))];
}

/** A config may reach into the data, as in `$photo.urls[0]`. */
function valueAt(data: Data, field: string): unknown {
  if (Object.hasOwn(data, field)) return data[field];
  return (field.match(/[^.[\]]+/g) ?? []).reduce<unknown>(
    (value, key) =>
      typeof value === "object" && value !== null ? (value as Data)[key] : undefined,
    data,
  );
}

function isImageAddress(address: string): boolean {
  return (
    address.startsWith("data:image/") ||
    address
      .split(/[?&]/)
      .some((part) => part.includes("/") && isImageName(part.replace(/.*\//, "")))
  );
}
