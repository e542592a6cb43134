import type { FileRecord } from "./opened-files.ts";

/** Pictures gathered from the web have a few true copies, but seldom this many. */
const MANY_ADDRESSES = 5;

export const NOTICE =
  "other addresses give the very same picture, so it is taken for a notice that the image is gone";

/** Whether files with the same bytes, of which the last is new, are a host's "image not available". */
export function isNoticePicture(copies: readonly FileRecord[]): boolean {
  const latest = copies.at(-1);
  if (!latest || !isFromWeb(latest)) return false;
  const served = copies.filter(isFromWeb);
  const divertedAlike = latest.via ? served.filter(({ via }) => via === latest.via) : [];
  return served.length >= MANY_ADDRESSES || divertedAlike.length > 1;
}

/** Earlier releases stored no `via`. */
function isFromWeb({ image, via }: FileRecord): boolean {
  return via !== undefined || /^https?:\/\//i.test(image);
}
