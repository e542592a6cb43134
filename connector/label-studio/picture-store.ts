import type { Notify } from "../errors.ts";
import type { RenderedImage } from "../imaging/renderer.ts";
import type { LabelStudioClient } from "./client.ts";
import type { Link } from "./link.ts";
import { findOrCreate, isStillThere } from "./project.ts";
import { savePublished } from "./publishing.ts";

/** Label Studio takes an image file only into a project whose config has a single variable. */
const CONFIG = '<View><Image name="image" value="$image"/></View>';

/** The name of every file that we upload, after the prefix that Label Studio gives it. */
export const PICTURE_FILE = /-coverage-[\w-]+\.jpg$/;

/** Keeps the pictures of tasks as uploads of a second project, which has no tasks. */
export class PictureStore {
  readonly #client: LabelStudioClient;
  readonly #link: Link;
  readonly #auditName: string;
  readonly #notify: Notify;

  constructor(client: LabelStudioClient, link: Link, auditName: string, notify: Notify) {
    this.#client = client;
    this.#link = link;
    this.#auditName = auditName;
    this.#notify = notify;
  }

  /** Finds the project, or creates it. Resolves to its id. */
  async setUp(): Promise<number> {
    const known = this.#link.state.pictures;
    if (known && (await isStillThere(this.#client, known))) {
      return (await savePublished(this.#client, known.projectId, {}, this.#notify)).id;
    }
    const { id, created_at } = await findOrCreate(
      this.#client,
      `Coverage pictures: ${this.#auditName}`,
      `Nothing to label here: this holds the pictures of another project's tasks. Audit ${this.#link.auditId}.`,
      { label_config: CONFIG },
      this.#notify,
    );
    await this.#link.update({ pictures: { projectId: id, projectCreatedAt: created_at } });
    return id;
  }

  /** Resolves to the picture's address, without a host: labelers may know Label Studio by another. */
  async add(key: string, { data, contentType }: RenderedImage): Promise<string> {
    const file = new Blob([data], { type: contentType });
    const name = `coverage-${key}.jpg`;
    const project = this.#link.state.pictures?.projectId ?? (await this.setUp());
    const upload = await this.#client.upload(project, name, file).catch(async (error: unknown) => {
      // If the project was deleted, the reply is a web page, just as from a proxy in an outage.
      const current = await this.setUp();
      if (current === project) throw error;
      return this.#client.upload(current, name, file);
    });
    return `${new URL(this.#client.publicUrl).pathname.replace(/\/$/, "")}/data/${upload.file}`;
  }

  /** Whether a task's picture is anywhere else, as after the project for pictures was deleted. */
  hasLost(taskData: Readonly<Record<string, unknown>>): boolean {
    const folder = `/data/upload/${this.#link.state.pictures?.projectId}/`;
    return !String(taskData.image).includes(folder);
  }
}
