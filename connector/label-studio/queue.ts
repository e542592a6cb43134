import { steadyNow } from "../clock.ts";
import type { Notice } from "../errors.ts";
import type {
  TaskHandle,
  TaskOffer,
  TaskQueue,
  TaskReport,
  WebhookReader,
} from "../queue/task-queue.ts";
import type { LabelStudioClient } from "./client.ts";
import { Cursor } from "./cursor.ts";
import { Doubles } from "./doubles.ts";
import { Labelers } from "./labelers.ts";
import type { Link } from "./link.ts";
import type { PictureStore } from "./picture-store.ts";
import { KEY_FIELD, type RemoteTask } from "./replies.ts";
import { completeTask, HIDDEN, makeTask } from "./task-maker.ts";
import type { TaskFilter } from "./task-pages.ts";
import { unknownReferees } from "./unknown-referees.ts";
import { readWebhook } from "./webhook.ts";

export interface QueueOptions {
  readonly hasWebhook: boolean;
  /** Left out: the connector serves the pictures. */
  readonly pictures?: PictureStore;
  readonly referees?: readonly string[] | undefined;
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
  readonly #referees: readonly string[];
  readonly #project: number;
  readonly #page: string;

  constructor(client: LabelStudioClient, link: Link, options: QueueOptions) {
    const { hasWebhook, pictures, referees = [] } = options;
    this.#referees = referees;
    this.#pictures = pictures;
    this.#doubles = new Doubles(link);
    this.#client = client;
    this.#link = link;
    this.#labelers = new Labelers(client, link);
    this.#cursor = new Cursor(link);
    this.#project = link.state.projectId;
    this.#page = `${client.publicUrl}/projects/${this.#project}/data`;
    this.labelingUrl = `${this.#page}?labeling=1`;
    this.webhook = hasWebhook
      ? {
          secret: link.state.webhookSecret,
          read: (body) => readWebhook(body, this.#cursor, this.#labelers),
        }
      : undefined;
  }

  /** Looks for the referees' accounts. Later offers look again for any that is missing. */
  async findReferees(): Promise<void> {
    if (this.#referees.length > 0) await this.#labelers.listAccounts();
  }

  trouble(): Notice[] {
    return unknownReferees(this.#referees, this.#labelers.emails);
  }

  taskUrl(ref: string): string {
    return `${this.#page}?task=${ref}`;
  }

  async offer(task: TaskOffer, again: boolean): Promise<string> {
    const [earlier] = again ? await this.#withKey(task.key) : [];
    const avoided = await (task.onlyFor
      ? this.#labelers.idsBut(task.onlyFor)
      : this.#labelers.idsOf(task.avoid));
    const id = earlier
      ? await completeTask(this.#client, this.#link, earlier, avoided)
      : await makeTask(this.#client, this.#link, task.key, await this.#dataOf(task), avoided, {
          isReserved: task.onlyFor !== undefined,
        });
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
    for (const { id, data, is_labeled: hidden, updated_at: changedAt } of remaining) {
      // Otherwise its answer would be missed after Label Studio's clock was set back.
      if (hidden) await this.#cursor.holdBefore(Date.parse(changedAt));
      if (hidden || !open.some(({ key }) => key === data[KEY_FIELD])) continue;
      if (this.#pictures?.hasLost(data)) await this.#client.updateTask(id, HIDDEN);
      else offered.add(data[KEY_FIELD]);
    }

    const takenAt = steadyNow();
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
    await this.#cursor.advance(newest - (steadyNow() - takenAt));
    return open.map(({ key }) => key).filter((key) => !offered.has(key));
  }

  async #dataOf(task: TaskOffer): Promise<Record<string, unknown>> {
    if (!this.#pictures) return task.data;
    return task.dataFor(await this.#pictures.add(task.key, await task.picture()));
  }

  async #hideDoubles(tasks: readonly RemoteTask[], open: readonly TaskHandle[]): Promise<void> {
    for (const { id, data, is_labeled: hidden } of tasks) {
      const original = open.find(({ key }) => key === data[KEY_FIELD]);
      if (original && original.ref !== String(id) && !hidden) {
        await this.#client.updateTask(id, HIDDEN);
      }
    }
  }

  #withKey(key: string): Promise<RemoteTask[]> {
    return this.#client.tasksWithKey(this.#project, key);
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
