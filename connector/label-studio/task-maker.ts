import { setTimeout as sleep } from "node:timers/promises";
import type { LabelStudioClient } from "./client.ts";
import { importUnfinished } from "./imports.ts";
import type { Link } from "./link.ts";
import { KEY_FIELD, type RemoteTask } from "./replies.ts";

/**
 * A withdrawn task is hidden, not deleted: deleting would fail the submit of someone who has it
 * open. An overlap of 0 keeps it hidden when Label Studio works out `is_labeled` again.
 */
export const HIDDEN = { is_labeled: true, overlap: 0 };
const OFFERED = { is_labeled: false, overlap: 1 };

/**
 * Up to this many skips are added one by one. An import adds any number at once, but if it meets a
 * locked SQLite database it takes seconds, loses them, and shows the task until they are put back.
 */
const MOST_SINGLE_SKIPS = 4;
/**
 * Even at its best, an import shows the task for a moment before its skips. A referee's tasks are
 * few, and idle labelers are looking for one just then, so they are worth the slower way.
 */
const MOST_SINGLE_SKIPS_IF_RESERVED = 30;
/** For an import in the background whose status cannot be read. */
const BACKGROUND_IMPORT_CHECKS = 60;

type Data = Record<string, unknown>;

/**
 * Resolves to the task's id. Community edition cannot assign a task, but it never gives someone one
 * that they skipped. So a task stays hidden until it has a skip by each of the `avoided` user ids.
 */
export async function makeTask(
  client: LabelStudioClient,
  link: Link,
  key: string,
  shown: Data,
  avoided: readonly number[],
  { isReserved }: { isReserved: boolean },
): Promise<number> {
  const data = { ...shown, [KEY_FIELD]: key };
  const most = isReserved ? MOST_SINGLE_SKIPS_IF_RESERVED : MOST_SINGLE_SKIPS;
  if (avoided.length > most) return importTask(client, link, key, data, avoided);
  // Hidden even with nobody to avoid: Label Studio replays a request that met a locked database, and
  // whoever answered one of two such tasks would be given the other.
  const id = await client.createTask(link.state.projectId, { data, ...HIDDEN });
  return completeTask(client, link, { id, ...HIDDEN, annotations: [] }, avoided);
}

/** Does whatever is still to do for a task that exists. */
export async function completeTask(
  client: LabelStudioClient,
  link: Link,
  { id, is_labeled: hidden, annotations }: Pick<RemoteTask, "id" | "is_labeled" | "annotations">,
  avoided: readonly number[],
): Promise<number> {
  if (id > link.state.highestTaskId) await link.update({ highestTaskId: id });
  if (annotations.some((annotation) => !annotation.was_cancelled)) return id;
  for (const user of avoided) {
    const hasSkipped = annotations.some((annotation) => annotation.completed_by === user);
    if (!hasSkipped) await client.annotate(id, skipBy(user));
  }
  if (hidden) await client.updateTask(id, OFFERED);
  return id;
}

async function importTask(
  client: LabelStudioClient,
  link: Link,
  key: string,
  data: Data,
  avoided: readonly number[],
): Promise<number> {
  // On SQLite an import takes the highest id plus one. If that were a deleted task's, someone who
  // still has that task open would submit to this one. Plain creation never reuses an id.
  const { highestTaskId, projectId } = link.state;
  if (highestTaskId > 0 && !(await client.taskExists(highestTaskId))) {
    const spacer = { ...data, [KEY_FIELD]: `before-${key}` };
    await client.createTask(projectId, { data: spacer, ...HIDDEN });
  }
  await client.importTask(projectId, { data, annotations: avoided.map(skipBy) });
  for (let check = 0; check < BACKGROUND_IMPORT_CHECKS; check++) {
    const [task] = await client.tasksWithKey(projectId, key);
    if (task) return completeTask(client, link, task, avoided);
    await sleep(500);
  }
  throw importUnfinished(client.url);
}

function skipBy(user: number): Data {
  return { completed_by: user, was_cancelled: true, ground_truth: false, result: [] };
}
