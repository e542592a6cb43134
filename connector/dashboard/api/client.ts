import type { Problem } from "../../http/api/schemas/audit.ts";
import { storedToken } from "./token.ts";

export const TOKEN_REFUSED = "coverage-token-refused";

const OFFLINE: Problem = {
  code: "offline",
  message: "The connector cannot be reached.",
  remedy: "Check that ls-coverage is still running, and your network. Every stored answer is safe.",
};

export class ApiError extends Error {
  readonly problem: Problem;

  constructor(problem: Problem) {
    super(problem.message);
    this.problem = problem;
  }
}

export function problemOf(error: unknown): Problem {
  if (error instanceof ApiError) return error.problem;
  // This is how `fetch` says that the network failed, or took too long.
  if (error instanceof TypeError || error instanceof DOMException) return OFFLINE;
  return { code: "unexpected", message: String(error), remedy: "Reload the page." };
}

export interface RequestOptions {
  readonly method?: "POST" | "PUT" | "PATCH" | "DELETE";
  readonly body?: unknown;
  readonly signal?: AbortSignal;
  /** The ETag of the reply in hand. */
  readonly unless?: string | null;
  readonly token?: string;
}

export function auditPath(id: string, rest = "", query?: Record<string, string | number>): string {
  const pairs = Object.entries(query ?? {}).map(([key, value]) => [key, String(value)]);
  return `audits/${id}${rest && `/${rest}`}${query ? `?${new URLSearchParams(pairs)}` : ""}`;
}

export async function request(path: string, options: RequestOptions = {}): Promise<Response> {
  const { method, body, signal, unless, token = storedToken() } = options;
  const headers = new Headers();
  if (token) headers.set("Authorization", `Bearer ${token}`);
  if (unless) headers.set("If-None-Match", unless);
  if (body !== undefined) headers.set("Content-Type", "application/json");
  const response = await fetch(`api/v1/${path}`, {
    method,
    headers,
    signal,
    body: JSON.stringify(body),
  });
  if (response.ok || response.status === 304) return response;
  if (response.status === 401) dispatchEvent(new Event(TOKEN_REFUSED));
  const reply: { error?: Problem } | null = await response.json().catch(() => null);
  // Any other reply is that of a proxy in between.
  const message = `${OFFLINE.message} The server in front of it answered ${response.status}.`;
  throw new ApiError(reply?.error?.message ? reply.error : { ...OFFLINE, message });
}

export async function requestJson<Reply>(path: string, options?: RequestOptions): Promise<Reply> {
  return (await request(path, options)).json();
}
