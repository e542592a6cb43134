import type { IncomingMessage } from "node:http";
import { addAbortSignal } from "node:stream";
import axios, { type AxiosResponse } from "axios";
import { UserError } from "../errors.ts";
import { decodeImage } from "../imaging/decode.ts";
import { BeyondDecoderError } from "../imaging/decode-errors.ts";
import { formatOf } from "../imaging/signatures.ts";
import { retryAfterMs } from "../retry.ts";
import { type AccessPolicy, checkHost } from "./access.ts";
import { Deadline } from "./deadline.ts";
import { systemCodeOf } from "./file-error.ts";
import { paceOf } from "./host-pace.ts";
import { imageTooLarge, MAX_IMAGE_BYTES, readUpTo } from "./limits.ts";
import { leadsToNotice, noteRoute } from "./routes.ts";
import { parseWebUrl, withoutSecrets } from "./urls.ts";

const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
const GONE = [404, 410];
const TRIES_WHEN_REFUSED = 4;
const PUT_IT_BACK = "Put it back, or take it out of the dataset.";
const CHECK_SERVER = "Check that the server is up, and that this machine can reach it.";

export interface DownloadOptions {
  readonly access?: AccessPolicy;
  /** Asked anew for the address that each redirect leads to, so that no secret follows it. */
  readonly headersFor?: (url: URL) => Readonly<Record<string, string>>;
  readonly maxBytes?: number;
  readonly timeoutMs?: number;
}

/** It keeps no cause: the errors of axios hold the request, secrets and all. */
export class DownloadError extends UserError {
  /** The HTTP status, if that was the trouble. */
  readonly status: number | undefined;
  /** The server works, and says that it has no such image. */
  readonly isGone: boolean;

  constructor(
    url: string,
    problem: string,
    remedy: string,
    status?: number,
    isGone = GONE.includes(status ?? 0),
  ) {
    super("download-failed", `The image ${withoutSecrets(url)} ${problem}.`, remedy);
    this.status = status;
    this.isGone = isGone;
  }
}

/** All the bytes of an image on the web. Anything less, or anything else, is a UserError. */
export async function download(url: string, options: DownloadOptions = {}): Promise<Buffer> {
  const deadline = new Deadline(options.timeoutMs);
  try {
    const { reply, target } = await follow(url, options, deadline);
    const file = await bodyOf(url, reply, options.maxBytes ?? MAX_IMAGE_BYTES, deadline);
    await checkIsImage(url, file, reply);
    // Label Studio's own files are copies or not, but never notices.
    if (!options.headersFor) noteRoute(file, new URL(url), target);
    return file;
  } catch (error) {
    if (error instanceof UserError) throw error;
    const problem =
      deadline.problem ?? `could not be downloaded (${systemCodeOf(error) ?? "no reply"})`;
    throw new DownloadError(url, problem, CHECK_SERVER);
  } finally {
    deadline.end();
  }
}

type Reply = AxiosResponse<IncomingMessage>;

/** Redirects are followed here, so that each address is checked before it is contacted. */
async function follow(
  url: string,
  options: DownloadOptions,
  deadline: Deadline,
): Promise<{ reply: Reply; target: URL }> {
  let target = parseWebUrl(url);
  for (let hops = 0; target && hops <= MAX_REDIRECTS; hops++) {
    if (leadsToNotice(new URL(url), target)) {
      const problem = `is redirected to a notice, ${target.origin}${target.pathname}`;
      throw new DownloadError(url, problem, PUT_IT_BACK, undefined, true);
    }
    checkHost(target, options.access);
    const reply = await askInTurn(url, target, options, deadline);
    if (reply.status === 200) return { reply, target };
    reply.data.destroy();
    const { location } = reply.headers;
    if (!REDIRECTS.includes(reply.status) || !location) throw statusError(url, reply.status);
    target = parseWebUrl(String(location), target);
  }
  const problem = target
    ? `is redirected more than ${MAX_REDIRECTS} times`
    : "does not lead to an http or https address";
  throw new DownloadError(url, problem, "Give the address of the image itself.");
}

/** Keeps to the host's pace, and asks again if it says "too many". */
async function askInTurn(
  url: string,
  target: URL,
  options: DownloadOptions,
  deadline: Deadline,
): Promise<Reply> {
  const pace = paceOf(target);
  for (let tries = 1; ; tries++) {
    await deadline.startAfter(
      pace.turn((seconds) => {
        const problem = `has to wait: its server wants no request for ${seconds} s`;
        return new DownloadError(url, problem, "It is fetched after that.", 429);
      }),
    );
    const reply: Reply = await axios.get(target.href, {
      headers: {
        Accept: "image/*, */*;q=0.1",
        "Accept-Encoding": "identity",
        "User-Agent": "label-studio-coverage",
        ...options.headersFor?.(target),
      },
      responseType: "stream",
      maxRedirects: 0,
      validateStatus: null,
      signal: deadline.signal,
    });
    deadline.progress();
    const askedMs = retryAfterMs(reply.headers["retry-after"]);
    const isRefusal = reply.status === 429 || (reply.status >= 400 && askedMs !== undefined);
    if (isRefusal) pace.noteRefusal(askedMs);
    else pace.noteReply();
    if (!isRefusal || tries === TRIES_WHEN_REFUSED) return reply;
    reply.data.destroy();
  }
}

function statusError(url: string, status: number): DownloadError {
  const explain = (problem: string, remedy: string): DownloadError =>
    new DownloadError(url, `${problem} (HTTP ${status})`, remedy, status);
  if (status === 401 || status === 403) {
    return explain("may not be read", "Grant access to it. If its URL is signed, sign it anew.");
  }
  if (GONE.includes(status)) return explain("was not found", PUT_IT_BACK);
  if (status === 429) return explain("was refused as one too many", "It is fetched more slowly.");
  return explain("was not sent", CHECK_SERVER);
}

async function bodyOf(
  url: string,
  reply: Reply,
  maxBytes: number,
  deadline: Deadline,
): Promise<Buffer> {
  const body = addAbortSignal(deadline.signal, reply.data).on("error", () => {});
  const isTooLarge = Number(reply.headers["content-length"]) > maxBytes;
  const file = isTooLarge ? undefined : await readUpTo(body, maxBytes, () => deadline.progress());
  if (file) return file;
  throw imageTooLarge(withoutSecrets(url), maxBytes);
}

async function checkIsImage(url: string, file: Buffer, { headers }: Reply): Promise<void> {
  if (formatOf(file) === undefined) {
    throw new DownloadError(
      url,
      `came back as ${file.length === 0 ? "nothing" : "something else, such as a login or error page"}`,
      "Open its URL in a private browser window: it must give the image itself.",
    );
  }
  // Without a stated length, a download that was cut looks like a damaged file.
  if (headers["content-length"] !== undefined) return;
  await decodeImage(file, { width: 8, height: 8, enlarge: false }).catch((error: unknown) => {
    if (error instanceof BeyondDecoderError) return;
    throw new DownloadError(
      url,
      "arrived incomplete or is damaged; the server states no length by which to tell",
      "If it is damaged, take it out of the dataset.",
    );
  });
}
