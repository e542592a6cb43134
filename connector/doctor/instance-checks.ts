import { z } from "zod";
import type { LabelStudioClient } from "../label-studio/client.ts";
import { isPersonalAccessToken, WORKSPACE_VARIABLE } from "../label-studio/credentials.ts";
import { unknownReferees } from "../label-studio/unknown-referees.ts";
import { quoteAll } from "../phrases.ts";
import type { Checkup } from "./checkup.ts";

/** Minor releases of major 1. */
const OLDEST = 15;
const NEWEST = 23;
const EXPIRY_NOTICE_MS = 14 * 86_400_000;

/** Resolves to the email of the token's account. */
export async function checkToken(
  checkup: Checkup,
  client: LabelStudioClient,
  token: string,
): Promise<string> {
  const email = await client.whoAmI();
  const kind = isPersonalAccessToken(token) ? "personal access token" : "legacy token";
  checkup.pass("token", `Label Studio at ${client.url} accepts the ${kind} of ${email}.`);
  const expiry = expiryOf(token);
  if (expiry && expiry.getTime() - Date.now() < EXPIRY_NOTICE_MS) {
    checkup.add("token", "warning", {
      message: `It expires on ${expiry.toISOString().slice(0, 10)}, and the audit would stop then.`,
      remedy: "Make a new one under Account & Settings.",
    });
  }
  return email;
}

export async function checkVersion(checkup: Checkup, client: LabelStudioClient): Promise<void> {
  const { release, edition = "Community" } = (await client.version()) ?? {};
  const [major, minor = 0] = release?.split(".").map((part) => Number.parseInt(part, 10)) ?? [];
  const found = release ? `Label Studio ${edition} ${release}` : "An unknown release";
  const isCommunity = edition === "Community";
  if (isCommunity && major === 1 && minor >= OLDEST && minor <= NEWEST) {
    return checkup.pass("version", `${found}.`);
  }
  const isOlder = isCommunity && major === 1 && minor < OLDEST;
  const workspace = client.workspace
    ? "its workspace"
    : `the workspace that you name in ${WORKSPACE_VARIABLE}`;
  const members = isCommunity
    ? ""
    : ` They see the audit's project only as members of it, or of ${workspace}.`;
  checkup.add("version", "warning", {
    message: `${found} is not what this connector is tested with, which is Community 1.${OLDEST} to 1.${NEWEST}.`,
    remedy: `${isOlder ? `Upgrade to Community 1.${NEWEST}. Or, if` : "If"} the checks below pass, answer one task yourself before you invite labelers.${members}`,
  });
}

export async function checkReferees(
  checkup: Checkup,
  client: LabelStudioClient,
  referees: readonly string[],
): Promise<void> {
  const emails = (await client.users()).map(({ email }) => email);
  const problems = unknownReferees(referees, emails);
  for (const problem of problems) checkup.add("referees", "warning", problem);
  if (problems.length === 0)
    checkup.pass("referees", `Label Studio has an account for ${quoteAll(referees)}.`);
}

function expiryOf(token: string): Date | undefined {
  try {
    const claims = JSON.parse(Buffer.from(token.split(".")[1] ?? "", "base64url").toString());
    return new Date(z.object({ exp: z.number() }).parse(claims).exp * 1000);
  } catch {
    return undefined;
  }
}
