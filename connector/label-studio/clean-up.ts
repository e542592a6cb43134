import { UserError } from "../errors.ts";
import { LabelStudioClient } from "./client.ts";
import { Connection } from "./connection.ts";
import type { Credentials } from "./credentials.ts";
import { type LinkStore, loadLinkState } from "./link.ts";
import { PICTURE_FILE } from "./picture-store.ts";
import { isStillThere } from "./project.ts";
import { KEY_FIELD, type RemoteTask } from "./replies.ts";

/** What an audit has made in one project. */
export interface Footprint {
  readonly project: number;
  readonly tasks: readonly number[];
  /** Those on its tasks, by the task's key. */
  readonly answers: readonly { readonly key: string; readonly updatedAt: string }[];
  readonly pictures: readonly number[];
  readonly webhooks: readonly number[];
  /** Someone has added tasks, files or webhooks of their own, so the project stays with those. */
  readonly isShared: boolean;
}

/** Removes what an audit made in Label Studio, and says what that was. Safe to repeat. */
export async function cleanUpLabelStudio(
  credentials: Credentials,
  store: LinkStore,
): Promise<Footprint[]> {
  const client = new LabelStudioClient(new Connection(credentials));
  const footprints = await findFootprints(credentials, store);
  for (const { project, tasks, pictures, webhooks, isShared } of footprints) {
    if (isShared) {
      for (const id of webhooks) await client.deleteWebhook(id);
      for (const id of tasks) await client.deleteTask(id);
      for (const id of pictures) await client.deleteUpload(id);
    } else {
      await client.deleteProject(project);
    }
  }
  if (await loadLinkState(store)) await store.setQueueState(null);
  return footprints;
}

export async function findFootprints(
  credentials: Credentials,
  store: LinkStore,
): Promise<Footprint[]> {
  const known = await loadLinkState(store);
  if (!known) return [];
  const client = new LabelStudioClient(new Connection(credentials));
  await client.whoAmI();
  const footprints: Footprint[] = [];
  for (const project of [known, known.pictures]) {
    if (project && (await isStillThere(client, project))) {
      footprints.push(await footprintIn(client, project.projectId, store.id));
    }
  }
  if (footprints.length > 0 || known.url === client.url) return footprints;
  throw new UserError(
    "other-label-studio",
    `This audit's project is in Label Studio at ${known.url}, not in the one at ${client.url}.`,
    "Set LABEL_STUDIO_URL and LABEL_STUDIO_API_KEY to that one.",
  );
}

async function footprintIn(
  client: LabelStudioClient,
  project: number,
  auditId: string,
): Promise<Footprint> {
  let isShared = false;
  const ours = <Item extends { id: number }>(
    items: readonly Item[],
    isOurs: (item: Item) => boolean,
  ): number[] => {
    isShared ||= !items.every(isOurs);
    return items.filter(isOurs).map(({ id }) => id);
  };
  const all: RemoteTask[] = [];
  for await (const page of client.tasksWhere(project, [])) all.push(...page);
  const tasks = ours(all, ({ data }) => data[KEY_FIELD] !== undefined);
  const answers = all.flatMap(({ data: { [KEY_FIELD]: key }, annotations }) =>
    annotations.flatMap(({ was_cancelled: isSkip, updated_at: updatedAt }) =>
      key === undefined || isSkip ? [] : { key, updatedAt },
    ),
  );
  const pictures = ours(await client.uploads(project), ({ file }) => PICTURE_FILE.test(file));
  const webhooks = ours((await client.webhooks(project)) ?? [], ({ url }) => url.includes(auditId));
  return { project, tasks, answers, pictures, webhooks, isShared };
}
