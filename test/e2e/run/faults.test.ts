import { describe, expect, it } from "vitest";
import { toyAudit, truthfulAnswer } from "../../support/toy-audit.ts";
import { type Connector, startConnector } from "../support/connector.ts";
import { freePort } from "../support/label-studio-process.ts";
import { startProxy } from "../support/proxy.ts";
import { scriptedLabeler, tasksOf } from "../support/scripted-labeler.ts";
import { sharedLabelStudio } from "../support/shared-label-studio.ts";
import { expectCleanEnd, FOUR_RED } from "./checks.ts";

const labelStudio = sharedLabelStudio();
const IMAGES = 42;
/** In grids of 6. Any more would be a question asked twice. */
const TASKS = 7;

describe("an audit reaches the same verdict", () => {
  it("after SIGKILL, with an answer given while the connector was dead", async () => {
    const { file, truth } = await toyAudit({ images: IMAGES });
    const args = ["--port", String(await freePort())];
    const first = startConnector(labelStudio, file, { args });
    const before = await scriptedLabeler(labelStudio, first, truth);
    await before.work(3);
    const held = await before.take();
    const picture = await (await fetch(held.data.image)).bytes();
    await first.kill("SIGKILL");
    await before.answer(held);

    const second = startConnector(labelStudio, file, { args });
    const after = await scriptedLabeler(labelStudio, second, truth);
    expect(after.project).toBe(before.project);
    expect(await (await fetch(held.data.image)).bytes()).toEqual(picture);
    await after.work();
    expect((await expectCleanEnd(labelStudio, second)).tasks).toBe(TASKS);
  });

  it("when killed just after Label Studio made a project or a task, or when replies are lost", async () => {
    const { file, truth } = await toyAudit({ images: IMAGES });
    const args = ["--port", String(await freePort())];
    let connector: Connector;
    const fatal = ["/api/projects/", "/api/tasks/"];
    const projects = [];
    let creations = 0;
    const url = await startProxy(labelStudio.url, async ({ method, path }, send) => {
      const response = await send();
      if (method !== "POST") return response;
      if (path === "/api/projects/") projects.push(path);
      if (path === fatal[0]) {
        fatal.shift();
        await connector.kill("SIGKILL");
      }
      return path === "/api/tasks/" && creations++ % 4 === 1 ? undefined : response;
    });
    const start = () => startConnector({ ...labelStudio, url }, file, { args });
    for (let run = 0; run < 2; run++) {
      connector = start();
      await connector.exited;
    }
    expect(fatal).toEqual([]);

    connector = start();
    await (await scriptedLabeler(labelStudio, connector, truth)).work();
    expect((await expectCleanEnd(labelStudio, connector)).tasks).toBe(TASKS);
    expect(projects).toHaveLength(1);
  });

  it.each([
    ["dropped", 0],
    ["sent twice", 2],
  ])("with every webhook %s", async (_how, copies) => {
    const { file, truth } = await toyAudit({ images: IMAGES });
    const port = await freePort();
    let webhooks = 0;
    const webhookUrl = await startProxy(`http://127.0.0.1:${port}`, async (_request, send) => {
      webhooks++;
      return (await Promise.all(Array.from({ length: copies }, send)))[0];
    });
    const args = ["--port", String(port), "--webhook-url", webhookUrl];
    const connector = startConnector(labelStudio, file, { args });
    await (await scriptedLabeler(labelStudio, connector, truth)).work();

    expect((await expectCleanEnd(labelStudio, connector)).tasks).toBe(TASKS);
    expect(webhooks).toBe(TASKS);
    const warnings = connector.output.stderr.match(/webhooks are not arriving/g) ?? [];
    expect(warnings).toHaveLength(copies === 0 ? 1 : 0);
  });
});

describe("an edit changes the verdict", () => {
  it("in the middle of an audit, and after its end", async () => {
    const { file, truth } = await toyAudit({ images: IMAGES, red: 5 });

    const first = startConnector(labelStudio, file);
    const labeler = await scriptedLabeler(labelStudio, first, truth);
    const edit = async (task, id, labels) => {
      const result = labeler.resultOf(task, truthfulAnswer(labeler.questionOf(task), labels));
      await labelStudio.api("PATCH", `/api/annotations/${id}/`, { result });
    };

    // The first red image is picked and then unpicked, which leaves the group one short.
    let mistake: { task; id };
    for (let task = await labeler.take(); task; task = await labeler.take()) {
      const { id } = await labeler.answer(task);
      const red = labeler
        .questionOf(task)
        .images.find((image) => truth.get(image).colour === "red");
      if (mistake || !red) continue;
      mistake = { task, id };

      await edit(task, id, new Map(truth).set(red, { colour: "blue" }));
    }
    expect((await first.result()).groups).toMatchObject(FOUR_RED);

    await edit(mistake.task, mistake.id, truth);
    const before = (await tasksOf(labelStudio, labeler.project)).length;
    const { groups } = await startConnector(labelStudio, file).result();
    expect(groups).toMatchObject([{ verdict: "covered", atLeast: 5 }]);
    expect(await tasksOf(labelStudio, labeler.project)).toHaveLength(before);
  });
});
