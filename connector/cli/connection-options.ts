import { type Command, InvalidArgumentError, Option } from "commander";
import { DEFAULT_PACING, type Pacing } from "../audits/pacing.ts";
import type { Notice } from "../audits/task-queue.ts";
import { UserError } from "../errors.ts";
import type { ServerOptions } from "../http/server.ts";
import type { Credentials } from "../label-studio/connection.ts";

/** The options of any command that serves audits. A flag wins over its variable. */
export interface ConnectionFlags {
  readonly state?: string;
  readonly host: string;
  readonly port: number;
  readonly publicUrl?: string;
  readonly webhookUrl?: string;
  readonly webhook: boolean;
  readonly labelers: number;
  readonly idleSeconds: number;
  readonly pollSeconds: number;
}

const DEFAULT_PORT = 8477;
const URL_RULE = "an address that starts with http:// or https://";

export function addConnectionOptions(command: Command): void {
  const add = (flags: string, description: string): Option => {
    const option = new Option(flags, description);
    return option.env(`COVERAGE_${option.name().toUpperCase().replaceAll("-", "_")}`);
  };
  const options = [
    add("--state <folder>", "where answers are kept (default: .coverage beside the audit file)"),
    add("--host <address>", "address to listen on").default("127.0.0.1"),
    add("--port <number>", "port to listen on")
      .default(DEFAULT_PORT)
      .argParser(numberIn(0, 65_535, true)),
    add("--public-url <url>", "how labelers' browsers reach this connector").argParser(urlArgument),
    add("--webhook-url <url>", "how Label Studio's server does, if it differs").argParser(
      urlArgument,
    ),
    add("--no-webhook", "rely on polling alone"),
    add("--labelers <count>", "how many people may start at the same moment")
      .default(DEFAULT_PACING.starters)
      .argParser(numberIn(1, 200, true)),
    add("--idle-seconds <seconds>", "after this, a task counts as abandoned")
      .default(DEFAULT_PACING.idleMs / 1000)
      .argParser(numberIn(1, 86_400, false)),
    add("--poll-seconds <seconds>", "between polls while no webhooks arrive")
      .default(DEFAULT_PACING.pollMs / 1000)
      .argParser(numberIn(0.1, 3600, false)),
  ];
  for (const option of options) command.addOption(option);
}

export function serverOptionsOf(flags: ConnectionFlags): Omit<ServerOptions, "notify"> {
  const { host, port, publicUrl } = flags;
  return { host, port, publicUrl, webhookUrl: flags.webhook && flags.webhookUrl };
}

export function pacingOf(flags: ConnectionFlags): Pacing {
  return {
    starters: flags.labelers,
    idleMs: flags.idleSeconds * 1000,
    pollMs: flags.pollSeconds * 1000,
  };
}

export function credentialsFrom(environment: NodeJS.ProcessEnv): Credentials {
  const address = environment.LABEL_STUDIO_URL?.trim();
  const token = environment.LABEL_STUDIO_API_KEY?.trim();
  if (!address || !token) {
    const missing = [!address && "LABEL_STUDIO_URL", !token && "LABEL_STUDIO_API_KEY"];
    throw new UserError(
      "missing-variable",
      `${missing.filter(Boolean).join(" and ")} ${address || token ? "is" : "are"} not set.`,
      "Set LABEL_STUDIO_URL to Label Studio's address, such as http://localhost:8080, and LABEL_STUDIO_API_KEY to a token from its Account & Settings page.",
    );
  }
  const url = baseUrl(address);
  if (!url) {
    // Not quoted, since it may hold a password.
    throw new UserError(
      "bad-label-studio-url",
      `LABEL_STUDIO_URL is not ${URL_RULE}, or it holds a user name.`,
      "Set it to the address of Label Studio's front page, such as http://localhost:8080.",
    );
  }
  // People paste the address of whichever page they have open.
  return { url: url.replace(/\/(projects(\/\d+(\/.*)?)?|user\/account(\/.*)?|api)$/, ""), token };
}

/** What can be told from the two addresses alone about pictures that will not load. */
export function addressWarning(labelStudioUrl: string, publicUrl: string): Notice | undefined {
  if (isLoopback(publicUrl) && !isLoopback(labelStudioUrl)) {
    return {
      code: "pictures-local",
      message: `Pictures are served at ${publicUrl}, so only a browser on this machine will see them.`,
      remedy: "For labelers elsewhere, set --host and --public-url.",
    };
  }
  if (labelStudioUrl.startsWith("https:") && publicUrl.startsWith("http:")) {
    return {
      code: "pictures-insecure",
      message: `Label Studio uses HTTPS, so browsers will block pictures from ${publicUrl}.`,
      remedy: "Put the connector behind an HTTPS proxy, and give that address to --public-url.",
    };
  }
  return undefined;
}

function isLoopback(url: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(new URL(url).hostname);
}

/** Without query or trailing slash, so that a path can be appended. */
function baseUrl(text: string): string | undefined {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) return undefined;
  const { origin, pathname, username, password } = new URL(text);
  return username || password ? undefined : origin + pathname.replace(/\/+$/, "");
}

function urlArgument(text: string): string {
  const url = baseUrl(text);
  if (!url) throw new InvalidArgumentError(`Give ${URL_RULE}.`);
  return url;
}

function numberIn(least: number, most: number, whole: boolean): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (value >= least && value <= most && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(
      `Give a ${whole ? "whole " : ""}number from ${least} to ${most}.`,
    );
  };
}
