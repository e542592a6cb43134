import { expect, it, onTestFinished } from "vitest";
import { callsTo, embeddedAudit, embeddedHost } from "../../embedded/embedded-host.ts";
import { toyAudit } from "../../support/toy-audit.ts";
import { startPostgres } from "../support/postgres.ts";

it("serves one queue from two replicas on PostgreSQL, each task to one labeler", async () => {
  const postgres = await startPostgres();
  onTestFinished(() => postgres.stop());
  const databaseUrl = await postgres.newDatabase();
  const toy = await toyAudit({ images: 120 });
  const first = await embeddedAudit(toy, await embeddedHost({ databaseUrl }));
  const host = await embeddedHost({ databaseUrl });
  const handle = await host.service.add(first.handle.audit);
  const second = callsTo(host, handle, toy.truth);

  // A page's calls may each reach another replica.
  const { task } = await first.turn("a");
  expect((await second.turn("a")).task.key).toBe(task.key);
  expect((await second.turn("b", { onScreen: task.key })).task.key).not.toBe(task.key);
  for (const path of [task.data.image, `${task.data.plugin.tileUrl}1`]) {
    expect((await fetch(new URL(path, `${host.ownUrl}/label/`))).status).toBe(200);
  }
  await second.answer("a", task.key);
  expect(await first.post("join", { labeler: "A" })).toMatchObject({ labeler: "a", answers: 1 });

  const team = [..."abcdef"].map((name, index) => (index % 2 ? first : second).work(name));
  const keys = [task.key, ...(await Promise.all(team)).flat()];
  expect(new Set(keys).size).toBe(keys.length);
  expect(first.handle.view.result()).toMatchObject({
    tasks: keys.length,
    groups: [{ verdict: "uncovered", atLeast: 4, atMost: 4 }],
  });
  expect([first.host.errors, host.errors]).toEqual([[], []]);
});
