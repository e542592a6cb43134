import { createHash } from "node:crypto";
import { hasImageExtension } from "./image-names.ts";

/** Parameters that sign a URL for S3 or Google Cloud Storage, and say nothing of the image. */
const SIGNING = /^(x-amz-|x-goog-|(awsaccesskeyid|googleaccessid|key-pair-id)$)/i;
/** Those of an Azure shared access signature, which are too short to be known on their own. */
const AZURE_SIGNING = /^(sig|s[eiprstv]|s(ip|pr|rt|dd|es|cid)|sk[a-z]+|s[au]oid|rsc[a-z])$/i;
/** Elsewhere these may pick the image, so they are dropped only if something else names it. */
const CREDENTIAL = /^(signature|expires|policy|(access_|auth_|id_)?token|api_?key)$/i;
const MAY_BE_SECRET = /key|token|sig|secret|pass|pwd|auth|cred|session|code/i;
const LONGEST_PLAIN_VALUE = 12;

export function isUrl(text: string): boolean {
  return /^[a-z][a-z\d+.-]+:\/\//i.test(text);
}

export function parseWebUrl(text: string, base?: URL): URL | undefined {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  return url?.protocol === "http:" || url?.protocol === "https:" ? url : undefined;
}

/** Not a URL in the strict sense: a key is taken as it stands, with any `%`, `?` or `#`. */
export function splitS3Address(address: string): { bucket: string; key: string } {
  const [, bucket = "", key = ""] = /^s3:\/\/([^/]*)\/?(.*)$/is.exec(address) ?? [];
  return { bucket, key };
}

/**
 * A URL as ids and messages may show it. A password and a signature are dropped, so that it stays
 * the same when it is signed anew. Other values that could be secret are replaced by a digest,
 * so that different images keep different names. Any other text is returned as it is.
 */
export function withoutSecrets(text: string): string {
  if (!/[?@#]/.test(text)) return text;
  const parts = /^(https?:\/\/)(?:[^/?#]*@)?([^?#]*)(?:\?([^#]*))?/i.exec(text);
  if (!parts) return text.replace(/^([a-z][a-z\d+.-]+:\/\/)[^/]*@/i, "$1");
  const [, scheme, place = "", query = ""] = parts;
  const isAzure = /(^|&)sig=/.test(query) && /(^|&)sv=/.test(query);
  const isNamed =
    hasImageExtension(place) || /(^|&)(awsaccesskeyid|googleaccessid|key-pair-id)=/i.test(query);
  const kept = query.split("&").flatMap((parameter) => {
    const at = parameter.indexOf("=");
    const [name, value] = [parameter.slice(0, Math.max(at, 0)), parameter.slice(at + 1)];
    if (parameter === "" || SIGNING.test(name)) return [];
    if ((isAzure && AZURE_SIGNING.test(name)) || (isNamed && CREDENTIAL.test(name))) return [];
    const isPlain = value.length <= LONGEST_PLAIN_VALUE && !MAY_BE_SECRET.test(name);
    if (isPlain || hasImageExtension(value)) return parameter;
    const digest = createHash("sha256").update(parameter).digest("base64url").slice(0, 11);
    return `${parameter.slice(0, at + 1)}~${digest}`;
  });
  return `${scheme}${place}${kept.length > 0 ? `?${kept.join("&")}` : ""}`;
}
