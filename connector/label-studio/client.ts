import { z } from "zod";
import type { ApiRequest, Connection } from "./connection.ts";
import { notLabelStudio, projectMissing, unlessForbidden, unlessMissing } from "./errors.ts";
import { runImport } from "./imports.ts";
import * as replies from "./replies.ts";
import { type TaskFilter, type TaskQuery, taskPages } from "./task-pages.ts";

type Fields = Record<string, unknown>;
type Params = ApiRequest["params"];

/** The calls of Label Studio's API that the connector makes. */
export class LabelStudioClient {
  readonly url: string;
  readonly publicUrl: string;
  readonly workspace: string | undefined;
  readonly #connection: Connection;

  constructor(connection: Connection) {
    this.url = connection.url;
    this.publicUrl = connection.publicUrl;
    this.workspace = connection.workspace;
    this.#connection = connection;
  }

  /** Proves the address and the token. Resolves to the account's email. */
  async whoAmI(): Promise<string> {
    const me = await unlessMissing(this.#get("/api/current-user/whoami", replies.user));
    if (!me) throw notLabelStudio(this.url, "it has no such API");
    return me.email;
  }

  async version(): Promise<z.infer<typeof replies.version> | undefined> {
    return unlessMissing(this.#get("/api/version/", replies.version));
  }

  users(): Promise<z.infer<typeof replies.user>[]> {
    return this.#get("/api/users/", z.array(replies.user));
  }

  workspaces(): Promise<z.infer<typeof replies.workspace>[]> {
    return this.#get("/api/workspaces/", z.array(replies.workspace));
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

  /** With its tasks, annotations and webhooks. Does nothing if it is gone. */
  deleteProject(id: number): Promise<void> {
    return this.#delete(`/api/projects/${id}/`);
  }

  /** Undefined if this account may not manage them. */
  webhooks(project: number): Promise<z.infer<typeof replies.webhook>[] | undefined> {
    return unlessForbidden(this.#get("/api/webhooks/", z.array(replies.webhook), { project }));
  }

  async saveWebhook(id: number | undefined, fields: Fields): Promise<void> {
    await this.#save("/api/webhooks/", id, fields, replies.webhook);
  }

  deleteWebhook(id: number): Promise<void> {
    return this.#delete(`/api/webhooks/${id}/`);
  }

  async createTask(project: number, fields: Fields): Promise<number> {
    const created = await unlessMissing(
      this.#save("/api/tasks/", undefined, { ...fields, project }, replies.withId),
    );
    if (!created) throw projectMissing(project, this.url);
    return created.id;
  }

  async importTask(project: number, task: Fields): Promise<void> {
    await runImport(this.#connection, project, { data: [task] });
  }

  /** Does nothing if the task is gone. */
  async updateTask(id: number, fields: Fields): Promise<void> {
    await unlessMissing(this.#save("/api/tasks/", id, fields, replies.withId));
  }

  deleteTask(id: number): Promise<void> {
    return this.#delete(`/api/tasks/${id}/`);
  }

  /** The id of what the labeling stream would show this token's account, and now holds for it. */
  async nextTask(project: number): Promise<number | undefined> {
    return (await unlessMissing(this.#get(`/api/projects/${project}/next/`, replies.withId)))?.id;
  }

  async annotate(task: number, fields: Fields): Promise<void> {
    await this.#save(`/api/tasks/${task}/annotations/`, undefined, fields, replies.withId);
  }

  /** Stores a file without making a task of it. */
  async upload(project: number, name: string, file: Blob): Promise<replies.Upload> {
    const data = new FormData();
    data.set("file", file, name);
    const params = { commit_to_project: false };
    const ids = await runImport(this.#connection, project, { params, data });
    const uploads = await this.uploads(project, ids);
    const upload = uploads.find((each) => each.file.endsWith(name));
    if (!upload) throw notLabelStudio(this.url, "an upload is not among the project's files");
    return upload;
  }

  /** Those of this token's account. */
  uploads(project: number, ids?: readonly number[]): Promise<replies.Upload[]> {
    const params: Params = ids ? { ids: JSON.stringify(ids) } : { all: true };
    return this.#get(`/api/projects/${project}/file-uploads`, z.array(replies.upload), params);
  }

  deleteUpload(id: number): Promise<void> {
    return this.#delete(`/api/import/file-upload/${id}`);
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
    const fields = ["data", "is_labeled", "annotations", ...Object.keys(replies.annotation.shape)];
    return this.#taskPages({ project, filters, fields });
  }

  /** More than one only if Label Studio doubled it. */
  async tasksWithKey(project: number, key: string): Promise<replies.RemoteTask[]> {
    const field = `data.${replies.KEY_FIELD}`;
    const filter: TaskFilter = { field, operator: "equal", type: "String", value: key };
    const found: replies.RemoteTask[] = [];
    for await (const page of this.tasksWhere(project, [filter])) {
      found.push(...page.filter((task) => task.data[replies.KEY_FIELD] === key));
    }
    return found;
  }

  #taskPages(query: TaskQuery): AsyncIterable<replies.RemoteTask[]> {
    return taskPages(this.#connection, query, replies.task, () =>
      projectMissing(query.project, this.url),
    );
  }

  #get<Reply>(path: string, schema: z.ZodType<Reply>, params?: Params): Promise<Reply> {
    return this.#connection.request({ method: "GET", path, params }, schema);
  }

  async #delete(path: string): Promise<void> {
    await unlessMissing(this.#connection.request({ method: "DELETE", path }, z.unknown()));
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
