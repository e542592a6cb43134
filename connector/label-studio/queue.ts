import { setTimeout as sleep } from "node:timers/promises";
import type {
  TaskHandle,
  TaskOffer,
  TaskQueue,
  TaskReport,
  WebhookReader,
} from "../audits/task-queue.ts";
import type { LabelStudioClient } from "./client.ts";
import { Cursor } from "./cursor.ts";
import { Doubles } from "./doubles.ts";
import { unreachable } from "./errors.ts";
import { Labelers } from "./labelers.ts";
import type { Link } from "./link.ts";
import type { PictureStore } from "./picture-store.ts";
import { KEY_FIELD, type RemoteTask } from "./replies.ts";
import type { TaskFilter } from "./task-pages.ts";
import { readWebhook } from "./webhook.ts";

/**
 * A withdrawn task is hidden, not deleted: deleting would fail the submit of someone who has it
 * open. An overlap of 0 keeps it hidden when Label Studio works out `is_labeled` again.
 */
const HIDDEN = { is_labeled: true, overlap: 0 };

const BACKGROUND_IMPORT_CHECKS = 60;

export interface QueueOptions {
  readonly hasWebhook: boolean;
  /** Left out: the connector serves the pictures. */
  readonly pictures?: PictureStore;
}

/** One Label Studio project as a task queue. */
export class LabelStudioQueue implements TaskQueue {
  readonly labelingUrl: string;
  readonly webhook: WebhookReader | undefined;
  readonly #client: LabelStudioClient;
  readonly #link: Link;
  readonly #labelers: Labelers;
  readonly #cursor: Cursor;
  readonly #doubles: Doubles;
  readonly #pictures: PictureStore | undefined;
  readonly #project: number;

  constructor(client: LabelStudioClient, link: Link, { hasWebhook, pictures }: QueueOptions) {
    this.#pictures = pictures;
    this.#doubles = new Doubles(link);
    this.#client = client;
    this.#link = link;
    this.#labelers = new Labelers(client, link);
    this.#cursor = new Cursor(link);
    this.#project = link.state.projectId;
    this.labelingUrl = `${client.url}/projects/${this.#project}/data?labeling=1`;
    this.webhook = hasWebhook
      ? {
          secret: link.state.webhookSecret,
          read: (body) => readWebhook(body, this.#cursor, this.#labelers),
        }
      : undefined;
  }

  taskUrl(ref: string): string {
    return `${this.#client.url}/projects/${this.#project}/data?task=${ref}`;
  }

  async offer(task: TaskOffer, again: boolean): Promise<string> {
    const [earlier] = again ? await this.#withKey(task.key) : [];
    const id = earlier ? await this.#resume(earlier) : await this.#create(task);
    if (id > this.#link.state.highestTaskId) await this.#link.update({ highestTaskId: id });
    await this.#doubles.see(task.key, id);
    return String(id);
  }

  async withdraw({ key, ref }: TaskHandle): Promise<void> {
    const tasks =
      ref === null || this.#doubles.has(key)
        ? await this.#withKey(key)
        : await this.#client.tasksWithIds(this.#project, [Number(ref)]);
    for (const task of tasks) {
      if (task.data[KEY_FIELD] === key && !task.is_labeled) {
        await this.#client.updateTask(task.id, HIDDEN);
      }
    }
  }

  async poll(
    open: readonly TaskHandle[],
    deliver: (reports: readonly TaskReport[]) => Promise<void>,
  ): Promise<string[]> {
    // First, so that whatever answer took a task out of the queue is among the changes below.
    const ids = open.map(({ ref }) => Number(ref));
    const remaining = await this.#client.tasksWithIds(this.#project, ids);
    const offered = new Set<string | undefined>();
    for (const { id, data, is_labeled: hidden } of remaining) {
      if (hidden || !open.some(({ key }) => key === data[KEY_FIELD])) continue;
      if (this.#pictures?.hasLost(data)) await this.#client.updateTask(id, HIDDEN);
      else offered.add(data[KEY_FIELD]);
    }

    const takenAt = Date.now();
    let newest = 0;
    const changed: TaskFilter = {
      field: "updated_at",
      operator: "greater",
      type: "Datetime",
      value: this.#cursor.begin().toISOString(),
    };
    for await (const page of this.#client.tasksWhere(this.#project, [changed])) {
      for (const { id, data } of page) await this.#doubles.see(data[KEY_FIELD], id);
      await deliver(await this.#reports(page, takenAt));
      await this.#hideDoubles(page, open);
      newest = Math.max(newest, ...page.map((task) => Date.parse(task.updated_at)));
    }

    // A task on an early page may have changed again while the later pages were read.
    await this.#cursor.advance(newest - (Date.now() - takenAt));
    return open.map(({ key }) => key).filter((key) => !offered.has(key));
  }

  /**
   * Community edition cannot assign tasks, but it never gives someone a task that they skipped. So
   * a task that avoids people is imported with a skip by each. Such a task arrives hidden.
   */
  async #create(task: TaskOffer): Promise<number> {
    const { key, avoid } = task;
    const shown = this.#pictures
      ? task.dataFor(await this.#pictures.add(key, await task.picture()))
      : task.data;
    const data = { ...shown, [KEY_FIELD]: key };
    const avoided = await this.#labelers.idsOf(avoid);
    if (avoided.length === 0) return this.#client.createTask(this.#project, { data });

    // On SQLite an import takes the highest id plus one. If that were a deleted task's, someone who
    // still has that task open would submit to this one. Plain creation never reuses an id.
    const { highestTaskId } = this.#link.state;
    if (highestTaskId > 0 && !(await this.#client.taskExists(highestTaskId))) {
      const spacer = { ...shown, [KEY_FIELD]: `before-${key}` };
      await this.#client.createTask(this.#project, { data: spacer, ...HIDDEN });
    }
    const annotations = avoided.map((user) => ({
      completed_by: user,
      was_cancelled: true,
      ground_truth: false,
      result: [],
    }));
    const imported = await this.#client.importTask(this.#project, { data, annotations });
    const id = imported ?? (await this.#awaitImport(key));
    await this.#client.updateTask(id, { is_labeled: false });
    return id;
  }

  async #resume({ id, is_labeled: hidden, annotations }: RemoteTask): Promise<number> {
    if (hidden && annotations.every((annotation) => annotation.was_cancelled)) {
      await this.#client.updateTask(id, { is_labeled: false });
    }
    return id;
  }

  async #awaitImport(key: string): Promise<number> {
    for (let check = 0; check < BACKGROUND_IMPORT_CHECKS; check++) {
      const [task] = await this.#withKey(key);
      if (task) return task.id;
      await sleep(500);
    }
    throw unreachable(this.#client.url, "an import has not finished");
  }

  async #hideDoubles(tasks: readonly RemoteTask[], open: readonly TaskHandle[]): Promise<void> {
    for (const { id, data, is_labeled: hidden } of tasks) {
      const original = open.find(({ key }) => key === data[KEY_FIELD]);
      if (original && original.ref !== String(id) && !hidden) {
        await this.#client.updateTask(id, HIDDEN);
      }
    }
  }

  async #withKey(key: string): Promise<RemoteTask[]> {
    const field = `data.${KEY_FIELD}`;
    const filter: TaskFilter = { field, operator: "equal", type: "String", value: key };
    const found: RemoteTask[] = [];
    for await (const page of this.#client.tasksWhere(this.#project, [filter])) {
      found.push(...page.filter((task) => task.data[KEY_FIELD] === key));
    }
    return found;
  }

  async #reports(tasks: readonly RemoteTask[], takenAt: number): Promise<TaskReport[]> {
    const reports: TaskReport[] = [];
    for (const task of tasks) {
      const key = task.data[KEY_FIELD];
      if (key === undefined) continue;
      // A report says that any other annotation was deleted, so it must speak for every double.
      const same = this.#doubles.has(key) ? await this.#withKey(key) : [task];
      const annotations = [];
      for (const each of same.flatMap((one) => one.annotations)) {
        annotations.push(await this.#labelers.report(each));
      }
      const snapshot = { takenAt, offered: same.some((one) => !one.is_labeled) };
      reports.push({ key, ref: String(task.id), annotations, snapshot });
    }
    return reports;
  }
}
