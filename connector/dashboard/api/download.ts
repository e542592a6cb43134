import { request } from "./client.ts";

const KEEP_BLOB_MS = 60_000;

/** By script, since a link could not carry the token. */
export async function download(path: string): Promise<void> {
  const response = await request(path);
  const disposition = response.headers.get("Content-Disposition") ?? "";
  save(await response.blob(), /filename="?([^";]+)/.exec(disposition)?.[1] ?? "");
}

export function save(content: Blob, fileName: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(content);
  link.download = fileName;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_BLOB_MS);
}
