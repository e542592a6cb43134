import { Checkup } from "../../../connector/doctor/checkup.ts";
import { examine } from "../../../connector/doctor/examine.ts";

/** The findings of `doctor`, each as "status: message remedy", by check. */
export async function diagnose(
  { url, legacyToken }: { url: string; legacyToken: string },
  { auditFile, ...address }: Record<string, unknown> = {},
) {
  const checkup = new Checkup();
  await examine(checkup, {
    auditFile,
    sampleSize: 25,
    address: { host: "127.0.0.1", port: 0, ...address },
    env: { LABEL_STUDIO_URL: url, LABEL_STUDIO_API_KEY: legacyToken },
  });
  const byCheck: Record<string, string> = {};
  for (const { check, status, message, remedy = "" } of checkup.findings) {
    byCheck[check] = `${byCheck[check] ?? ""}${status}: ${message} ${remedy}\n`;
  }
  return byCheck;
}
