import { isDeepStrictEqual } from "node:util";
import type { Pattern } from "../../engine/questions.ts";
import { UserError } from "../../errors.ts";
import type {
  NewPrediction,
  SourceProject,
  SourceTask,
  TaskWork,
} from "../../label-studio/source-project.ts";
import type { Audit } from "../../model/audit.ts";
import { quote, quoteAll } from "../../phrases.ts";
import type { Item } from "../boxes/rectangles.ts";
import type { Control } from "./controls.ts";
import type { ProjectImages } from "./project-images.ts";
import { type RegionLabels, regionResults } from "./region-results.ts";
import { WRITTEN_BACK } from "./task-labels.ts";
import type { Translation } from "./translation.ts";

/** The result for a task, and the images or regions that it labels. */
type Compose = (task: SourceTask) => { result: unknown[]; labeled: string[] };

/** Keeps one prediction on each task in step with what an audit has learned of its image. */
export class WriteBack {
  readonly #version: string;
  readonly #project: SourceProject;
  readonly #images: ProjectImages;
  readonly #translations: readonly Translation[];
  /** Tasks that may hold a prediction of this audit. */
  readonly #written = new Set<number>();

  /** Says at once what cannot be written, rather than after the labelers' work. */
  constructor(
    audit: Audit,
    project: SourceProject,
    images: ProjectImages,
    translations: readonly Translation[],
    warn: (message: string) => void,
  ) {
    this.#version = WRITTEN_BACK + audit.name;
    this.#project = project;
    this.#images = images;
    this.#translations = translations.filter(({ control }) => control?.type === "choices");
    if (this.#translations.length === 0) {
      const kind = audit.dataset?.boxes ? ' with perRegion="true"' : "";
      throw new UserError(
        "nowhere-to-write",
        `\`writeBack\` needs a Choices control${kind} for an attribute, and project ${project.id} has none.`,
        `Add one named ${quote(audit.attributes[0]?.name ?? "")} to its labeling config, name an existing one under \`mapping\`, or turn \`writeBack\` off.`,
      );
    }
    for (const { name, values } of audit.attributes) {
      const translation = this.#translations.find(({ attribute }) => attribute === name);
      // A box's class, and what it inherits, came from the project.
      if (!translations.some(({ attribute }) => attribute === name)) continue;
      const lost = values.map(({ value }) => value).filter((one) => !translation?.choiceFor(one));
      if (lost.length === 0) continue;
      warn(
        `No single choice stands for ${quoteAll(lost)} of ${quote(name)}, so that will not be written back.`,
      );
    }
  }

  /** Takes note of what an earlier run wrote. */
  see(task: SourceTask): void {
    if (this.#ownPredictions(task).length > 0) this.#written.add(task.id);
  }

  /** Resolves to the number of images whose labels are now in the project. */
  write(labels: ReadonlyMap<string, Pattern>): Promise<number> {
    return this.#write(labels.keys(), ["predictions"], (task) => {
      const image = this.#images.soleImageOf(task);
      const result = this.#resultOf(image === undefined ? undefined : labels.get(image));
      return { result, labeled: image === undefined ? [] : [image] };
    });
  }

  /** Resolves to the number of regions whose labels are now in the project. */
  writeRegions(labels: RegionLabels): Promise<number> {
    return this.#write(labels.keys(), ["annotations", "predictions"], (task) =>
      regionResults(task, this.#images.imagesOf(task), labels, (one) => this.#resultOf(one)),
    );
  }

  async #write(
    images: Iterable<string>,
    work: readonly (keyof TaskWork)[],
    compose: Compose,
  ): Promise<number> {
    for (const image of images) {
      for (const id of this.#images.tasksOf(image)) this.#written.add(id);
    }
    const labeled = new Set<string>();
    // Read again, since a task may be gone by now, or its id may have passed to another image.
    for await (const page of this.#project.tasks(work, [...this.#written])) {
      const added: NewPrediction[] = [];
      for (const task of page) {
        const { result, labeled: items } = compose(task);
        const own = this.#ownPredictions(task);
        const [kept] = result.length > 0 ? own.splice(0, 1) : [];
        for (const { id } of own) await this.#project.deletePrediction(id);
        if (result.length === 0) continue;
        for (const item of items) labeled.add(item);
        const prediction = { task: task.id, model_version: this.#version, result };
        if (!kept) added.push(prediction);
        else if (!isDeepStrictEqual(kept.result, result)) {
          await this.#project.changePrediction(kept.id, prediction);
        }
      }
      await this.#project.addPredictions(added);
    }
    return labeled.size;
  }

  #ownPredictions({ predictions }: SourceTask): { id: number; result: unknown }[] {
    return predictions.flatMap(({ id, result, model_version }) =>
      id !== undefined && model_version === this.#version ? { id, result } : [],
    );
  }

  #resultOf(pattern: Pattern = {}): Item[] {
    const chosen = new Map<Control, string[]>();
    for (const [name, value] of Object.entries(pattern).sort()) {
      const translation = this.#translations.find(({ attribute }) => attribute === name);
      const choice = translation?.choiceFor(value);
      if (!translation?.control || choice === undefined) continue;
      chosen.set(translation.control, [...(chosen.get(translation.control) ?? []), choice]);
    }
    return [...chosen].map(([{ name, toName }, choices]) => ({
      from_name: name,
      to_name: toName,
      type: "choices",
      value: { choices: [...new Set(choices)] },
    }));
  }
}
