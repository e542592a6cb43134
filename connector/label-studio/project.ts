import { randomBytes } from "node:crypto";
import { buildInstructions, buildLabelConfig } from "../../label-config/index.ts";
import { type Notify, UserError } from "../errors.ts";
import type { Audit } from "../model/audit.ts";
import type { LabelStudioClient } from "./client.ts";
import { projectMissing } from "./errors.ts";
import { Link, type LinkState, type LinkStore, loadLinkState } from "./link.ts";
import { savePublished } from "./publishing.ts";
import type { Project } from "./replies.ts";

export type ProjectAudit = Pick<Audit, "name" | "attributes" | "instructions">;

const MAX_TITLE_LENGTH = 50;

/** The loop counts on these: one answer closes a task, oldest first, and a skip passes it on. */
const QUEUE_SETTINGS = {
  maximum_annotations: 1,
  sampling: "Sequential sampling",
  skip_queue: "REQUEUE_FOR_OTHERS",
  show_skip_button: true,
  enable_empty_annotation: false,
  show_collab_predictions: false,
};

/** Finds the audit's project, or creates it, and brings its settings up to date. */
export async function setUpProject(
  client: LabelStudioClient,
  audit: ProjectAudit,
  store: LinkStore,
  replaceMissing: boolean,
  notify: Notify,
): Promise<Link> {
  const settings = {
    ...QUEUE_SETTINGS,
    label_config: buildLabelConfig(),
    expert_instruction: buildInstructions(audit),
  };
  const known = await loadLinkState(store);
  if (known) {
    if (await isStillThere(client, known)) {
      await savePublished(client, known.projectId, settings, notify);
      const link = new Link(store, known);
      await link.update({ url: client.url });
      return link;
    }
    if (!replaceMissing) throw lostProject(audit, known, client.url);
  }

  const description = `Tasks are added here as the audit needs them. Audit ${store.id}.`;
  const project = await findOrCreate(
    client,
    `Coverage: ${audit.name}`,
    description,
    settings,
    notify,
  );
  const link = new Link(store, {
    url: client.url,
    projectId: project.id,
    projectCreatedAt: project.created_at,
    webhookSecret: randomBytes(32).toString("base64url"),
    cursor: 0,
    highestTaskId: 0,
    labelers: {},
    doubled: [],
    pictures: known?.pictures,
  });
  await link.update({});
  return link;
}

/** False also for a project with the same number in another Label Studio. */
export async function isStillThere(
  client: LabelStudioClient,
  { projectId, projectCreatedAt }: Pick<LinkState, "projectId" | "projectCreatedAt">,
): Promise<boolean> {
  return (await client.project(projectId))?.created_at === projectCreatedAt;
}

/**
 * A crash may have come between creating a project and storing its number. The description names
 * the audit's id, by which that project is found again.
 */
export async function findOrCreate(
  client: LabelStudioClient,
  fullTitle: string,
  description: string,
  settings: Record<string, unknown>,
  notify: Notify,
): Promise<Project> {
  const title = [...fullTitle].slice(0, MAX_TITLE_LENGTH).join("").trim();
  const candidates = await client.projectsTitled(title);
  const earlier = candidates.find((project) => project.description === description);
  return savePublished(client, earlier?.id, { ...settings, title, description }, notify);
}

function lostProject({ name }: ProjectAudit, known: LinkState, url: string): UserError {
  if (known.url === url) return projectMissing(known.projectId, url);
  return new UserError(
    "other-label-studio",
    `The audit "${name}" was started in Label Studio at ${known.url}, and its project is not in the one at ${url}.`,
    "Set LABEL_STUDIO_URL back, or add --new-project to go on here from the answers so far. For a separate audit, change its name.",
  );
}
