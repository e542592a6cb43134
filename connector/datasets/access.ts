import { realpathSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { UserError } from "../errors.ts";

/** What an audit from an untrusted author may read. Without a policy, anything goes. */
export interface AccessPolicy {
  /** Folders, with everything below them. */
  readonly roots: readonly string[];
  /** `example.com` (its standard ports), `example.com:8080`, `*.example.com` or `s3://bucket`. */
  readonly hosts: readonly string[];
}

/**
 * Refuses a path that leads out of the roots, links included, alike whether or not it exists.
 * Gives the path to open, so that no link is followed a second time.
 */
export function checkPath(path: string, access: AccessPolicy | undefined): string {
  if (!access) return path;
  const real = withLinksResolved(resolve(path));
  const isWithin = (root: string): boolean =>
    join(real, sep).startsWith(join(withLinksResolved(resolve(root)), sep));
  if (access.roots.some(isWithin)) return real;
  throw refusal(`${path} is outside the folders`, access.roots, "--allow-root <folder>");
}

export function checkHost(url: URL, access: AccessPolicy | undefined): void {
  if (!access || access.hosts.some((allowed) => admits(allowed, url))) return;
  throw refusal(`${url.host} is not among the hosts`, access.hosts, `--allow-host ${url.host}`);
}

/** A bucket needs its own entry, since it is read with the service's credentials. */
export function checkBucket(bucket: string, access: AccessPolicy | undefined): void {
  const address = `s3://${bucket}`;
  if (!access || access.hosts.some((allowed) => allowed.replace(/\/$/, "") === address)) return;
  throw refusal(`${address} is not among the hosts`, access.hosts, `--allow-host ${address}`);
}

function admits(allowed: string, url: URL): boolean {
  const isWildcard = allowed.startsWith("*.");
  const host = isWildcard ? allowed.slice(2) : allowed;
  const text = host.includes("://") ? host : `${url.protocol}//${host}`;
  if (!URL.canParse(text)) return false;
  const { protocol, hostname, port } = new URL(text);
  const isHost = isWildcard ? url.hostname.endsWith(`.${hostname}`) : url.hostname === hostname;
  return isHost && port === url.port && protocol === url.protocol;
}

/** As far as the path exists. */
function withLinksResolved(path: string): string {
  const missing: string[] = [];
  for (let known = path; known !== dirname(known); known = dirname(known)) {
    try {
      return join(realpathSync.native(known), ...missing);
    } catch {
      missing.unshift(basename(known));
    }
  }
  return path;
}

function refusal(problem: string, allowed: readonly string[], flag: string): UserError {
  return new UserError(
    "access-denied",
    `${problem} that this service may read.`,
    (allowed.length > 0 ? `Use one of ${allowed.join(", ")}, or have` : "Have") +
      ` the service started with ${flag}.`,
  );
}
