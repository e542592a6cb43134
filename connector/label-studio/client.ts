import { z } from "zod";
import type { Connection } from "./connection.ts";
import { notLabelStudio, projectMissing, unlessMissing } from "./errors.ts";
import * as replies from "./replies.ts";
import { type TaskFilter, type TaskQuery, taskPages } from "./task-pages.ts";

type Fields = Record<string, unknown>;

/** The calls of Label Studio's API that the connector makes. */
export class LabelStudioClient {
  readonly url: string;
  readonly #connection: Connection;

  constructor(connection: Connection) {
    this.url = connection.url;
    this.#connection = connection;
  }

  /** Proves the address and the token. */
  async check(): Promise<void> {
    const me = await unlessMissing(this.#get("/api/current-user/whoami", replies.user));
    if (!me) throw notLabelStudio(this.url, "it has no such API");
  }

  users(): Promise<z.infer<typeof replies.user>[]> {
    return this.#get("/api/users/", z.array(replies.user));
  }

  project(id: number): Promise<replies.Project | undefined> {
    return unlessMissing(this.#get(`/api/projects/${id}/`, replies.project));
  }

  /** The newest whose titles contain this text. */
  async projectsTitled(title: string): Promise<replies.Project[]> {
    const page = z.object({ results: z.array(replies.project) });
    return (await this.#get("/api/projects/", page, { title })).results;
  }

  saveProject(id: number | undefined, fields: Fields): Promise<replies.Project> {
    return this.#save("/api/projects/", id, fields, replies.project);
  }

  webhooks(project: number): Promise<z.infer<typeof replies.webhook>[]> {
    return this.#get("/api/webhooks/", z.array(replies.webhook), { project });
  }

  async saveWebhook(id: number | undefined, fields: Fields): Promise<void> {
    await this.#save("/api/webhooks/", id, fields, replies.webhook);
  }

  async createTask(project: number, fields: Fields): Promise<number> {
    const created = this.#save("/api/tasks/", undefined, { ...fields, project }, replies.withId);
    return (await this.#inProject(project, created)).id;
  }

  /** Undefined from editions that import in the background. */
  async importTask(project: number, task: Fields): Promise<number | undefined> {
    const path = `/api/projects/${project}/import`;
    const imported = this.#connection.request(
      { method: "POST", path, params: { return_task_ids: true }, data: [task] },
      z.object({ task_ids: z.array(z.number()).optional() }),
    );
    return (await this.#inProject(project, imported)).task_ids?.[0];
  }

  /** Does nothing if the task is gone. */
  async updateTask(id: number, fields: Fields): Promise<void> {
    await unlessMissing(this.#save("/api/tasks/", id, fields, replies.withId));
  }

  /** In any project. */
  async taskExists(id: number): Promise<boolean> {
    const reply = await unlessMissing(this.#get(`/api/tasks/${id}/annotations/`, z.unknown()));
    return reply !== undefined;
  }

  /** Without their annotations. */
  async tasksWithIds(project: number, ids: readonly number[]): Promise<replies.RemoteTask[]> {
    const tasks: replies.RemoteTask[] = [];
    if (ids.length === 0) return tasks;
    const fields = ["data", "is_labeled", "updated_at"];
    for await (const page of this.#taskPages({ project, ids, fields })) tasks.push(...page);
    return tasks;
  }

  /** Pages of tasks with their annotations, skips included. */
  tasksWhere(project: number, filters: readonly TaskFilter[]): AsyncIterable<replies.RemoteTask[]> {
    const fields = ["data", "is_labeled", "updated_at", "annotations"];
    return this.#taskPages({ project, filters, fields });
  }

  #taskPages(query: TaskQuery): AsyncIterable<replies.RemoteTask[]> {
    return taskPages(this.#connection, query, replies.task, () =>
      projectMissing(query.project, this.url),
    );
  }

  async #inProject<Reply>(project: number, request: Promise<Reply>): Promise<Reply> {
    const reply = await unlessMissing(request);
    if (reply === undefined) throw projectMissing(project, this.url);
    return reply;
  }

  #get<Reply>(
    path: string,
    schema: z.ZodType<Reply>,
    params?: Record<string, string | number | boolean>,
  ): Promise<Reply> {
    return this.#connection.request({ method: "GET", path, params }, schema);
  }

  #save<Reply>(
    collection: string,
    id: number | undefined,
    data: Fields,
    schema: z.ZodType<Reply>,
  ): Promise<Reply> {
    return id === undefined
      ? this.#connection.request({ method: "POST", path: collection, data }, schema)
      : this.#connection.request({ method: "PATCH", path: `${collection}${id}/`, data }, schema);
  }
}
