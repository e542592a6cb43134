import sharp from "sharp";
import { describe, expect, it } from "vitest";
import { imagePath } from "../../connector/http/audit-routes.ts";
import { testHost } from "../support/test-host.ts";
import { toyAudit } from "../support/toy-audit.ts";

async function begin(host?) {
  host ??= await testHost();
  const toy = await toyAudit();
  const audit = await host.start(toy);
  await expect.poll(() => audit.queue.offered().length, { timeout: 30_000 }).toBe(4);
  return { ...audit, host, toy, task: audit.queue.offered()[0] };
}

describe("a task's picture", () => {
  it("is served with CORS, at an address that names no file", async () => {
    const { task } = await begin();
    const response = await fetch(task.data.image);
    expect(response.headers.get("access-control-allow-origin")).toBe("*");
    expect(response.headers.get("content-type")).toBe("image/jpeg");
    expect((await sharp(await response.arrayBuffer()).metadata()).format).toBe("jpeg");
    expect(task.data.image).toMatch(/\/[0-9a-f]{32}\.jpg$/);
    expect(JSON.stringify(task.data)).not.toContain(".png");

    const preflight = await fetch(task.data.image, { method: "OPTIONS" });
    expect(preflight.headers.get("access-control-allow-origin")).toBe("*");
  });

  it("is not found under another key, or under another audit on the same server", async () => {
    const first = await begin();
    const second = await begin(first.host);
    const imageUrl = (id, key) => first.host.publicUrl + imagePath(id, key);
    expect((await fetch(imageUrl(second.handle.id, second.task.key))).status).toBe(200);
    expect((await fetch(imageUrl(second.handle.id, first.task.key))).status).toBe(404);
    expect((await fetch(imageUrl(first.handle.id, "0".repeat(32)))).status).toBe(404);
    expect((await fetch(imageUrl(first.handle.id, "%E0%A4"))).status).toBe(400);
  });
});

describe("the webhook", () => {
  it("has stored the answer when it replies", async () => {
    const { task, annotate, post, stored } = await begin();
    expect((await post(await annotate(task))).status).toBe(204);
    expect(await stored.annotations.answers()).toHaveLength(1);
  });

  it.each([
    [401, { "x-coverage-secret": "another secret" }],
    [401, { "x-coverage-secret": "" }],
    [415, { "content-type": "text/plain" }],
  ])("answers %i to %j, and stores nothing", async (status, headers) => {
    const { task, annotate, post, stored } = await begin();
    expect((await post(await annotate(task), headers)).status).toBe(status);
    expect(await stored.annotations.answers()).toEqual([]);
  });

  it("answers 400 to broken JSON, 413 past the limit, and 404 once the audit is deleted", async () => {
    const { post, handle } = await begin();
    expect((await post("{")).status).toBe(400);
    expect((await post(["x".repeat(33 * 1024 * 1024)])).status).toBe(413);
    await handle.delete();
    expect((await post([])).status).toBe(404);
  });

  it("keeps an answer that comes while the audit is paused, still checking the secret", async () => {
    const { task, annotate, post, handle, queue } = await begin();
    await handle.pause();
    const body = await annotate(task);
    queue.tasks.delete(task.key);
    expect((await post(body, { "x-coverage-secret": "another secret" })).status).toBe(401);
    expect((await post(body)).status).toBe(204);
    await handle.resume();
    await expect.poll(() => handle.view.result().tasks, { timeout: 30_000 }).toBe(1);
  });

  it("replies even while the queue hangs", async () => {
    const { queue, annotate, post } = await begin();
    const { promise, resolve } = deferred();
    const offer = queue.offer.bind(queue);
    queue.offer = (task) => promise.then(() => offer(task));
    for (const task of queue.offered()) expect((await post(await annotate(task))).status).toBe(204);
    resolve();
  });
});

function deferred() {
  let resolve: () => void;
  const promise = new Promise<void>((done) => {
    resolve = done;
  });
  return { promise, resolve };
}
