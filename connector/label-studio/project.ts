import { randomBytes } from "node:crypto";
import { buildInstructions, buildLabelConfig } from "../../label-config/index.ts";
import type { Audit } from "../audits/audit.ts";
import { UserError } from "../errors.ts";
import type { AuditStore } from "../store/audit-store.ts";
import type { LabelStudioClient } from "./client.ts";
import { projectMissing } from "./errors.ts";
import { Link, type LinkState, loadLinkState } from "./link.ts";
import type { Project } from "./replies.ts";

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
  audit: Audit,
  store: AuditStore,
  replaceMissing: boolean,
): Promise<Link> {
  const settings = {
    ...QUEUE_SETTINGS,
    label_config: buildLabelConfig(),
    expert_instruction: buildInstructions(audit),
  };
  const known = await loadLinkState(store);
  if (known) {
    if ((await client.project(known.projectId))?.created_at === known.projectCreatedAt) {
      await client.saveProject(known.projectId, settings);
      const link = new Link(store, known);
      await link.update({ url: client.url });
      return link;
    }
    if (!replaceMissing) throw lostProject(audit, known, client.url);
  }

  const project = await findOrCreate(client, audit, store.id, settings);
  const link = new Link(store, {
    url: client.url,
    projectId: project.id,
    projectCreatedAt: project.created_at,
    webhookSecret: randomBytes(32).toString("base64url"),
    cursor: 0,
    highestTaskId: 0,
    labelers: {},
  });
  await link.update({});
  return link;
}

/** A crash may have come between creating the project and storing its number. */
async function findOrCreate(
  client: LabelStudioClient,
  audit: Audit,
  auditId: string,
  settings: Record<string, unknown>,
): Promise<Project> {
  const title = [...`Coverage: ${audit.name}`].slice(0, MAX_TITLE_LENGTH).join("").trim();
  const candidates = await client.projectsTitled(title);
  const earlier = candidates.find(({ description }) => description?.includes(auditId));
  const description = `Tasks are added here as the audit needs them. Audit ${auditId}.`;
  return client.saveProject(earlier?.id, { ...settings, title, description });
}

function lostProject({ name }: Audit, known: LinkState, url: string): UserError {
  if (known.url === url) return projectMissing(known.projectId, url);
  return new UserError(
    "other-label-studio",
    `The audit "${name}" was started in Label Studio at ${known.url}, and its project is not in the one at ${url}.`,
    "Set LABEL_STUDIO_URL back, or add --new-project to go on here from the answers so far. For a separate audit, change its name.",
  );
}
