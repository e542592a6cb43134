// Stores that misbehave, and the guards. test/e2e/s3.test.ts reads from a real S3 server.
import { beforeEach, expect, it, vi } from "vitest";
import { MAX_IMAGE_BYTES } from "../../connector/datasets/limits.ts";
import { UnreachableImageError } from "../../connector/imaging/image-errors.ts";
import { refusalOf } from "../support/scratch.ts";
import { startWebServer } from "../support/web-server.ts";
import { manifestFolder, openIn } from "./open.ts";

const CREDENTIALS = {
  AWS_ACCESS_KEY_ID: "test-key-id",
  AWS_SECRET_ACCESS_KEY: "test-secret-key",
  AWS_REGION: "us-east-1",
};

beforeEach(() => {
  vi.stubEnv("AWS_EC2_METADATA_DISABLED", "true");
  vi.stubEnv("AWS_MAX_ATTEMPTS", "1");
  return () => vi.unstubAllEnvs();
});

const page = (end: string) =>
  `<ListBucketResult><Contents><Key>1.jpg</Key></Contents>${end}</ListBucketResult>`;
const WHOLE = page("<IsTruncated>false</IsTruncated>");
const MORE = page(
  "<IsTruncated>true</IsTruncated><NextContinuationToken>t</NextContinuationToken>",
);

async function store(list, get = (response) => response.end()) {
  const requests = [];
  const endpoint = await startWebServer((request, response) => {
    requests.push(request.headers.authorization);
    if (request.url.includes("list-type")) list(response, requests.length);
    else get(response);
  });
  const env = { ...CREDENTIALS, AWS_ENDPOINT_URL: endpoint };
  const open = (dataset = {}, access = undefined) =>
    openIn(".", { s3: "faces", ...dataset }, { env, access });
  return { endpoint, env, requests, open };
}

it.each([
  [
    "fails on its second page",
    (r, n) => (n === 1 ? r.end(MORE) : r.writeHead(500).end()),
    /could not be read/,
  ],
  ["goes round in circles", (r) => r.end(MORE), /broke off/],
  ["lacks its next token", (r) => r.end(page("<IsTruncated>true</IsTruncated>")), /broke off/],
  ["is a web page", (r) => r.end("<html><body>Console</body></html>"), /S3 API/],
  [
    "is denied",
    (r) => r.writeHead(403).end("<Error><Code>AccessDenied</Code></Error>"),
    /s3:ListBucket/,
  ],
])("refuses a listing that %s", async (_kind, list, message) => {
  expect(await refusalOf((await store(list)).open())).toMatch(message);
});

it.each([
  ["an error page", (r) => r.end("<html>Try later</html>"), /something else came back/],
  [
    "cut short",
    (r) => r.setHeader("content-length", 99).write("\xff\xd8", "latin1", () => r.destroy()),
    /could not be read/,
  ],
  [
    "too large",
    (r) => r.setHeader("content-length", MAX_IMAGE_BYTES + 1).flushHeaders(),
    /limit of 200 MB/,
  ],
])("takes an object that is %s for unreachable", async (_kind, get, message) => {
  const dataset = await (await store((response) => response.end(WHOLE), get)).open();
  const error = await dataset.read("1.jpg").catch((error) => error);
  expect(error).toBeInstanceOf(UnreachableImageError);
  expect(error.message).toMatch(message);
});

it("takes an object of the right length for itself, though its ETag is no MD5", async () => {
  const headers = {
    etag: '"0123"',
    "x-amz-server-side-encryption": "aws:kms",
    "content-length": 7,
  };
  const get = (response) => response.writeHead(200, headers).end("damaged");
  const dataset = await (await store((response) => response.end(WHOLE), get)).open();
  expect(String(await dataset.read("1.jpg"))).toBe("damaged");
});

it.each([
  ["AccessDenied", "Not authorized to perform: kms:Decrypt on key/12", /key\/12.*KMS key/],
  ["KMS.DisabledException", "key/12 is disabled.", /key\/12 is disabled\. It is encrypted/],
  ["AccessDenied", "An explicit deny in a policy", /says: An explicit deny.*s3:GetObject/],
])("passes on the store's reason for %s: %s", async (code, reason, message) => {
  const get = (response) =>
    response.writeHead(403).end(`<Error><Code>${code}</Code><Message>${reason}</Message></Error>`);
  const dataset = await (await store((response) => response.end(WHOLE), get)).open();
  expect(await refusalOf(dataset.read("1.jpg"))).toMatch(message);
});

it("refuses a store that sends a whole archive for a part of it", async () => {
  const listing = WHOLE.replace("1.jpg</Key>", "1.zip</Key><Size>2000</Size>");
  const { open } = await store(
    (response) => response.end(listing),
    (response) => response.end(Buffer.alloc(2000)),
  );
  expect(await refusalOf(open())).toMatch(/1.zip .*other than the range/);
});

it("reads only allowed buckets, from allowed endpoints", async () => {
  const { endpoint, env, requests, open } = await store((response) => response.end(WHOLE));
  const folder = manifestFolder("s3://private/1.jpg");
  const allow = (...hosts) => ({ roots: [folder], hosts });
  const { host } = new URL(endpoint);
  expect(await refusalOf(open({ endpoint }, allow(host)))).toContain("--allow-host s3://faces");
  expect(await refusalOf(open({ endpoint }, allow("s3://faces")))).toContain(
    `--allow-host ${host}`,
  );
  const listed = openIn(folder, { manifest: "list" }, { env, access: allow("s3://faces") });
  expect(await refusalOf(listed)).toContain("--allow-host s3://private");
  expect(requests).toEqual([]);

  // The endpoint in the environment is the operator's own choice.
  expect((await open({}, allow("s3://faces"))).images).toEqual(["1.jpg"]);
  expect(requests).toEqual([expect.stringContaining("Credential=test-key-id/")]);
});
