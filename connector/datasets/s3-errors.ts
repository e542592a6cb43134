import { messageOf, UserError } from "../errors.ts";
import { systemCodeOf } from "./file-error.ts";

const SET_CREDENTIALS = "Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE.";

const GRANT_READING = "Grant these credentials s3:ListBucket and s3:GetObject.";
const LONGEST_REASON = 600;

/** By the name of the SDK's error: the problem, then the remedy. */
const KNOWN: readonly (readonly [RegExp, string, string])[] = [
  [/^CredentialsProviderError/, "needs credentials, and none were found", SET_CREDENTIALS],
  [
    /^(InvalidAccessKeyId|SignatureDoesNotMatch|ExpiredToken|InvalidToken)/,
    "may not be read: the credentials are wrong or have expired",
    SET_CREDENTIALS,
  ],
  [/^(AllAccessDisabled|Forbidden)/, "may not be read", GRANT_READING],
  [
    /^NoSuchBucket/,
    "is in a bucket that does not exist",
    "Check its name. For a store other than AWS, set dataset.endpoint.",
  ],
  [/^NoSuchKey/, "does not exist", "Put it back, or take it out of the dataset."],
  [/^InvalidObjectState/, "is archived", "Restore it to a storage class that can be read."],
  [
    /^(PermanentRedirect|AuthorizationHeaderMalformed)/,
    "is in another region",
    "Set dataset.region to the bucket's region.",
  ],
];

/** It keeps no cause, since the SDK's errors hold the signed request. */
export function explainS3Error(
  error: unknown,
  subject: string,
  timeout: string | undefined,
): UserError {
  const name = error instanceof Error ? error.name : "";
  const detail = systemCodeOf(error) ?? messageOf(error).split("\n")[0]?.slice(0, 200);
  if (/^(AccessDenied|KMS)/.test(name)) return denial(name, messageOf(error), subject);
  const [, problem, remedy] = KNOWN.find(([pattern]) => pattern.test(name)) ?? [
    undefined,
    timeout ?? `could not be read (${detail})`,
    "Check that the store is up, and that dataset.endpoint is the URL of its S3 API.",
  ];
  const explained = new UserError("s3-failed", `${subject} ${problem}.`, remedy);
  return Object.assign(explained, { isGone: name === "NoSuchKey" });
}

/** The store knows best what is missing: a right, a key, or a way around an explicit deny. */
function denial(name: string, message: string, subject: string): UserError {
  const reason = message
    .replace(/\p{Cc}+/gu, " ")
    .slice(0, LONGEST_REASON)
    .replace(/\.?\s*$/, "");
  const isSaid = !/^(Access ?Denied|UnknownError|)$/i.test(reason);
  const remedy = /\bkms\b/i.test(`${name} ${reason}`)
    ? "It is encrypted with a KMS key: check that the key is enabled, and grant these credentials kms:Decrypt on it."
    : GRANT_READING;
  const said = isSaid ? ` The store says: ${reason}.` : "";
  return new UserError("s3-failed", `${subject} may not be read.${said}`, remedy);
}
