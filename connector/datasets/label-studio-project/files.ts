import { UserError } from "../../errors.ts";
import type { Connection } from "../../label-studio/connection.ts";
import type { SourceProject } from "../../label-studio/source-project.ts";
import { quote } from "../../phrases.ts";
import type { AccessPolicy } from "../access.ts";
import { DownloadError, download } from "../download.ts";
import { isUrl, parseWebUrl, withoutSecrets } from "../urls.ts";

/** Where Label Studio serves files. Tasks are others' input, so no other path gets the token. */
const MEDIA_PATH = /^\/(data|storage-data|(tasks|projects)\/\d+\/(resolve|presign))\//;
/** Label Studio writes these with its public host name, which need not be the one we know it by. */
const OWN_FILE = /\/data\/(upload\/\d+\/[^/?]+$|local-files\/?\?d=.*)/;

/** By the kind of file and the status. An upload that Label Studio has no record of is a 500. */
const REMEDIES: Readonly<Record<string, string>> = {
  "local-files 403": "Start Label Studio with LOCAL_FILES_SERVING_ENABLED=true.",
  "local-files 404":
    "Check that the file is under LOCAL_FILES_DOCUMENT_ROOT, and that a Local Files storage of the project covers its folder.",
  "upload 500":
    "If the task shows no image in Label Studio either, its file is gone, perhaps with another project: upload it again.",
};

/** Gives the bytes of an image as a task's data names it. A storage URI needs its task's id. */
export type ReadTaskFile = (address: string, taskId?: number) => Promise<Buffer>;

export function taskFileReader(
  connection: Connection,
  access?: AccessPolicy,
  project?: SourceProject,
): ReadTaskFile {
  const home = new URL(connection.url);
  const prefix = home.pathname.replace(/\/$/, "");
  const withHome = access && { ...access, hosts: [...access.hosts, home.origin] };

  async function fromLabelStudio(path: string, onLeaving?: () => void): Promise<Buffer> {
    const fetchWith = (Authorization: string): Promise<Buffer> =>
      download(connection.url + path, {
        access: withHome,
        headersFor: (url): Record<string, string> => {
          if (isMedia(url)) return { Authorization };
          onLeaving?.();
          return {};
        },
      });
    const reply = await connection.authorized(
      (authorization) =>
        fetchWith(authorization).catch((error: unknown) =>
          error instanceof DownloadError ? error : Promise.reject(error),
        ),
      (outcome) => outcome instanceof DownloadError && outcome.status === 401,
    );
    if (reply instanceof DownloadError) throw explain(reply, path);
    return reply;
  }

  function isMedia(url: URL): boolean {
    return isInside(url) && MEDIA_PATH.test(url.pathname.slice(prefix.length));
  }

  function isInside({ origin, pathname }: URL): boolean {
    return origin === home.origin && pathname.startsWith(`${prefix}/`);
  }

  return async (address, taskId) => {
    if (address.startsWith("data:")) return fromDataUrl(address);
    // With its own media in a bucket, Label Studio names an upload by its key there.
    if (address.startsWith("upload/")) return fromLabelStudio(`/data/${address}`);
    const url = isUrl(address) || address.startsWith("/") ? parseWebUrl(address, home) : undefined;
    if (!url) return fromStorage(address, taskId, fromLabelStudio, project);

    const path = url.pathname + url.search;
    if (isInside(url)) return fromLabelStudio(path.slice(prefix.length));
    if (/^\/(?![/\\])/.test(address)) return fromLabelStudio(path);
    const own = OWN_FILE.exec(path)?.[0];
    if (!own) return download(url.href, { access });
    return fromLabelStudio(own).catch((error: unknown) =>
      download(url.href, { access }).catch(() => Promise.reject(error)),
    );
  };
}

async function fromStorage(
  address: string,
  taskId: number | undefined,
  fromLabelStudio: (path: string, onLeaving: () => void) => Promise<Buffer>,
  project: SourceProject | undefined,
): Promise<Buffer> {
  const name = quote(withoutSecrets(address));
  if (!isUrl(address) || taskId === undefined) {
    throw new UserError(
      "bad-image-address",
      `${name} is not an address at which Label Studio could show an image.`,
      "In the task's data, give a URL, an upload, a local file or a file in a source storage.",
    );
  }
  // Label Studio needs the padding, which Node's base64url leaves out.
  const encoded = Buffer.from(address).toString("base64").replaceAll("+", "-").replaceAll("/", "_");
  let reachedStorage = false;
  try {
    // Newer releases also call this /resolve/.
    return await fromLabelStudio(`/tasks/${taskId}/presign/?fileuri=${encoded}`, () => {
      reachedStorage = true;
    });
  } catch (error) {
    if (!(error instanceof DownloadError)) throw error;
    // Older releases fail in this way if the storage does not presign.
    const inlined = error.status === 500 && (await project?.inlinedFile(taskId, address));
    if (inlined) return fromDataUrl(inlined);
    const explained = new UserError(
      error.code,
      `The image ${name} cannot be fetched through Label Studio (${error.status ? `HTTP ${error.status}` : "no whole image came"}).`,
      "Check that the file exists, that a source storage of the project covers it, and that this machine can reach that storage.",
    );
    // Label Studio's own 404 may mean only that a storage is not set up.
    throw Object.assign(explained, { isGone: error.isGone && reachedStorage });
  }
}

async function fromDataUrl(address: string): Promise<Buffer> {
  return Buffer.from(await (await fetch(address)).arrayBuffer());
}

function explain(error: DownloadError, path: string): UserError {
  const remedy = REMEDIES[`${/^\/data\/([\w-]+)/.exec(path)?.[1]} ${error.status}`];
  return remedy ? new UserError(error.code, error.message, remedy) : error;
}
