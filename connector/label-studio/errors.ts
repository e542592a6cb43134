import { z } from "zod";
import { UserError } from "../errors.ts";
import { QueueUnavailableError } from "../queue/task-queue.ts";

const TOKEN_REMEDY =
  "Copy a token from Account & Settings in Label Studio into LABEL_STUDIO_API_KEY.";

const NETWORK_CAUSES: Readonly<Record<string, string>> = {
  ECONNREFUSED: "nothing is listening there",
  ECONNRESET: "the connection was cut",
  ECONNABORTED: "no reply in time",
  ERR_CANCELED: "no reply in time",
  ETIMEDOUT: "no reply in time",
  ENOTFOUND: "no such host",
  EAI_AGAIN: "the host name could not be looked up",
  EPROTO: "it does not speak HTTPS",
};

/** By request, what a 403 denies. Enterprise lets an owner take most of these from a role. */
const PERMISSIONS: readonly (readonly [RegExp, string])[] = [
  [/\/users\//, "list the organization's users, by which labelers are told apart"],
  [/\/workspaces\//, "list workspaces"],
  [/\/webhooks\//, "manage webhooks"],
  [/predictions/, "change predictions in the source project"],
  [/^DELETE \/api\/projects\//, "delete projects"],
  [/^DELETE /, "delete tasks and files"],
  [/^POST .*\/annotations\/$/, "skip a task in another's name, which keeps it from them"],
  [/^POST \/api\/projects\/$/, "create projects"],
  [/^GET /, "read this project"],
];

export const RATE_LIMITED = "label-studio-rate-limited";

const errorBody = z.object({
  detail: z.string().optional(),
  validation_errors: z.unknown().optional(),
});

/** Label Studio understood a request and turned it down. */
export class RefusedError extends UserError {
  readonly status: number;
  readonly reason: string;

  constructor(request: string, status: number, body: unknown) {
    const reason = reasonOf(body);
    super(
      "label-studio-refused",
      `Label Studio refused ${request} with status ${status}: ${reason}`,
      status === 403
        ? `The token's account may not ${PERMISSIONS.find(([kind]) => kind.test(request))?.[1] ?? "change this project or add tasks to it"}. Have an owner allow that, or use an administrator's token. Then run the same command.`
        : "Check that it is release 1.15 or later, and see its log. Run the same command to go on.",
    );
    this.status = status;
    this.reason = reason;
  }
}

/** Undefined in place of a 404. */
export function unlessMissing<Reply>(request: Promise<Reply>): Promise<Reply | undefined> {
  return unlessStatus(404, request);
}

/** Undefined in place of a 403. */
export function unlessForbidden<Reply>(request: Promise<Reply>): Promise<Reply | undefined> {
  return unlessStatus(403, request);
}

async function unlessStatus<Reply>(
  status: number,
  request: Promise<Reply>,
): Promise<Reply | undefined> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof RefusedError && error.status === status) return undefined;
    throw error;
  }
}

export function networkCause(code = "no reply"): string {
  return NETWORK_CAUSES[code] ?? code;
}

export function unreachable(url: string, cause: string): QueueUnavailableError {
  return new QueueUnavailableError(
    "label-studio-unreachable",
    `Cannot reach Label Studio at ${url} (${cause}).`,
    /CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(cause)
      ? "If its certificate comes from your own authority, name that authority's file in NODE_EXTRA_CA_CERTS."
      : "Check that it is running, and that LABEL_STUDIO_URL is the address you open in a browser.",
  );
}

export function failing(url: string, status: number): QueueUnavailableError {
  return new QueueUnavailableError(
    "label-studio-failing",
    `Label Studio at ${url} answers with error ${status}.`,
    "It may be starting or overloaded. If this lasts, its log says why.",
  );
}

export function rateLimited(url: string): QueueUnavailableError {
  return new QueueUnavailableError(
    RATE_LIMITED,
    `Label Studio at ${url} turns this token away for making too many requests, and will for some time.`,
    "The limit is for each token, so give the connector one that nothing else uses.",
  );
}

/** Not final: a proxy may answer 404 while Label Studio restarts. */
export function noAccessTokens(url: string): QueueUnavailableError {
  return new QueueUnavailableError(
    "no-access-tokens",
    `LABEL_STUDIO_API_KEY is a personal access token, and ${url} takes none: it is not Label Studio, or a release before 1.17.`,
    `Check LABEL_STUDIO_URL. ${TOKEN_REMEDY}`,
  );
}

/** Not final, since a proxy may show its own pages while Label Studio restarts. */
export function notLabelStudio(url: string, what: string): QueueUnavailableError {
  return new QueueUnavailableError(
    "not-label-studio",
    `${url} does not answer like Label Studio (${what}).`,
    "Set LABEL_STUDIO_URL to the address of its front page, such as http://localhost:8080, with no /projects or /api after it.",
  );
}

export function tooLarge(url: string): UserError {
  return new UserError(
    "upload-too-large",
    `The server at ${url} refuses an upload as too large.`,
    "Have the proxy in front of Label Studio accept 4 MB; in nginx that is client_max_body_size.",
  );
}

export function tokenRefused(url: string, body: unknown): UserError {
  // Both refusals have the same status and no code, so only the wording tells them apart.
  if (/legacy token/i.test(reasonOf(body))) {
    return new UserError(
      "legacy-token-disabled",
      `LABEL_STUDIO_API_KEY is a legacy token, and those are turned off at ${url}.`,
      "Use a personal access token from Account & Settings, or turn on Legacy Tokens under Organization, API Tokens Settings.",
    );
  }
  return new UserError(
    "token-refused",
    `Label Studio at ${url} does not accept the token in LABEL_STUDIO_API_KEY.`,
    TOKEN_REMEDY,
  );
}

export function tokenMalformed(): UserError {
  return new UserError(
    "token-malformed",
    "LABEL_STUDIO_API_KEY holds spaces or other characters that no token has.",
    TOKEN_REMEDY,
  );
}

export function projectMissing(projectId: number, url: string): UserError {
  return new UserError(
    "project-missing",
    `This audit's project (number ${projectId}) is no longer in Label Studio at ${url}: it was deleted, or the token is for another organization.`,
    "The answers so far are stored. Add --new-project to go on from them in a new project.",
  );
}

/** Only these fields are quoted: the rest of an error can hold a traceback. */
function reasonOf(body: unknown): string {
  const { detail, validation_errors: fields } = errorBody.safeParse(body).data ?? {};
  const reason = [detail, fields ? JSON.stringify(fields) : undefined].filter(Boolean).join(" ");
  return reason.slice(0, 300) || "no reason given";
}
