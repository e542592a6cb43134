import { UserError } from "../errors.ts";

export interface Credentials {
  /** Without a trailing slash. */
  readonly url: string;
  /** How people's browsers reach it, if that differs. */
  readonly publicUrl?: string | undefined;
  /** A legacy token or a personal access token. */
  readonly token: string;
  /** In Enterprise: the name or number of the workspace that projects are put in. */
  readonly workspace?: string | undefined;
}

export const WORKSPACE_VARIABLE = "COVERAGE_LABEL_STUDIO_WORKSPACE";

export const URL_RULE = "an address that starts with http:// or https://";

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
  const url = frontPage("LABEL_STUDIO_URL", address);
  const shown = environment.COVERAGE_LABEL_STUDIO_PUBLIC_URL?.trim();
  const publicUrl = shown ? frontPage("COVERAGE_LABEL_STUDIO_PUBLIC_URL", shown) : undefined;
  return { url, publicUrl, token, workspace: environment[WORKSPACE_VARIABLE]?.trim() || undefined };
}

function frontPage(variable: string, address: string): string {
  const url = baseUrl(address);
  if (!url) {
    // Not quoted, since it may hold a password.
    throw new UserError(
      "bad-label-studio-url",
      `${variable} is not ${URL_RULE}, or it holds a user name.`,
      "Set it to the address of Label Studio's front page, such as http://localhost:8080.",
    );
  }
  // People paste the address of whichever page they have open.
  return url.replace(/\/(projects(\/\d+(\/.*)?)?|user\/account(\/.*)?|api)$/, "");
}

/** It is a JWT, which only buys access tokens of a few minutes each. */
export function isPersonalAccessToken(token: string): boolean {
  return token.split(".").length === 3;
}

/** Without query or trailing slash, so that a path can be appended. */
export function baseUrl(text: string): string | undefined {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) return undefined;
  const { origin, pathname, username, password } = new URL(text);
  return username || password ? undefined : origin + pathname.replace(/\/+$/, "");
}
