// Hosts answer for a deleted photo with a notice picture. The way a file came helps to tell one.
import { digestOf } from "../digest.ts";

const NOTICE_NAME =
  /unavailable|not.?(found|available)|removed|deleted|missing|placeholder|(^|[^a-z])no.?(image|photo|picture)|^(404|410)\b/i;
/** Stores that name files by their content send true copies to one address. */
const CONTENT_NAME = /[\da-f]{32}/i;
const TARGET_LENGTH = 8;

/** Kept beside the bytes, since every kind of dataset hands over a bare Buffer. */
const routes = new WeakMap<Buffer, string>();

export function leadsToNotice(asked: URL, target: URL): boolean {
  return NOTICE_NAME.test(nameOf(target)) && !NOTICE_NAME.test(asked.pathname + asked.search);
}

export function noteRoute(file: Buffer, asked: URL, target: URL): void {
  const isDiverted = nameOf(asked) !== nameOf(target) && !CONTENT_NAME.test(target.pathname);
  routes.set(
    file,
    isDiverted ? digestOf(target.host + target.pathname).slice(0, TARGET_LENGTH) : "",
  );
}

/** Undefined unless a web server sent the file. Empty unless it was redirected to another name. */
export function routeOf(file: Buffer): string | undefined {
  return routes.get(file);
}

function nameOf({ pathname }: URL): string {
  return pathname.slice(pathname.lastIndexOf("/") + 1);
}
