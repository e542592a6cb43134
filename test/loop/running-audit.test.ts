import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { steadyNow } from "../../connector/clock.ts";
import { QueueUnavailableError } from "../../connector/queue/task-queue.ts";
import { begun, eventually } from "../support/test-host.ts";
import { toyAudit } from "../support/toy-audit.ts";

const FOUR_RED = [{ verdict: "uncovered", atLeast: 4, atMost: 4 }];
const pick = (...picked) => ({ answer: { kind: "pick", picked } });
const begin = async (settings = {}, pacing = {}) => begun(await toyAudit(settings), { pacing });

describe("reports", () => {
  it("count once, and an edit stands when the first version arrives after it", async () => {
    const { task, annotate, post, handle } = await begin();
    const original = await annotate(task, pick(0));
    const edited = await annotate(task, pick(0, 1));
    for (const body of [edited, original, edited, original]) await post(body);
    expect(handle.view.result()).toMatchObject({ tasks: 1, groups: [{ atLeast: 2 }] });
  });

  it("do not bring a deleted answer back, and its task is withdrawn", async () => {
    const { task, annotate, post, poll, handle } = await begin();
    const body = await annotate(task, pick(0));
    await post(body);
    Object.assign(task, { annotations: [], offered: true });
    await sleep(2);
    await poll();
    await post(body);
    expect(handle.view.result().groups).toMatchObject([{ atLeast: 0 }]);
    await eventually(() => task.offered).toBe(false);
  });

  it("notice a deletion after the clock is set back", async () => {
    const { task, annotate, post, handle } = await begin();
    await post(await annotate(task, pick(0)));
    await sleep(2);
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() - 3_600_000 });
    onTestFinished(() => void vi.useRealTimers());
    const snapshot = { takenAt: steadyNow(), offered: true };
    await post([{ key: task.key, ref: task.key, annotations: [], snapshot }]);
    expect(handle.view.result().groups).toMatchObject([{ atLeast: 0 }]);
  });

  it("delete nothing when their list was made before the answer arrived", async () => {
    const { task, annotate, post, handle } = await begin();
    const snapshot = { takenAt: steadyNow(), offered: true };
    await post(await annotate(task, pick(0)));
    await post([{ key: task.key, ref: task.key, annotations: [], snapshot }]);
    expect(handle.view.result().groups).toMatchObject([{ atLeast: 1 }]);
  });

  it.each([
    ["a skip", { skipped: true }],
    ["nonsense", { result: [{ from_name: "tiles" }] }],
  ])("take back an answer that is edited into %s", async (_what, changes) => {
    const audit = await begin();
    await audit.post(await audit.annotate(audit.task, pick(0, 1)));
    await audit.post(await audit.annotate(audit.task, changes));
    expect((await audit.finish()).result.groups).toMatchObject(FOUR_RED);
  });
});

describe("the loop", () => {
  it.each(["pick", "yes-no", "paper", "baseline"])(
    "carries %s to the verdict with a team",
    async (strategy) => {
      const audit = await begin({ images: 30, strategy, quality: "standard" });
      const outcome = await audit.finish(["a", "b", "c"]);
      expect(outcome).toMatchObject({ status: "finished", result: { groups: FOUR_RED } });
      expect(audit.queue.offered()).toEqual([]);
    },
  );

  it("lets a team of one finish with the default checks", async () => {
    const audit = await begin({ quality: "standard" });
    expect((await audit.finish()).result.groups).toMatchObject(FOUR_RED);
  });

  it("does not end on one person's word while another is on their first task", async () => {
    const audit = await begin({ images: 90, threshold: 30, quality: "standard", confidence: 0.95 });
    const { queue, task: held, post, annotate, handle } = audit;
    const next = () => queue.offered().find((one) => one !== held && one.annotations.length === 0);
    for (let idle = 0; idle < 20; idle = next() ? 0 : idle + 1) {
      if (next()) await post(await annotate(next(), { ...pick(), labeler: "hasty" }));
      else await sleep(20);
    }
    expect(handle.view.result().tasks).toBeGreaterThan(2);
    expect(handle.status).toBe("running");
    await post(await annotate(held, { labeler: "careful" }));
    expect(handle.view.result()).toMatchObject({
      finished: false,
      groups: [{ verdict: "undecided" }],
    });
  });

  it("says when the audit needs more people", async () => {
    const { handle, task, post, annotate } = await begin({ images: 6, quality: { votes: 3 } });
    await post(await annotate(task));
    await eventually(() => handle.progress().trouble[0]?.message).toMatch(/needs more labelers/);
  });

  it("keeps a further vote from both of two people who held the same task", async () => {
    const quality = { votes: 3, checkPicks: false };
    const { queue, task, post, annotate } = await begin({ images: 6, quality });
    await post(await annotate(task, pick(0)));
    await eventually(() => queue.next("b")).toBeDefined();
    await post(await annotate(task, { ...pick(1), labeler: "b", ref: "2" }));
    await eventually(() => queue.offered().map(({ avoid }) => avoid.toSorted())).toEqual([
      ["a", "b"],
    ]);
  });

  it("has a task for the first to answer, while the others still hold their first", async () => {
    const { queue, task, post, annotate } = await begin({ images: 120 }, { starters: 5 });
    await eventually(() => queue.offered().length).toBe(5);
    await post(await annotate(task));
    await eventually(() => queue.offered().length).toBe(4 + 1 + 2);
  });

  it("withdraws the spare tasks once the group is covered", async () => {
    const audit = await begin({ red: 60 });
    await audit.post(await audit.annotate(audit.task));
    await audit.handle.until(() => audit.handle.status === "finished");
    expect(await audit.finish()).toMatchObject({
      result: { tasks: 1, groups: [{ verdict: "covered" }] },
    });
    expect(audit.queue.offered()).toEqual([]);
  });

  it("never has more tasks open than the budget leaves", async () => {
    const audit = await begin({ budget: 2 });
    expect(await audit.finish()).toMatchObject({ status: "paused", result: { tasks: 2 } });
    expect(audit.queue.tasks.size).toBe(2);
  });

  it("waits out an outage, saying so once", async () => {
    const audit = await begin({}, { pollMs: 10 });
    audit.queue.failure = new QueueUnavailableError("down", "It is down.", "Start it.");
    await audit.post(await audit.annotate(audit.task));
    await eventually(() => audit.handle.progress().trouble[0]?.remedy).toBe("Start it.");
    audit.queue.failure = undefined;
    await eventually(() => audit.handle.progress().trouble).toEqual([]);
    expect((await audit.finish()).result.groups).toMatchObject(FOUR_RED);
    expect(audit.host.notices.filter(({ code }) => code === "down")).toHaveLength(1);
  });
});

describe("starting again", () => {
  it("keeps the tasks left open, unless their wording has changed", async () => {
    const { host, toy, queue } = await begin();
    const left = queue.offered();
    const second = await host.restart({}, { keepTasks: true });
    const again = await second.start(toy);
    await again.poll();
    expect(again.handle.progress().openTasks).toBe(left.length);
    expect((await fetch(left[0].data.image)).status).toBe(200);
    expect(queue.offered()).toEqual(left);

    toy.rewrite({ attributes: { colour: [{ value: "red", description: "as a tomato" }, "blue"] } });
    await (await second.restart({}, { keepTasks: true })).start(toy);
    await eventually(() => left.some((task) => task.offered)).toBe(false);
    expect(JSON.stringify(queue.offered()[0].data)).toContain("as a tomato");
  });

  it("warns when a new letter case has cut a value off from its answers", async () => {
    const { toy, host, task, post, annotate } = await begin();
    await post(await annotate(task));
    toy.rewrite({ attributes: { colour: ["Red", "blue"] } });
    const again = await host.restart();
    await again.start(toy);
    expect(again.notices).toMatchObject([{ remedy: expect.stringContaining('spell it "red"') }]);
  });

  it("withdraws the open tasks when it stops", async () => {
    const { host, queue } = await begin();
    await host.close();
    expect(queue.offered()).toEqual([]);
  });

  it.each([
    [{ threshold: 3 }, [{ verdict: "covered" }]],
    [{ confidence: 0.95 }, FOUR_RED],
    [{ groups: [{ colour: "red" }, {}] }, [...FOUR_RED, { verdict: "covered" }]],
  ])("with %j asks nothing that was answered", async (changes, groups) => {
    const audit = await begin();
    const { tasks } = (await audit.finish()).result;
    audit.toy.rewrite(changes);
    const again = await (await audit.host.restart()).start(audit.toy);
    expect((await again.finish()).result).toMatchObject({ tasks, groups });
  });
});
