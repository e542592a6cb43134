import { DownloadError } from "../download.ts";
import { hasImageExtension } from "../image-names.ts";
import { withoutSecrets } from "../urls.ts";

/**
 * Reads the rows below an http root. They are file names, as they would be on a disk. But
 * `a%20b.jpg` and `get?id=1.jpg` may also be written as parts of URLs, so the server is asked for
 * the name first, and what it answers decides for all such rows.
 */
export class WebRoot {
  readonly #prefix: string;
  /** By the character that has two readings. */
  readonly #areNames = new Map<string, boolean>();

  constructor(root: string) {
    this.#prefix = `${root.replace(/\/$/, "")}/`;
  }

  /** The row as part of a URL. */
  urlOf(row: string): string {
    return this.#prefix + row.replace(/^\//, "").replace(/#|%(?![\da-f]{2})/gi, encodeURIComponent);
  }

  async read(row: string, download: (url: string) => Promise<Buffer>): Promise<Buffer> {
    const asUrl = this.urlOf(row);
    const mark = row.includes("?") ? "?" : /%[\da-f]{2}/i.test(row) ? "%" : undefined;
    // Encoded into a path, a signature would show in messages.
    const isQuery = mark === "?" && (!hasImageExtension(row) || withoutSecrets(asUrl) !== asUrl);
    if (mark === undefined || isQuery) return download(asUrl);
    const asName = this.#prefix + row.replace(/^\//, "").replace(/[%#?]/g, encodeURIComponent);
    const areNames = this.#areNames.get(mark);
    if (areNames) return download(asName);
    const [first, second] = areNames === false ? [asUrl, asName] : [asName, asUrl];
    const attempt = async (url: string): Promise<Buffer> => {
      const file = await download(url);
      if (!this.#areNames.has(mark)) this.#areNames.set(mark, url === asName);
      return file;
    };
    return attempt(first).catch((error: unknown) => {
      const status = error instanceof DownloadError ? (error.status ?? 200) : 500;
      if (status === 429 || status >= 500) throw error;
      return attempt(second).catch(() => Promise.reject(error));
    });
  }
}
