import { truncateSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { Deadline } from "../../connector/datasets/deadline.ts";
import { download } from "../../connector/datasets/download.ts";
import { MAX_IMAGE_BYTES, MAX_SILENCE_MS } from "../../connector/datasets/limits.ts";
import { readLocalImage } from "../../connector/datasets/local-image.ts";
import { withoutSecrets } from "../../connector/datasets/urls.ts";
import { solid } from "../imaging/pixels.ts";
import { refusalOf, scratchFile } from "../support/scratch.ts";
import { startWebServer } from "../support/web-server.ts";

const picture = await solid([9, 99, 199], 300, 300).png().toBuffer();
const half = picture.subarray(0, picture.length / 2);

async function fetchFrom(reply, options = {}) {
  const url = await startWebServer((_request, response) => reply(response));
  return download(`${url}/1.png?token=hunter2`, options);
}

function endlessly(response, chunk) {
  const timer = setInterval(() => response.write(chunk), 5);
  response.on("close", () => clearInterval(timer));
}

describe("a download", () => {
  it.each([
    ["an error", (r) => r.writeHead(503).end(), /was not sent \(HTTP 503\)/],
    ["a refusal", (r) => r.writeHead(403).end(), /sign it anew/],
    ["a missing file", (r) => r.writeHead(404).end(), /was not found/],
    ["a login page", (r) => r.end("<html>Log in</html>"), /login or error page/],
    ["an empty reply", (r) => r.end(), /came back as nothing/],
    ["a dropped connection", (r) => r.destroy(), /could not be downloaded/],
    [
      "half of what was promised",
      (r) => r.setHeader("content-length", picture.length).write(half, () => r.destroy()),
      /could not be downloaded/,
    ],
    ["half, with no length", (r) => r.write(half, () => r.end()), /incomplete or is damaged/],
    ["endless redirects", (r) => r.writeHead(302, { location: "/" }).end(), /more than 10 times/],
    [
      "a redirect to a file",
      (r) => r.writeHead(302, { location: "file:///1.png" }).end(),
      /http or https/,
    ],
  ])("never takes %s for the image", async (_kind, reply, message) => {
    const refusal = await refusalOf(fetchFrom(reply));
    expect(refusal).toMatch(message);
    expect(refusal).not.toContain("hunter2");
  });

  it("hands over a damaged file that arrived whole", async () => {
    expect(await fetchFrom((response) => response.end(half))).toEqual(half);
  });

  it("asks for the headers of each address that it is led to", async () => {
    const seen = [];
    const url = await startWebServer((request, response) => {
      seen.push(request.headers.authorization);
      if (request.url === "/own") response.writeHead(307, { location: "/other" }).end();
      else response.end(picture);
    });
    const headersFor = ({ pathname }) => (pathname === "/own" ? { Authorization: "secret" } : {});
    await download(`${url}/own`, { headersFor });
    expect(seen).toEqual(["secret", undefined]);
  });
});

describe("the limit", () => {
  it("on size refuses by the stated length, without waiting for the body", async () => {
    const reply = (r) => r.setHeader("content-length", MAX_IMAGE_BYTES + 1).flushHeaders();
    expect(await refusalOf(fetchFrom(reply))).toMatch(/larger than the limit of 200 MB/);
  });

  it.each([
    ["has no end", (r) => endlessly(r, Buffer.alloc(1e5))],
    [
      "unpacks to more",
      (r) => r.setHeader("content-encoding", "gzip").end(gzipSync(Buffer.alloc(2e6))),
    ],
  ])("on size stops a reply that %s", async (_kind, reply) => {
    expect(await refusalOf(fetchFrom(reply, { maxBytes: 1e6 }))).toMatch(/limit of 1 MB/);
  });

  it("on size holds for files on disk", async () => {
    const path = scratchFile("huge.tif", "");
    truncateSync(path, MAX_IMAGE_BYTES + 1);
    expect(await refusalOf(readLocalImage(path))).toMatch(/larger than the limit of 200 MB/);
  });

  it.each([
    ["never starts", () => {}],
    ["trickles", (r) => endlessly(r, "x")],
  ])("on time stops a reply that %s", async (_kind, reply) => {
    expect(await refusalOf(fetchFrom(reply, { timeoutMs: 100 }))).toMatch(/limit of 0.1 s/);
  });

  it("on silence comes before that on time", () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const deadline = new Deadline();
    vi.advanceTimersByTime(MAX_SILENCE_MS - 1);
    deadline.progress();
    vi.advanceTimersByTime(MAX_SILENCE_MS - 1);
    expect(deadline.signal.aborted).toBe(false);
    vi.advanceTimersByTime(1);
    expect(deadline.signal.aborted).toBe(true);
    expect(deadline.problem).toMatch(/silent for 20 s/);
  });
});

it("takes a Git LFS pointer for an image that is yet to come", async () => {
  const path = scratchFile("1.jpg", "version https://git-lfs.github.com/spec/v1\noid sha256:00\n");
  expect(await refusalOf(readLocalImage(path))).toMatch(/git lfs pull/);
});

describe("withoutSecrets", () => {
  it.each([
    "https://me:pw@example.com/1.jpg",
    "https://example.com/1.jpg?X-Amz-Date=1&X-Amz-Signature=abc",
    "https://example.com/1.jpg?sv=2024&se=2030&sp=r&sig=abc",
    "https://example.com/1.jpg?Expires=1&Signature=abc&Key-Pair-Id=k#top",
  ])("gives %s the id of the bare address", (url) => {
    expect(withoutSecrets(url)).toBe("https://example.com/1.jpg");
  });

  it("keeps apart images that differ only in what may be a secret", () => {
    const [a, b] = ["first", "second"].map((key) =>
      withoutSecrets(`https://example.com/?key=${key}`),
    );
    expect(a).not.toBe(b);
    expect(a).not.toContain("first");
  });
});
