import { type ConnectQueue, outlastOutage } from "../queue/task-queue.ts";
import { LabelStudioClient } from "./client.ts";
import { Connection } from "./connection.ts";
import type { Credentials } from "./credentials.ts";
import { loadLinkState } from "./link.ts";
import { PictureStore } from "./picture-store.ts";
import { setUpProject } from "./project.ts";
import { membersNotice } from "./publishing.ts";
import { LabelStudioQueue } from "./queue.ts";
import { registerWebhook } from "./webhook.ts";

export interface LabelStudioOptions extends Credentials {
  /** If the audit's project is not there, go on in a new one instead of stopping. */
  readonly newProject?: boolean;
}

/** Puts an audit's tasks in Label Studio. */
export function labelStudio(options: LabelStudioOptions): ConnectQueue {
  return async ({ audit, store, webhookUrl, notify, signal }) => {
    const client = new LabelStudioClient(new Connection(options, signal));
    const connect = async (): Promise<LabelStudioQueue> => {
      await client.whoAmI();
      const link = await setUpProject(client, audit, store, options.newProject ?? false, notify);
      const pictures =
        audit.grids === "label-studio"
          ? new PictureStore(client, link, audit.name, notify)
          : undefined;
      await pictures?.setUp();
      const members = await membersNotice(client, link.state);
      if (members) notify(members);
      const hasWebhook = await registerWebhook(client, link, webhookUrl, notify);
      const { referees } = audit.quality;
      const queue = new LabelStudioQueue(client, link, { hasWebhook, pictures, referees });
      await queue.findReferees();
      for (const notice of queue.trouble()) notify(notice);
      return queue;
    };
    // An address that has worked before is down; one that never has is probably mistyped.
    const hasWorked = (await loadLinkState(store))?.url === client.url;
    return hasWorked ? outlastOutage(connect, notify, signal) : connect();
  };
}
