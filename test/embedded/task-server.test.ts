import { expect, it, onTestFinished, vi } from "vitest";
import { HOLD_MS } from "../../connector/embedded/task-server.ts";
import { writeResult } from "../../label-config/index.ts";
import { eventually } from "../support/test-host.ts";
import { toyAudit } from "../support/toy-audit.ts";
import { embeddedAudit, embeddedHost } from "./embedded-host.ts";

const NONE = { kind: "pick", picked: [] };

it("gives each task to one of many who ask at once, and reaches the verdict", async () => {
  const { handle, host, work } = await embeddedAudit(await toyAudit({ images: 90 }));
  const keys = await Promise.all(["a", "b", "c", "d", "e", "f", "g"].map(work));

  expect(new Set(keys.flat()).size).toBe(keys.flat().length);
  expect(handle.view.result().groups).toMatchObject([
    { verdict: "uncovered", atLeast: 4, atMost: 4 },
  ]);
  expect([host.notices, host.errors]).toEqual([[], []]);
});

it("makes a task for a newcomer who finds them all taken", async () => {
  const host = await embeddedHost({ pacing: { starters: 1 } });
  const { turn } = await embeddedAudit(await toyAudit(), host);
  const first = (await turn("a")).task.key;
  await eventually(async () => (await turn("b")).task?.key ?? first).not.toBe(first);
});

it("never lets one person vote twice on a question", async () => {
  const toy = await toyAudit({ images: 18, quality: { votes: 3, checkPicks: false } });
  const { handle, stored, turn, answer, work } = await embeddedAudit(toy);
  await answer("a", (await turn("a")).task.key);
  const secondVote = async () =>
    (await stored.tasks.unclosed()).find(({ assignment }) => assignment.avoid.includes("a"))?.key;
  await eventually(secondVote).toBeDefined();
  const key = await secondVote();

  expect((await turn("a", { onScreen: key })).task?.key).not.toBe(key);
  expect(await answer("a", key)).toMatchObject({ status: 400, error: { code: "unknown-task" } });
  await Promise.all(["a", "b"].map(work));
  const votes = (await stored.facts()).annotations.map((one) => one.labeler + one.questionId);
  expect(new Set(votes).size).toBe(votes.length);
  expect(handle.view.result().groups).toMatchObject([{ verdict: "uncovered", atLeast: 4 }]);
});

it("keeps a task for its holder, until they leave or fall silent", async () => {
  const { turn } = await embeddedAudit(await toyAudit({ images: 6 }));
  const { key } = (await turn("a")).task;
  expect((await turn("a")).task.key).toBe(key);
  expect(await turn("b", { onScreen: key })).toEqual({ status: 200, state: "waiting" });

  await turn("a", { away: true });
  expect((await turn("b")).task.key).toBe(key);
  expect((await turn("a")).state).toBe("waiting");

  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + HOLD_MS + 1 });
  onTestFinished(() => vi.useRealTimers());
  expect((await turn("a")).task.key).toBe(key);
});

it("frees an abandoned task, and keeps the order of answers, after the clock is set back", async () => {
  const { handle, stored, turn, answer } = await embeddedAudit(await toyAudit({ images: 12 }));
  await eventually(() => handle.progress().openTasks).toBe(2);
  const { key } = (await answer("a", (await turn("a")).task.key)).task;

  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() - 3_600_000 });
  onTestFinished(() => vi.useRealTimers());
  expect((await turn("b")).task.key).toBe(key);
  expect((await turn("c")).state).toBe("waiting");
  await answer("b", key);
  expect((await stored.facts()).annotations.map(({ labeler }) => labeler)).toEqual(["a", "b"]);
});

it("sets the next task aside, but not from someone who has none", async () => {
  const { handle, turn } = await embeddedAudit(
    await toyAudit({ images: 12, threshold: 12, red: 11 }),
  );
  await eventually(() => handle.progress().openTasks).toBe(2);
  const { task, next } = await turn("a");
  expect(next.key).not.toBe(task.key);
  expect((await turn("b")).task.key).toBe(next.key);
  expect(await turn("a")).toEqual({ status: 200, state: "working", task });
});

it("passes a skipped task to someone else, and counts no skip as an answer", async () => {
  const { handle, turn, send, answer } = await embeddedAudit(await toyAudit());
  await answer("a", (await turn("a")).task.key);
  await turn("a", { away: true });
  const { key } = (await turn("b")).task;
  expect((await send("b", key, null)).task.key).not.toBe(key);
  expect((await turn("a")).task.key).toBe(key);
  expect(handle.view.result().tasks).toBe(1);
});

it("takes a repeated answer once, and a correction even after the end", async () => {
  const toy = await toyAudit({ images: 6, red: 5 });
  const { handle, turn, send, answer } = await embeddedAudit(toy);
  const { key } = (await turn("a")).task;
  const verdict = () => handle.view?.result().groups[0].verdict;

  await answer("a", key, NONE);
  await answer("a", key, NONE);
  await send("a", key, null);
  await handle.until(() => handle.status === "finished");
  expect([verdict(), handle.view.result().tasks]).toEqual(["uncovered", 1]);

  await answer("a", key);
  await eventually(verdict).toBe("covered");
  expect(handle.view.result().tasks).toBe(1);
});

it("counts an answer that was stored just before the process died, and keeps its link", async () => {
  const toy = await toyAudit({ images: 6 });
  const before = await embeddedAudit(toy);
  const { key } = (await before.turn("a")).task;
  const picks = { kind: "pick", picked: [0, 1, 2, 3, 4] };
  const result = writeResult(await before.questionOf(key), picks, []);
  const updatedAt = new Date().toISOString();
  const { labelingUrl, audit } = before.handle;
  await before.stored.embedded.save({ taskKey: key, labeler: "a", result, seconds: 1, updatedAt });

  const host = await before.host.restart({}, { keepTasks: true });
  const handle = await host.service.add(audit);
  await handle.until(() => handle.status === "finished");
  expect(handle.view.result()).toMatchObject({ tasks: 1, groups: [{ verdict: "covered" }] });
  expect(handle.labelingUrl).toBe(labelingUrl);
});

it("says why there is no task", async () => {
  const { handle, turn, answer } = await embeddedAudit(await toyAudit());
  const { task } = await answer("a", (await turn("a")).task.key);
  await handle.pause();
  expect((await turn("a", { onScreen: task.key })).state).toBe("paused");
  await handle.resume();
  await eventually(async () => (await turn("a")).state).toBe("working");
  await handle.setStanding("a", "excluded");
  expect((await turn("a")).state).toBe("dismissed");
  await handle.setStanding("a", "reinstated");
  await eventually(async () => (await turn("a")).state).toBe("working");
});

it("gives a referee no ordinary task while a labeler holds their first, but does when alone", async () => {
  const toy = await toyAudit({ quality: { referees: ["Lead"] } });
  const { handle, post, turn } = await embeddedAudit(toy);
  expect(await post("join", { labeler: "lead" })).toMatchObject({ labeler: "Lead" });
  expect((await turn("a")).state).toBe("working");
  expect((await turn("Lead")).state).toBe("waiting");
  expect(handle.progress().atWork).toEqual([]);

  await turn("a", { away: true });
  await eventually(async () => (await turn("Lead")).state).toBe("working");
});
