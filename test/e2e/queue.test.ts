import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Database from "better-sqlite3";
import { describe, expect, it, onTestFinished } from "vitest";
import { memoryStore } from "../../connector/doctor/trial.ts";
import { cleanUpLabelStudio } from "../../connector/label-studio/clean-up.ts";
import { labelStudio as connectTo } from "../../connector/label-studio/connect.ts";
import { randomId } from "../../connector/random-id.ts";
import { buildTaskData } from "../../label-config/index.ts";
import { refusalOf } from "../support/scratch.ts";
import { callApi } from "./support/label-studio-accounts.ts";
import { startProxy } from "./support/proxy.ts";
import { tasksOf } from "./support/scripted-labeler.ts";
import { sharedLabelStudio } from "./support/shared-label-studio.ts";
import { drawSwatch } from "./support/swatches.ts";

const labelStudio = sharedLabelStudio();
const { api } = labelStudio;
const credentials = { url: labelStudio.url, token: labelStudio.legacyToken };
/** More people than a task is kept from one by one, so that it is imported. */
const team = await Promise.all(
  ["first", "second", "third", "clicker"].map((name) => labelStudio.addUser(`${name}@example.com`)),
).then((accounts) => [labelStudio.email, ...accounts.map(({ email }) => email)]);
const QUESTION = { kind: "any", images: ["one"], target: [{}], reverse: false } as const;
const PICTURE = await drawSwatch({ serial: 0, labels: { colour: "red", spot: "black" } });

/** The queue of an audit, with the test in the place of the audit's loop. */
async function connect({ url = labelStudio.url, grids = "connector", name = "queue" } = {}) {
  const store = memoryStore(randomId());
  const queue = await connectTo({ ...credentials, url })({
    audit: { name, attributes: [], grids, quality: {} },
    store,
    // Label Studio calls it, and is told 404.
    webhookUrl: `${labelStudio.url}/audits/${store.id}/webhook`,
    notify: ({ message }) => expect.fail(message),
    signal: new AbortController().signal,
  });
  async function offer(avoid: string[] = [], key = randomId(), again = false) {
    const dataFor = (image: string) => buildTaskData(QUESTION, image, []);
    const picture = async () => ({ data: PICTURE, contentType: "image/jpeg" });
    const ref = await queue.offer({ key, avoid, data: dataFor("/a.jpg"), dataFor, picture }, again);
    return { key, ref };
  }
  async function poll(...open) {
    const reports = [];
    return { gone: await queue.poll(open, async (page) => void reports.push(...page)), reports };
  }
  const { projectId: project, pictures } = await store.queueState();
  const tasks = () => tasksOf(labelStudio, project);
  return { store, queue, offer, poll, project, pictureProject: pictures?.projectId, tasks };
}

const exists = (project: number) =>
  api("GET", `/api/projects/${project}/`).then(
    () => true,
    (error) => (error.message.includes(": 404 ") ? false : Promise.reject(error)),
  );

describe("the queue", () => {
  it("never offers the double that a replayed request made, and keeps an answer to either", async () => {
    const url = await startProxy(labelStudio.url, async ({ method, path }, send) => {
      if (method === "POST" && path === "/api/tasks/") await send();
      return send();
    });
    const { offer, poll, tasks } = await connect({ url });
    const task = await offer();
    const [double, original] = await tasks();
    expect([double.is_labeled, original.is_labeled]).toEqual([true, false]);

    const { id } = await api("POST", `/api/tasks/${double.id}/annotations/`, { result: [] });
    const { reports } = await poll(task);
    expect(reports.map(({ annotations }) => annotations.map(({ ref }) => ref))).toEqual(
      Array(2).fill([String(id)]),
    );
  });

  it("finds its task when an import is answered with the number of a job", async () => {
    const url = await startProxy(labelStudio.url, async ({ path }, send) => {
      const reply = await send();
      return path.includes("/import") ? Response.json({ import: 1 }, { status: 201 }) : reply;
    });
    const { offer, tasks } = await connect({ url, grids: "label-studio" });
    const { ref } = await offer(team);
    expect(await tasks()).toMatchObject([{ id: Number(ref), is_labeled: false }]);
  });

  it("keeps a task from a team although its import met a locked database", async () => {
    const database = new Database(join(labelStudio.dataFolder, "label_studio.sqlite3"));
    onTestFinished(() => void database.close());
    const url = await startProxy(labelStudio.url, async ({ path }, send) => {
      if (!path.includes("/import")) return send();
      database.exec("BEGIN IMMEDIATE");
      const [reply] = await Promise.all([send(), sleep(1500).then(() => database.exec("COMMIT"))]);
      return reply;
    });
    const { offer, tasks } = await connect({ url });
    await offer(team);
    const annotations = team.map(() => ({ was_cancelled: true }));
    expect(await tasks()).toMatchObject([{ is_labeled: false, annotations }]);
  });

  it("never gives a new task the id of a deleted one that someone may have open", async () => {
    const { offer } = await connect();
    const deleted = await offer();
    await api("DELETE", `/api/tasks/${deleted.ref}/`);
    expect(Number((await offer(team)).ref)).toBeGreaterThan(Number(deleted.ref));
  });

  it("finishes a task that an earlier try left hidden, and offers it to others only", async () => {
    let isCutting = true;
    const url = await startProxy(labelStudio.url, async ({ path }, send) => {
      const reply = await send();
      return isCutting && path.endsWith("/annotations/") ? undefined : reply;
    });
    const { offer, project, tasks } = await connect({ url });
    const key = randomId();
    await expect(offer(team.slice(0, 2), key)).rejects.toThrow("Cannot reach");
    expect(await tasks()).toMatchObject([{ is_labeled: true }]);
    isCutting = false;
    const { ref } = await offer(team.slice(0, 2), key, true);

    const nextFor = async (email: string) => {
      const { token } = await labelStudio.addUser(email);
      return callApi(labelStudio.url, token, "GET", `/api/projects/${project}/next/`);
    };
    await expect(nextFor(team[1])).rejects.toThrow(": 404 ");
    expect(await nextFor(team[2])).toMatchObject({ id: Number(ref) });
    expect(await tasks()).toMatchObject([{ annotations: [{}, {}] }]);
  });

  it("finds an answer given after Label Studio's clock was set back", async () => {
    const { offer, poll } = await connect();
    const [earlier, task] = [await offer(), await offer()];
    const database = new Database(join(labelStudio.dataFolder, "label_studio.sqlite3"));
    database
      .prepare("UPDATE task SET updated_at = datetime('now', '+1 hour') WHERE id = ?")
      .run(earlier.ref);
    database.close();
    await poll(task);
    await api("POST", `/api/tasks/${task.ref}/annotations/`, { result: [] });
    expect((await poll(task)).reports).toContainEqual(
      expect.objectContaining({ key: task.key, annotations: [expect.anything()] }),
    );
  });

  it("passes over tasks that others add to its project", async () => {
    const { poll, project } = await connect();
    const data = buildTaskData(QUESTION, "/theirs.jpg", []);
    const { id } = await api("POST", "/api/tasks/", { project, data });
    await api("POST", `/api/tasks/${id}/annotations/`, { result: [] });
    expect(await poll()).toEqual({ gone: [], reports: [] });
  });

  it("gives audits of one name, however long or marked up, a project each", async () => {
    const name = `<b>$faces</b> & ${"👵".repeat(60)}`;
    const [first, second] = [await connect({ name }), await connect({ name })];
    expect(first.project).not.toBe(second.project);
    expect((await api("GET", `/api/projects/${first.project}/`)).title).toContain(
      "<b>$faces</b> & 👵",
    );
  });

  it("gives up tasks whose stored pictures were deleted", async () => {
    const { offer, poll, pictureProject } = await connect({ grids: "label-studio" });
    const before = await offer();
    await api("DELETE", `/api/projects/${pictureProject}/`);
    const after = await offer();
    expect((await poll(before, after)).gone).toEqual([before.key]);
  });
});

describe("cleaning up", () => {
  it("keeps a project to which others have added, with only what is theirs", async () => {
    const { store, offer, project, pictureProject, tasks } = await connect({
      grids: "label-studio",
    });
    await offer();
    const data = buildTaskData(QUESTION, "/theirs.jpg", []);
    const task = await api("POST", "/api/tasks/", { project, data });
    const webhook = await api("POST", "/api/webhooks/", {
      project: pictureProject,
      url: `${labelStudio.url}/theirs`,
    });

    await cleanUpLabelStudio(credentials, store);
    expect(await tasks()).toMatchObject([{ id: task.id }]);
    expect(await api("GET", `/api/webhooks/?project=${project}`)).toEqual([]);
    expect(await api("GET", `/api/webhooks/?project=${pictureProject}`)).toMatchObject([
      { id: webhook.id },
    ]);
    expect(await api("GET", `/api/projects/${pictureProject}/file-uploads?all=true`)).toEqual([]);
    expect(await cleanUpLabelStudio(credentials, store)).toEqual([]);
  });

  it("spares a project that merely has the same number, as in another instance", async () => {
    const { store, project } = await connect();
    const elsewhere = {
      url: "http://127.0.0.1/old",
      projectCreatedAt: "2020-01-01T00:00:00.000000Z",
    };
    await store.setQueueState({ ...(await store.queueState()), ...elsewhere });
    expect(await refusalOf(cleanUpLabelStudio(credentials, store))).toContain(elsewhere.url);
    expect(await exists(project)).toBe(true);
  });
});
