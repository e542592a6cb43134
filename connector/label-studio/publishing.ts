import { type Notice, type Notify, UserError } from "../errors.ts";
import { didYouMean, quote } from "../phrases.ts";
import type { LabelStudioClient } from "./client.ts";
import { WORKSPACE_VARIABLE } from "./credentials.ts";
import { RefusedError } from "./errors.ts";
import type { LinkState } from "./link.ts";
import type { Project } from "./replies.ts";

/** Saves a project where labelers can find it. Only Enterprise hides one that is unpublished. */
export async function savePublished(
  client: LabelStudioClient,
  id: number | undefined,
  fields: Record<string, unknown>,
  notify: Notify,
): Promise<Project> {
  const project = await client.saveProject(id, { ...fields, workspace: await workspaceId(client) });
  if (project.is_published) return project;
  try {
    // On its own, so that a refusal leaves a project that can be published by hand.
    await client.saveProject(project.id, { is_published: true });
  } catch (error) {
    if (!(error instanceof RefusedError)) throw error;
    notify({
      code: "project-unpublished",
      message: `Annotators cannot open project ${project.id}, since Label Studio would not publish it: ${error.reason}`,
      remedy: `Move it out of the Personal Sandbox, by hand or with ${WORKSPACE_VARIABLE}, and click Publish on its dashboard.`,
    });
  }
  return project;
}

/** Who may open a project is for the team to decide, so the connector adds no members. */
export async function membersNotice(
  client: LabelStudioClient,
  { projectId, pictures }: LinkState,
): Promise<Notice | undefined> {
  if (!(await hasWorkspaces(client))) return undefined;
  const projects = pictures
    ? `project ${projectId}, and of project ${pictures.projectId} for its pictures`
    : `project ${projectId}`;
  return {
    code: "project-members",
    message: `In this edition of Label Studio, labelers and referees must be members of ${projects}.`,
    remedy: client.workspace
      ? `Add them to the workspace ${quote(client.workspace)}, or under the project's Members.`
      : `Name a workspace that they belong to in ${WORKSPACE_VARIABLE}: nobody else sees a project in your Personal Sandbox. Or move it by hand, and add them under its Members.`,
  };
}

async function hasWorkspaces(client: LabelStudioClient): Promise<boolean> {
  const version = await client.version().catch((error: unknown) => {
    // A proxy may keep this page from outsiders.
    if (!(error instanceof UserError)) throw error;
  });
  return version !== undefined && version.edition !== "Community";
}

async function workspaceId(client: LabelStudioClient): Promise<number | undefined> {
  const { workspace, url } = client;
  if (workspace === undefined) return undefined;
  if (/^\d+$/.test(workspace)) return Number(workspace);
  if ((await client.version())?.edition === "Community") {
    throw badWorkspace(`Label Studio Community at ${url} has no workspaces`, "Unset it.");
  }
  const all = (await client.workspaces()).filter((each) => !each.is_archived);
  const named = all.filter(({ title }) => title.trim().toLowerCase() === workspace.toLowerCase());
  if (named.length === 1) return named[0]?.id;
  if (named.length > 1) {
    const ids = named.map(({ id }) => id).join(" or ");
    throw badWorkspace("several workspaces have that name", `Give the number instead: ${ids}.`);
  }
  const titles = all.map(({ title }) => title);
  throw badWorkspace(
    `this token sees no workspace ${quote(workspace)}`,
    `${didYouMean(workspace, titles)}Give the name or number of one that the token's account belongs to.`,
  );
}

function badWorkspace(problem: string, remedy: string): UserError {
  return new UserError("bad-workspace", `${WORKSPACE_VARIABLE} is set, but ${problem}.`, remedy);
}
