import { formatCount } from "../../format.ts";
import type { SourceTask } from "../../label-studio/source-project.ts";
import { quote } from "../../phrases.ts";
import { withoutSecrets } from "../urls.ts";
import { addressesIn, imageIdOf } from "./image-field.ts";

export interface ProjectImage {
  readonly id: string;
  readonly address: string;
  /** Oldest first. Importing a list twice makes several tasks of one image. */
  readonly tasks: number[];
}

/** The distinct images of a project's tasks. */
export class ProjectImages {
  readonly #field: string;
  readonly #byId = new Map<string, ProjectImage>();
  readonly #byAddress = new Map<string, ProjectImage>();
  readonly #empty: number[] = [];
  #repeats = 0;
  #lists = 0;

  constructor(field: string) {
    this.#field = field;
  }

  get ids(): string[] {
    return [...this.#byId.keys()];
  }

  get(id: string): ProjectImage | undefined {
    return this.#byId.get(id);
  }

  tasksOf(id: string): readonly number[] {
    return this.#byId.get(id)?.tasks ?? [];
  }

  add(task: SourceTask): void {
    const addresses = addressesIn(task.data, this.#field);
    if (addresses.length === 0) this.#empty.push(task.id);
    if (addresses.length > 1) this.#lists++;
    for (const [position, address] of addresses.entries()) {
      const earlier = this.#byAddress.get(withoutSecrets(address));
      if (earlier) {
        earlier.tasks.push(task.id);
        this.#repeats++;
        continue;
      }
      const id = imageIdOf(task.id, address);
      const distinct = this.#byId.has(id) ? `${id} (${position + 1})` : id;
      const image = { id: distinct, address, tasks: [task.id] };
      this.#byId.set(image.id, image);
      this.#byAddress.set(withoutSecrets(address), image);
    }
  }

  /** The image that a task's labels are about. Those of a task with several could be about any. */
  soleImageOf(task: SourceTask): string | undefined {
    const [image, ...others] = this.imagesOf(task);
    return others.length > 0 ? undefined : image;
  }

  imagesOf(task: SourceTask): (string | undefined)[] {
    return addressesIn(task.data, this.#field).map(
      (address) => this.#byAddress.get(withoutSecrets(address))?.id,
    );
  }

  report(warn: (message: string) => void): void {
    if (this.#empty.length > 0) {
      warn(
        `${formatCount(this.#empty.length, "task")} with no image in ${quote(this.#field)} left out, such as task ${this.#empty[0]}.`,
      );
    }
    if (this.#repeats > 0) {
      warn(`${formatCount(this.#repeats, "repeat")} of an earlier task's image counted only once.`);
    }
    if (this.#lists > 0) {
      warn(
        `${formatCount(this.#lists, "task")} with several images: each image is audited, but labels are neither read nor written there.`,
      );
    }
  }
}
