import { isMapping } from "../../is-mapping.ts";
import { quote, quoteAll } from "../../phrases.ts";
import { addressesIn, findImageField } from "../label-studio-project/image-field.ts";
import { workOf } from "../manifest/json-tasks.ts";
import { withoutSecrets } from "../urls.ts";
import { type JsonEntry, parseEntry, placeOf } from "./json-stream.ts";
import { Rectangles } from "./rectangles.ts";
import { badLabels, type Drawing } from "./scene.ts";

type Data = Record<string, unknown>;

/** Takes the entries of a Label Studio export, as JSON or as JSON-MIN. */
export class ExportReader {
  readonly #file: string;
  readonly #imageField: string | undefined;
  readonly #rectangles = new Rectangles();

  constructor(file: string, imageField: string | undefined) {
    this.#file = file;
    this.#imageField = imageField;
  }

  add(entry: JsonEntry): void {
    if (entry.list !== "" && entry.list !== "tasks") return;
    const given = parseEntry(this.#file, entry);
    const place = placeOf(this.#file, entry);
    if ("bbox" in given && "image_id" in given) {
      const remedy = "Name a COCO file that has `images`, `annotations` and `categories`.";
      throw badLabels(place, "this is a list of a model's results, which names no files", remedy);
    }
    const task = isMapping(given.data) ? given : fromShortForm(given);
    if (!task) return;
    const work = workOf(task);
    if (!work.success) {
      const key = work.error.issues[0]?.path.join(".") ?? "annotations";
      throw badLabels(place, `${quote(key)} is not as Label Studio exports it`, "Export it again.");
    }
    const data = task.data as Data;
    const field = findImageField(this.#imageField ?? ("image" in data ? "image" : undefined), "", [
      data,
    ]);
    const images = addressesIn(data, field).map(withoutSecrets);
    this.#rectangles.add(images, work.data.annotations, place);
  }

  /** Undefined if it has no rectangles. */
  finish(): Drawing | undefined {
    const { drawing } = this.#rectangles;
    if (drawing.classes.length === 0) return undefined;
    const tags = [...this.#rectangles.tags];
    if (tags.length > 1) {
      throw badLabels(
        this.#file,
        `its regions are on several images of a task (${quoteAll(tags)}), and an export does not say which is which`,
        "Audit the project itself, with dataset.labelStudioProject.",
      );
    }
    return { ...drawing, places: [this.#file] };
  }
}

/** JSON-MIN has a row for each annotation, with the task's data and each control's values side by side. */
function fromShortForm(row: Data): Data | undefined {
  const result = Object.entries(row).flatMap(([control, values]) =>
    (Array.isArray(values) ? values : [])
      .filter((value) => isMapping(value) && "rectanglelabels" in value)
      .map((value) => ({ ...value, from_name: control, type: "rectanglelabels", value })),
  );
  const isAnnotated = result.length > 0 || typeof row.annotation_id === "number";
  return isAnnotated ? { data: row, annotations: [{ result }] } : undefined;
}
