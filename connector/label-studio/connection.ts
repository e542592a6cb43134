import axios, { type AxiosResponse, isAxiosError } from "axios";
import { z } from "zod";
import { isQueueOutage } from "../queue/task-queue.ts";
import { retry, retryAfterMs } from "../retry.ts";
import { type Credentials, isPersonalAccessToken } from "./credentials.ts";
import {
  failing,
  networkCause,
  noAccessTokens,
  notLabelStudio,
  RATE_LIMITED,
  RefusedError,
  rateLimited,
  tokenMalformed,
  tokenRefused,
  tooLarge,
  unreachable,
} from "./errors.ts";
import { type Pace, paceOf } from "./pace.ts";

const TIMEOUT_MS = 30_000;
const TRIES = 3;
const PASSING_STATUSES = new Set([408, 500, 502, 503, 504]);
/** The longest that one request waits for a rate limit, which counts by the minute at most. */
const LIMIT_PATIENCE_MS = 180_000;
/** The least wait after a 429. It doubles. */
const FIRST_HOLD_MS = 1000;
const LONGEST_HOLD_MS = 20_000;

export interface ApiRequest {
  readonly method: "GET" | "POST" | "PATCH" | "DELETE";
  readonly path: string;
  readonly params?: Record<string, string | number | boolean>;
  readonly data?: unknown;
}

/** Authenticated requests to one Label Studio, with checked replies. */
export class Connection {
  readonly url: string;
  readonly publicUrl: string;
  readonly workspace: string | undefined;
  readonly #token: string;
  readonly #pace: Pace;
  readonly #signal: AbortSignal | undefined;
  #accessToken: string | undefined;

  constructor({ url, publicUrl = url, token, workspace }: Credentials, signal?: AbortSignal) {
    if (!/^[\x21-\x7e]+$/.test(token)) throw tokenMalformed();
    this.url = url;
    this.publicUrl = publicUrl;
    this.workspace = workspace;
    this.#token = token;
    this.#pace = paceOf(url, token);
    this.#signal = signal;
  }

  /** A POST that fails is not repeated: it may have taken effect, which only the caller can find out. */
  request<Reply>(request: ApiRequest, schema: z.ZodType<Reply>): Promise<Reply> {
    return retry(async () => this.#read(request, await this.#sendAuthorized(request), schema), {
      mayPass: (error): error is Error => isQueueOutage(error) && error.code !== RATE_LIMITED,
      tries: request.method === "POST" ? 1 : TRIES,
      signal: this.#signal,
    });
  }

  /**
   * Makes a request with the value of an Authorization header, and again with a new one if
   * `isRefused` says that access has run out.
   */
  async authorized<Reply>(
    send: (authorization: string) => Promise<Reply>,
    isRefused: (reply: Reply) => boolean,
  ): Promise<Reply> {
    if (!isPersonalAccessToken(this.#token)) return send(`Token ${this.#token}`);
    if (this.#accessToken) {
      const reply = await send(`Bearer ${this.#accessToken}`);
      if (!isRefused(reply)) return reply;
    }
    const refresh: ApiRequest = {
      method: "POST",
      path: "/api/token/refresh/",
      data: { refresh: this.#token },
    };
    const response = await this.#send(refresh);
    if (response.status === 404) throw noAccessTokens(this.url);
    const reply = this.#read(refresh, response, z.object({ access: z.string() }));
    this.#accessToken = reply.access;
    return send(`Bearer ${reply.access}`);
  }

  #sendAuthorized(request: ApiRequest): Promise<AxiosResponse<unknown>> {
    return this.authorized(
      (authorization) => this.#send(request, authorization),
      ({ status }) => status === 401,
    );
  }

  /** A request that met a rate limit had no effect, so one of any method is sent again. */
  async #send(request: ApiRequest, authorization?: string): Promise<AxiosResponse<unknown>> {
    const deadline = performance.now() + LIMIT_PATIENCE_MS;
    for (let holdMs = FIRST_HOLD_MS; ; holdMs = Math.min(2 * holdMs, LONGEST_HOLD_MS)) {
      if (!(await this.#pace.turn(request.path, deadline, this.#signal)))
        throw rateLimited(this.url);
      const reply = await this.#sendOnce(request, authorization);
      if (reply.status !== 429) return reply;
      const askedMs = retryAfterMs(reply.headers["retry-after"]) ?? 0;
      this.#pace.holdOff(request.path, Math.max(askedMs, holdMs));
    }
  }

  async #sendOnce(request: ApiRequest, authorization?: string): Promise<AxiosResponse<unknown>> {
    try {
      return await axios.request({
        method: request.method,
        url: this.url + request.path,
        params: request.params,
        data: request.data,
        headers: { Authorization: authorization },
        timeout: TIMEOUT_MS,
        signal: this.#signal,
        // The token goes to this address and no other.
        maxRedirects: 0,
        validateStatus: null,
      });
    } catch (error) {
      if (!isAxiosError(error)) throw error;
      // Not kept as the cause, since an axios error holds the token.
      throw unreachable(this.url, networkCause(error.code));
    }
  }

  #read<Reply>(
    { method, path }: ApiRequest,
    { status, data, headers }: AxiosResponse<unknown>,
    schema: z.ZodType<Reply>,
  ): Reply {
    if (PASSING_STATUSES.has(status)) throw failing(this.url, status);
    if (status >= 300 && status < 400) {
      throw notLabelStudio(this.url, `it redirects to ${String(headers.location).split("?")[0]}`);
    }
    if (status === 413) throw tooLarge(this.url);
    if (typeof data !== "object" && status !== 204) {
      throw notLabelStudio(this.url, `status ${status}, and no JSON`);
    }
    if (status === 401) throw tokenRefused(this.url, data);
    if (status >= 400) throw new RefusedError(`${method} ${path}`, status, data);
    const reply = schema.safeParse(data);
    if (!reply.success) throw notLabelStudio(this.url, `an unexpected reply to ${method} ${path}`);
    return reply.data;
  }
}
