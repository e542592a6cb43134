import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { QueueUnavailableError } from "../../connector/audits/task-queue.ts";
import { testHost } from "../support/memory-queue.ts";
import { refusalOf } from "../support/scratch.ts";
import { toyAudit } from "../support/toy-audit.ts";

const FOUR_RED = [{ verdict: "uncovered", atLeast: 4, atMost: 4 }];
const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 10 });
const pick = (...picked) => ({ answer: { kind: "pick", picked } });

async function begin(settings = {}, pacing = {}) {
  const host = await testHost();
  const toy = await toyAudit(settings);
  const audit = await host.start(toy, { pacing });
  await eventually(() => audit.queue.offered().length).toBeGreaterThan(0);
  await audit.poll();
  return { ...audit, host, toy, task: audit.queue.offered()[0] };
}

/** Answers truthfully, taking turns, until the audit ends. */
async function finish({ running, queue, annotate, post }, labelers = ["a"]) {
  let ended = false;
  const done = running.done.finally(() => {
    ended = true;
  });
  for (let turn = 0; !ended; turn++) {
    const labeler = labelers[turn % labelers.length];
    const task = queue
      .offered()
      .find(
        ({ avoid, annotations }) =>
          !avoid.includes(labeler) && annotations.every((each) => each.labeler !== labeler),
      );
    if (task) await post(await annotate(task, { labeler, ref: labeler }));
    else await sleep(10);
  }
  return done;
}

describe("reports", () => {
  it("count once, and an edit stands when the first version arrives after it", async () => {
    const { task, annotate, post, running } = await begin();
    const original = await annotate(task, pick(0));
    const edited = await annotate(task, pick(0, 1));
    for (const body of [edited, original, edited, original]) await post(body);
    expect(running.result()).toMatchObject({ tasks: 1, groups: [{ atLeast: 2 }] });
  });

  it("do not bring a deleted answer back, and its task is withdrawn", async () => {
    const { task, annotate, post, poll, running } = await begin();
    const body = await annotate(task, pick(0));
    await post(body);
    Object.assign(task, { annotations: [], offered: true });
    await sleep(2);
    await poll();
    await post(body);
    expect(running.result().groups).toMatchObject([{ atLeast: 0 }]);
    await eventually(() => task.offered).toBe(false);
  });

  it("delete nothing when their list was made before the answer arrived", async () => {
    const { task, annotate, post, running } = await begin();
    const snapshot = { takenAt: Date.now(), offered: true };
    await post(await annotate(task, pick(0)));
    await post([{ key: task.key, ref: task.key, annotations: [], snapshot }]);
    expect(running.result().groups).toMatchObject([{ atLeast: 1 }]);
  });

  it.each([
    ["a skip", { skipped: true }],
    ["nonsense", { result: [{ from_name: "tiles" }] }],
  ])("take back an answer that is edited into %s", async (_what, changes) => {
    const audit = await begin();
    await audit.post(await audit.annotate(audit.task, pick(0, 1)));
    await audit.post(await audit.annotate(audit.task, changes));
    expect((await finish(audit)).result.groups).toMatchObject(FOUR_RED);
  });
});

describe("the loop", () => {
  it.each(["pick", "yes-no", "paper", "baseline"])(
    "carries %s to the verdict with a team",
    async (strategy) => {
      const audit = await begin({ images: 30, strategy, quality: "standard" });
      const outcome = await finish(audit, ["a", "b", "c"]);
      expect(outcome).toMatchObject({ status: "finished", result: { groups: FOUR_RED } });
      expect(audit.queue.offered()).toEqual([]);
    },
  );

  it("lets a team of one finish with the default checks", async () => {
    const audit = await begin({ quality: "standard" });
    expect((await finish(audit)).result.groups).toMatchObject(FOUR_RED);
  });

  it("says when the audit needs more people", async () => {
    const { running, task, post, annotate } = await begin({ images: 6, quality: { votes: 3 } });
    await post(await annotate(task));
    await eventually(() => running.progress().waitingFor).toMatch(/labeler/);
  });

  it("withdraws the spare tasks once the group is covered", async () => {
    const audit = await begin({ red: 60 });
    expect(await finish(audit)).toMatchObject({
      result: { tasks: 1, groups: [{ verdict: "covered" }] },
    });
    expect(audit.queue.offered()).toEqual([]);
  });

  it("never has more tasks open than the budget leaves", async () => {
    const audit = await begin({ budget: 2 });
    expect(await finish(audit)).toMatchObject({ status: "paused", result: { tasks: 2 } });
    expect(audit.queue.tasks.size).toBe(2);
  });

  it("waits out an outage, saying so once", async () => {
    const audit = await begin({}, { pollMs: 10 });
    audit.queue.failure = new QueueUnavailableError("down", "It is down.", "Start it.");
    await audit.post(await audit.annotate(audit.task));
    await eventually(() => audit.running.progress().outage?.remedy).toBe("Start it.");
    audit.queue.failure = undefined;
    await eventually(() => audit.running.progress().outage).toBeUndefined();
    expect((await finish(audit)).result.groups).toMatchObject(FOUR_RED);
    expect(audit.host.notices.filter(({ code }) => code === "down")).toHaveLength(1);
  });

  it("stops at an image that cannot be decoded, and goes on once it is mended", async () => {
    const host = await testHost();
    const toy = await toyAudit({ images: 6 });
    const image = (name) => join(toy.folder, "images", name);
    writeFileSync(image("0.png"), "not an image");
    const broken = await host.start(toy);
    expect(await refusalOf(broken.running.done)).toContain("0.png cannot be decoded");

    copyFileSync(image("1.png"), image("0.png"));
    expect((await finish(await host.start(toy))).result.groups).toMatchObject(FOUR_RED);
  });
});

describe("starting again", () => {
  it("keeps the tasks left open by a crash, unless their wording has changed", async () => {
    const { host, toy, queue, running, stored } = await begin();
    const left = queue.offered();
    const crash = async (audit) => {
      await audit.stop();
      for (const task of left) {
        task.offered = true;
        await stored.tasks.update(task.key, "open", task.key);
      }
    };
    await crash(running);
    const second = await host.start(toy, { queue });
    expect((await fetch(left[0].data.image)).status).toBe(200);
    await eventually(() => second.running.progress().openTasks).toBe(left.length);
    await second.poll();
    expect(queue.offered()).toEqual(left);

    await crash(second.running);
    toy.rewrite({ attributes: { colour: [{ value: "red", description: "as a tomato" }, "blue"] } });
    await host.start(toy, { queue });
    await eventually(() => left.some((task) => task.offered)).toBe(false);
    expect(JSON.stringify(queue.offered()[0].data)).toContain("as a tomato");
  });

  it("refuses other images under the same names, or under other names", async () => {
    const audit = await begin({ images: 6, name: "reused" });
    await finish(audit);
    const lookalike = await toyAudit({ images: 6, red: 0, name: "reused" });
    expect(await refusalOf(audit.host.start(lookalike))).toContain("not the one that labelers saw");

    const moved = await toyAudit({ images: 6, name: "reused" });
    expect((await (await audit.host.start(moved)).running.done).result.groups).toMatchObject(
      FOUR_RED,
    );

    moved.rewrite({ dataset: { folder: "." } });
    expect(await refusalOf(audit.host.start(moved))).toContain("was started on other images");
  });
});
