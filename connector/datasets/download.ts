import type { IncomingMessage } from "node:http";
import { addAbortSignal } from "node:stream";
import axios, { type AxiosResponse } from "axios";
import { UserError } from "../errors.ts";
import { decodeImage } from "../imaging/decode.ts";
import { BeyondDecoderError } from "../imaging/decode-errors.ts";
import { formatOf } from "../imaging/signatures.ts";
import { type AccessPolicy, checkHost } from "./access.ts";
import { Deadline } from "./deadline.ts";
import { systemCodeOf } from "./file-error.ts";
import { imageTooLarge, MAX_IMAGE_BYTES, readUpTo } from "./limits.ts";
import { parseWebUrl, withoutSecrets } from "./urls.ts";

const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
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

  constructor(url: string, problem: string, remedy: string, status?: number) {
    super("download-failed", `The image ${withoutSecrets(url)} ${problem}.`, remedy);
    this.status = status;
  }
}

/** All the bytes of an image on the web. Anything less, or anything else, is a UserError. */
export async function download(url: string, options: DownloadOptions = {}): Promise<Buffer> {
  const deadline = new Deadline(options.timeoutMs);
  try {
    const reply = await follow(url, options, deadline);
    const file = await bodyOf(url, reply, options.maxBytes ?? MAX_IMAGE_BYTES, deadline);
    await checkIsImage(url, file, reply);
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
async function follow(url: string, options: DownloadOptions, deadline: Deadline): Promise<Reply> {
  let target = parseWebUrl(url);
  for (let hops = 0; target && hops <= MAX_REDIRECTS; hops++) {
    checkHost(target, options.access);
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
    if (reply.status === 200) return reply;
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

function statusError(url: string, status: number): DownloadError {
  const explain = (problem: string, remedy: string): DownloadError =>
    new DownloadError(url, `${problem} (HTTP ${status})`, remedy, status);
  if (status === 401 || status === 403) {
    return explain("may not be read", "Grant access to it. If its URL is signed, sign it anew.");
  }
  if (status === 404 || status === 410) {
    return explain("was not found", "Put it back, or take it out of the dataset.");
  }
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
  // Without a stated length, a download that was cut looks like a corrupt file.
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
