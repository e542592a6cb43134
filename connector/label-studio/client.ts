import { z } from "zod";
import type { Connection } from "./connection.ts";
import { isNotFound, notLabelStudio, projectMissing } from "./errors.ts";
import * as replies from "./replies.ts";

const PAGE_SIZE = 100;

type Fields = Record<string, unknown>;

/** One condition of a Data Manager query. */
export interface TaskFilter {
  readonly field: string;
  readonly operator: "equal" | "greater";
  readonly type: "Number" | "String" | "Datetime";
  readonly value: string | number;
}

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
    const me = await orUndefined(this.#get("/api/current-user/whoami", replies.user));
    if (!me) throw notLabelStudio(this.url, "it has no such API");
  }

  users(): Promise<z.infer<typeof replies.user>[]> {
    return this.#get("/api/users/", z.array(replies.user));
  }

  project(id: number): Promise<replies.Project | undefined> {
    return orUndefined(this.#get(`/api/projects/${id}/`, replies.project));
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
    await orUndefined(this.#save("/api/tasks/", id, fields, replies.withId));
  }

  /** In any project. */
  async taskExists(id: number): Promise<boolean> {
    const reply = await orUndefined(this.#get(`/api/tasks/${id}/annotations/`, z.unknown()));
    return reply !== undefined;
  }

  /** Without their annotations. */
  async tasksWithIds(project: number, ids: readonly number[]): Promise<replies.RemoteTask[]> {
    const tasks: replies.RemoteTask[] = [];
    if (ids.length === 0) return tasks;
    const selectedItems = { all: false, included: ids };
    const include = "id,data,is_labeled,updated_at";
    for await (const page of this.#taskPages(project, [], { selectedItems }, { include })) {
      tasks.push(...page);
    }
    return tasks;
  }

  /** Pages of tasks with their annotations, skips included. */
  tasksWhere(project: number, filters: readonly TaskFilter[]): AsyncIterable<replies.RemoteTask[]> {
    return this.#taskPages(project, filters, {}, { fields: "all" });
  }

  /** Pages by id, since page numbers would pass over a task whenever another is deleted. */
  async *#taskPages(
    project: number,
    filters: readonly TaskFilter[],
    query: Fields,
    params: Record<string, string>,
  ): AsyncIterable<replies.RemoteTask[]> {
    const schema = z.object({ tasks: z.array(replies.task), total: z.number() });
    for (let after = 0; ; ) {
      const next: TaskFilter = { field: "id", operator: "greater", type: "Number", value: after };
      const items = [...filters, next].map(({ field, ...condition }) => ({
        filter: `filter:tasks:${field}`,
        ...condition,
      }));
      const ordered = { ...query, filters: { conjunction: "and", items }, ordering: ["tasks:id"] };
      const { tasks, total } = await this.#inProject(
        project,
        this.#get("/api/tasks/", schema, {
          ...params,
          project,
          page_size: PAGE_SIZE,
          resolve_uri: false,
          query: JSON.stringify(ordered),
        }),
      );
      yield tasks;
      const last = tasks.at(-1);
      if (!last || tasks.length >= total) return;
      after = last.id;
    }
  }

  async #inProject<Reply>(project: number, request: Promise<Reply>): Promise<Reply> {
    const reply = await orUndefined(request);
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

async function orUndefined<Reply>(request: Promise<Reply>): Promise<Reply | undefined> {
  try {
    return await request;
  } catch (error) {
    if (isNotFound(error)) return undefined;
    throw error;
  }
}
