import type { Attributes } from "../../engine/settings.ts";
import { UserError } from "../../errors.ts";
import type { ProjectSettings, SourceTask } from "../../label-studio/source-project.ts";
import type { DatasetSource } from "../../model/audit.ts";
import { isClassField } from "../boxes/box-labels.ts";
import { Rectangles } from "../boxes/rectangles.ts";
import type { Drawing } from "../boxes/scene.ts";
import { type Control, controlsOf, perRegionControls } from "./controls.ts";
import type { ProjectImages } from "./project-images.ts";
import { Translation } from "./translation.ts";

/** The rectangles of a project's tasks, and the controls that are about each of them. */
export class ProjectRegions {
  readonly #controls: readonly Control[];
  readonly #classes: readonly string[];
  readonly #rectangles: Rectangles;
  readonly #images: ProjectImages;
  readonly #project: number;

  constructor(project: number, settings: ProjectSettings, field: string, images: ProjectImages) {
    const config = settings.parsed_label_config ?? {};
    const isOnField = ({ inputs }: (typeof config)[string]): boolean =>
      inputs.some((input) => (input.value ?? input.valueList) === field);
    const onImage = Object.values(config).filter(isOnField);
    const elsewhere = Object.values(config)
      .filter((control) => !isOnField(control))
      .flatMap(({ to_name }) => to_name)
      .filter((tag) => !onImage.some(({ to_name }) => to_name.includes(tag)));
    const perRegion = perRegionControls(settings.label_config ?? "");
    this.#controls = controlsOf(config, field).filter(({ name }) => perRegion.includes(name));
    this.#classes = onImage
      .filter(({ type }) => /^(rectangle)?labels$/i.test(type))
      .flatMap(({ labels_attrs }) => Object.keys(labels_attrs));
    // With no control on the field, as after a renaming, no tag can be told to be another image's.
    this.#rectangles = new Rectangles((tag) => onImage.length === 0 || !elsewhere.includes(tag));
    this.#images = images;
    this.#project = project;
  }

  get drawing(): Drawing {
    const { scenes, classes } = this.#rectangles.drawing;
    if (classes.length > 0) {
      const all = [...new Set([...classes, ...this.#classes])];
      return { scenes, classes: all, controls: this.#controls };
    }
    throw new UserError(
      "no-boxes",
      `No annotation in Label Studio project ${this.#project} has a rectangle.`,
      "Draw them first; a model's predictions are not read. If the boxes are in files, name those in dataset.boxes.from.",
    );
  }

  add(task: SourceTask): void {
    const images = this.#images.imagesOf(task).map((image) => image ?? "");
    this.#rectangles.add(images, task.annotations, `Task ${task.id}`);
  }

  /** For the attributes that a region has a control for. */
  translationsOf(attributes: Attributes, { mapping, boxes }: DatasetSource): Translation[] {
    return attributes.flatMap((attribute) => {
      const own = mapping?.[attribute.name] ?? {};
      const isGiven =
        boxes?.inherit?.includes(attribute.name) || isClassField(own.from ?? attribute.name);
      return isGiven ? [] : new Translation(attribute, own, this.#controls);
    });
  }
}
