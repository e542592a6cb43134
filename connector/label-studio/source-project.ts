import { z } from "zod";
import { UserError } from "../errors.ts";
import { LabelStudioClient } from "./client.ts";
import type { Connection } from "./connection.ts";
import { unlessMissing } from "./errors.ts";
import { withId } from "./replies.ts";
import { batchesOf, taskPages } from "./task-pages.ts";

/** Small, since on SQLite everyone else waits while a batch is written. */
const PREDICTIONS_PER_REQUEST = 200;

const control = z.object({
  type: z.string(),
  to_name: z.array(z.string()),
  inputs: z.array(
    z.object({ type: z.string(), value: z.string().optional(), valueList: z.string().optional() }),
  ),
  /** By the text that results hold, which is the alias if there is one. */
  labels_attrs: z.record(z.string(), z.object({ value: z.string().optional() })).default({}),
  dynamic_labels: z.boolean().default(false),
});

const settings = z.object({
  label_config: z.string().nullish(),
  parsed_label_config: z.record(z.string(), control).nullish(),
  model_version: z.string().nullish(),
});

const annotation = z.object({
  result: z.unknown().optional(),
  was_cancelled: z.boolean().nullish(),
  ground_truth: z.boolean().nullish(),
  parent_prediction: z.unknown().optional(),
  lead_time: z.number().nullish(),
  last_action: z.string().nullish(),
});

/** As the API lists them, and as exports and imports hold them. */
export const taskWork = z.object({
  annotations: z.array(annotation).default([]),
  predictions: z
    .array(
      z.object({
        id: z.number().optional(),
        result: z.unknown().optional(),
        score: z.number().nullish(),
        model_version: z.string().nullish(),
      }),
    )
    .default([]),
});

const sourceTask = taskWork.extend({ id: z.number(), data: z.record(z.string(), z.unknown()) });

export type ParsedControl = z.infer<typeof control>;
export type ProjectSettings = z.infer<typeof settings>;
export type TaskWork = z.infer<typeof taskWork>;
export type SourceTask = z.infer<typeof sourceTask>;

export interface NewPrediction {
  readonly task: number;
  readonly model_version: string;
  readonly result: readonly unknown[];
}

/** The calls on a project of the user's, whose images are audited. */
export class SourceProject {
  readonly id: number;
  readonly #connection: Connection;

  constructor(connection: Connection, id: number) {
    this.id = id;
    this.#connection = connection;
  }

  async settings(): Promise<ProjectSettings> {
    await new LabelStudioClient(this.#connection).whoAmI();
    const path = `/api/projects/${this.id}/`;
    const found = await unlessMissing(this.#connection.request({ method: "GET", path }, settings));
    if (!found) throw this.#missing();
    return found;
  }

  /** Pages of all tasks, or of those with these ids. */
  tasks(work: readonly (keyof TaskWork)[], ids?: readonly number[]): AsyncIterable<SourceTask[]> {
    const fields = ["data", ...work, ...Object.keys(annotation.shape)];
    const query = { project: this.id, fields, ids };
    return taskPages(this.#connection, query, sourceTask, () => this.#missing());
  }

  /** Older releases put a file in the task's data if its storage does not presign, and nowhere else. */
  async inlinedFile(task: number, address: string): Promise<string | undefined> {
    const valuesOf = async (resolveUris: boolean): Promise<unknown[]> => {
      const query = { project: this.id, fields: ["data"], ids: [task], resolveUris };
      const pages = taskPages(this.#connection, query, sourceTask, () => this.#missing());
      for await (const [found] of pages) return leavesOf(found?.data);
      return [];
    };
    const position = (await valuesOf(false)).findIndex((value) => String(value).trim() === address);
    const file = String((await valuesOf(true))[position]).trim();
    return file.startsWith("data:") ? file : undefined;
  }

  async addPredictions(predictions: readonly NewPrediction[]): Promise<void> {
    const path = `/api/projects/${this.id}/import/predictions`;
    for (const data of batchesOf(predictions, PREDICTIONS_PER_REQUEST)) {
      await this.#connection.request({ method: "POST", path, data }, z.unknown());
    }
  }

  async changePrediction(id: number, data: NewPrediction): Promise<void> {
    const path = `/api/predictions/${id}/`;
    await this.#connection.request({ method: "PATCH", path, data }, withId);
  }

  async deletePrediction(id: number): Promise<void> {
    const path = `/api/predictions/${id}/`;
    await unlessMissing(this.#connection.request({ method: "DELETE", path }, z.unknown()));
  }

  #missing(): UserError {
    return new UserError(
      "source-project-missing",
      `Label Studio at ${this.#connection.url} has no project ${this.id} that this token may see.`,
      "Set `labelStudioProject` to the number in the project's address, as in /projects/12/data.",
    );
  }
}

function leavesOf(value: unknown): unknown[] {
  return value && typeof value === "object" ? Object.values(value).flatMap(leavesOf) : [value];
}
