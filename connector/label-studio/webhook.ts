import { z } from "zod";
import type { Notify } from "../errors.ts";
import {
  QueueUnavailableError,
  type TaskReport,
  WEBHOOK_SECRET_HEADER,
} from "../queue/task-queue.ts";
import type { LabelStudioClient } from "./client.ts";
import type { Cursor } from "./cursor.ts";
import { RefusedError, unlessForbidden } from "./errors.ts";
import type { Labelers } from "./labelers.ts";
import type { Link } from "./link.ts";
import * as replies from "./replies.ts";

/** Not TASKS_CREATED: it would make our own requests wait for us. */
const ACTIONS = [
  "ANNOTATION_CREATED",
  "ANNOTATION_UPDATED",
  "ANNOTATIONS_CREATED",
  "ANNOTATIONS_DELETED",
  "TASKS_DELETED",
];

const NEEDS_PERMISSION =
  "Have an owner let the token's account manage webhooks, or silence this with --no-webhook.";
const NEEDS_PUBLIC_ADDRESS =
  "Label Studio calls private addresses only when started with SSRF_PROTECTION_ENABLED=false. Or give --webhook-url a public one, or silence this with --no-webhook.";
const NEEDS_HOST =
  "Give --webhook-url an IP address, or a host name with a dot that Label Studio can look up.";

const annotationEvent = z.object({
  action: z.enum(["ANNOTATION_CREATED", "ANNOTATION_UPDATED"]),
  annotation: replies.annotation,
  task: replies.task.pick({ id: true, data: true }).extend({ overlap: z.number().optional() }),
});

/** Resolves to whether Label Studio took it. Polling carries the audit either way. */
export async function registerWebhook(
  client: LabelStudioClient,
  link: Link,
  url: string | undefined,
  notify: Notify,
): Promise<boolean> {
  const { projectId, webhookSecret } = link.state;
  const hooks = await client.webhooks(projectId);
  const earlier = hooks?.find((hook) => hook.url.includes(link.auditId));
  const removeEarlier = async (): Promise<void> => {
    if (earlier) await unlessForbidden(client.deleteWebhook(earlier.id));
  };
  if (url === undefined) {
    await removeEarlier();
    return false;
  }
  const refused = (remedy: string): false => {
    notify({
      code: "webhook-refused",
      message: `Label Studio refuses a webhook to ${new URL(url).origin}, so answers are fetched every second instead. The audit works, but labelers may have to wait for a next task.`,
      remedy,
    });
    return false;
  };
  if (!hooks) return refused(NEEDS_PERMISSION);
  try {
    await client.saveWebhook(earlier?.id, {
      project: projectId,
      url,
      actions: ACTIONS,
      send_for_all_actions: false,
      send_payload: true,
      headers: { [WEBHOOK_SECRET_HEADER]: webhookSecret },
      is_active: true,
    });
    return true;
  } catch (error) {
    // A host name that Label Studio cannot look up comes back as error 500.
    if (error instanceof QueueUnavailableError) await client.whoAmI();
    else if (!(error instanceof RefusedError)) throw error;
    await removeEarlier();
    const isForbidden = error instanceof RefusedError && error.status === 403;
    if (!isForbidden) return refused(NEEDS_HOST);
    return refused(/permission/i.test(error.reason) ? NEEDS_PERMISSION : NEEDS_PUBLIC_ADDRESS);
  }
}

/** Deletions name no task and bulk events are rare, so for those a poll finds out what changed. */
export async function readWebhook(
  body: unknown,
  cursor: Cursor,
  labelers: Labelers,
): Promise<TaskReport[] | "poll"> {
  const event = annotationEvent.safeParse(body);
  if (!event.success) return "poll";
  const { task, annotation } = event.data;
  const key = task.data[replies.KEY_FIELD];
  if (key === undefined) return [];
  const ref = String(task.id);
  // We are adding this skip to a hidden task, and waiting for the reply. Polling tells if not.
  if (annotation.was_cancelled && task.overlap === 0) return [{ key, ref, annotations: [] }];
  // A late webhook may tell of an annotation that is deleted by now, so polling must look again.
  await cursor.holdBefore(Date.parse(annotation.updated_at));
  return [{ key, ref, annotations: [await labelers.report(annotation)] }];
}
