import pLimit from "p-limit";
import { describe, expect, it } from "vitest";
import { toyAudit } from "../../support/toy-audit.ts";
import { startCommand, startConnector } from "../support/connector.ts";
import { scriptedLabeler, tasksOf } from "../support/scripted-labeler.ts";
import { sharedLabelStudio } from "../support/shared-label-studio.ts";
import { expectCleanEnd, FOUR_RED } from "./checks.ts";

const labelStudio = sharedLabelStudio();

async function openTasksOf(project: number) {
  return (await tasksOf(labelStudio, project)).filter((task) => !task.is_labeled);
}

async function begin(settings = {}, args: string[] = []) {
  const toy = await toyAudit({ images: 30, ...settings });
  const connector = startConnector(labelStudio, toy.file, { args });
  // On SQLite, two who ask at the same instant get the same task. On a busy machine the second can
  // then be given the further vote before it is withdrawn.
  const inTurn = pLimit(1);
  const join = async (name: string) => {
    const account = await labelStudio.addUser(`${name}@example.com`);
    return {
      ...account,
      ...(await scriptedLabeler(labelStudio, connector, toy.truth, account.token, inTurn)),
    };
  };
  return { ...toy, connector, join, labeler: await join("first") };
}

describe("an audit reaches the right verdict", () => {
  it("after a lone labeler's skip, a malformed answer, a deleted answer and deleted tasks", async () => {
    const { connector, labeler } = await begin();
    await labeler.skip(await labeler.take());
    await labeler.submit(await labeler.take(), { result: [] });
    await connector.says(/first@example.com cannot be used, because nothing was chosen/);

    // A wrong answer, which would cover the group if it stayed.
    const regretted = await labeler.take();
    const { id } = await labeler.answer(regretted, { kind: "pick", picked: [0, 1] });
    await labelStudio.api("DELETE", `/api/annotations/${id}/`);

    const [answered] = await labeler.work(1);
    await labelStudio.api("DELETE", `/api/tasks/${answered.id}/`);
    await labelStudio.api("DELETE", `/api/tasks/${(await labeler.take()).id}/`);
    await labeler.work();

    expect((await connector.result()).groups).toMatchObject(FOUR_RED);
    const kept = connector.query(
      "SELECT state FROM annotations WHERE task_key = ?",
      answered.data.coverage_key,
    );
    // It may be the regretted task, which Label Studio offers again until it is withdrawn.
    expect(kept).toContainEqual({ state: "answered" });
  });

  it("when someone opens a task and leaves, and can still submit it later", async () => {
    const { connector, labeler, join, file } = await begin({}, ["--idle-seconds", "3"]);
    const visitor = await join("second");
    const abandoned = await visitor.take();
    await labeler.work();
    const { tasks } = await expectCleanEnd(labelStudio, connector);

    await visitor.answer(abandoned);
    const cleanUp = await startCommand(labelStudio, ["clean-up", file, "--yes"]).exited;
    expect(cleanUp.stderr).toContain("1 answer given or changed since the audit last ran");
    const again = await startConnector(labelStudio, file).result();
    expect(again).toMatchObject({ tasks: tasks + 1, groups: FOUR_RED });
  });

  it("after naming a question that keeps being skipped, once someone else answers it", async () => {
    const { connector, labeler, join } = await begin({ images: 6 });
    for (let skips = 0; skips < 3; skips++) await labeler.skip(await labeler.take());
    const [, id] = await connector.says(/keeps being skipped.*\n.*Open \S+task=(\d+)/);
    expect(await labeler.next()).toBeUndefined();

    const [answered] = await (await join("second")).work();
    expect(answered.id).toBe(Number(id));
    await expectCleanEnd(labelStudio, connector);
  });
});

describe("the queue", () => {
  it("has the next task ready when each question depends on the last answer", async () => {
    const { connector, labeler } = await begin({ images: 8, gridSize: 8, strategy: "paper" });
    let answered = 0;
    for (let task = await labeler.take(); task; answered++) {
      const started = Date.now();
      await labeler.answer(task);
      // On a machine too busy to make a task within the webhook's second, the labeler must wait.
      const late = Date.now() - started >= 800;
      task = late ? await labeler.take() : await labeler.next();
    }
    await expect.poll(connector.isRunning).toBe(false);
    expect((await expectCleanEnd(labelStudio, connector)).tasks).toBe(answered);
  });

  it("keeps a further vote from both of two people who answered the same task", async () => {
    const quality = { votes: 3, checkPicks: false };
    const { connector, labeler, join } = await begin({ images: 6, quality });
    const [second, third] = [await join("second"), await join("third")];
    const shared = await labeler.take();
    await labeler.answer(shared);
    const offered = async () =>
      (await openTasksOf(labeler.project)).map(({ annotations }) => annotations.length);
    await expect.poll(offered).toEqual([1]);
    await second.answer(shared, { kind: "pick", picked: [] });
    await expect.poll(offered).toEqual([2]);
    expect(await second.next()).toBeUndefined();
    await third.work();
    expect(await connector.result()).toMatchObject({ tasks: 3, groups: FOUR_RED });
  });

  it("gives each further vote to someone else, and reads no marker as a skip", async () => {
    const { connector, labeler, join } = await begin({ images: 12, quality: { votes: 3 } });
    const team = [labeler, await join("second"), await join("third")];
    await Promise.all(team.map((member) => member.work()));
    expect((await connector.result()).groups).toMatchObject(FOUR_RED);

    // Label Studio stores one submit twice if it meets a locked database.
    const votes = connector.query(
      "SELECT DISTINCT task_key, question_id, labeler, state FROM annotations",
    );
    expect(votes.filter(({ state }) => state !== "answered")).toEqual([]);
    expect(new Set(votes.map((vote) => vote.question_id + vote.labeler)).size).toBe(votes.length);
    expect(team.map(({ email }) => email)).toEqual(
      expect.arrayContaining(votes.map((vote) => vote.labeler)),
    );
    const tasks = await tasksOf(labelStudio, labeler.project);
    const marked = tasks.filter((task) => task.annotations.some((each) => each.was_cancelled));
    expect(marked.length).toBeGreaterThanOrEqual(2);
  });
});

describe("running again", () => {
  it("brings edited instructions to the project, and to every task that is offered", async () => {
    const { connector, labeler, file, rewrite } = await begin({ instructions: "Judge the sky." });
    const guide = async () =>
      (await labelStudio.api("GET", `/api/projects/${labeler.project}/`)).expert_instruction;
    const offered = async () =>
      (await openTasksOf(labeler.project)).map(
        ({ data }) => /Judge the \w+/.exec(data.prompt)?.[0],
      );
    await expect.poll(offered).toEqual(Array(4).fill("Judge the sky"));
    expect(await guide()).toContain("Judge the sky.");
    // Unlike Ctrl+C, this leaves its tasks in the queue.
    await connector.kill("SIGKILL");

    rewrite({ instructions: "Judge the ground." });
    const second = startConnector(labelStudio, file);
    expect(await second.projectId()).toBe(labeler.project);
    expect(await guide()).toContain("Judge the ground.");
    expect(await guide()).not.toContain("sky");
    await expect.poll(offered).toEqual(Array(4).fill("Judge the ground"));
  });

  it("goes on after the budget is raised, and reuses every answer for a new threshold", async () => {
    const { connector, labeler, join, file, truth, rewrite } = await begin({ budget: 3 });
    // In turns: on SQLite, two people who ask at the same instant can be given the same task.
    const second = await join("second");
    const held = await second.take();
    await labeler.work(2);
    expect(await labeler.next()).toBeUndefined();
    await second.answer(held);
    expect(await connector.result()).toMatchObject({
      status: "paused",
      tasks: 3,
      groups: [{ verdict: "undecided" }],
    });
    expect(connector.output.stderr).toContain("raise or remove `budget`");
    expect(await tasksOf(labelStudio, labeler.project)).toHaveLength(3);

    rewrite({ budget: undefined });
    const resumed = startConnector(labelStudio, file);
    await (await scriptedLabeler(labelStudio, resumed, truth)).work();
    const { tasks } = await expectCleanEnd(labelStudio, resumed);

    rewrite({ budget: undefined, threshold: 4 });
    const lowered = await startConnector(labelStudio, file).result();
    expect(lowered).toMatchObject({ tasks, groups: [{ verdict: "covered" }] });
  });

  it("goes on after Ctrl+C, and in a new project after the old one is deleted", async () => {
    const { connector, labeler, file, truth } = await begin();
    await labeler.work(2);
    expect(await connector.kill("SIGINT")).toMatchObject({ code: 130 });
    expect(JSON.parse(connector.output.stdout)).toMatchObject({ status: "stopped", tasks: 2 });
    expect(await labeler.next()).toBeUndefined();

    const second = startConnector(labelStudio, file);
    // Label Studio fails to delete a project while a task is being added to it.
    await expect.poll(() => openTasksOf(labeler.project)).toHaveLength(3);
    await labelStudio.api("DELETE", `/api/projects/${labeler.project}/`);
    for (const { code, stderr } of [
      await second.exited,
      await startConnector(labelStudio, file).exited,
    ]) {
      expect(stderr).toMatch(/no longer in Label Studio.*\nFix: .*--new-project/);
      expect(code).toBe(1);
    }

    const third = startConnector(labelStudio, file, { args: ["--new-project"] });
    const answered = await (await scriptedLabeler(labelStudio, third, truth)).work();
    expect(await third.result()).toMatchObject({ tasks: 2 + answered.length, groups: FOUR_RED });
  });
});
