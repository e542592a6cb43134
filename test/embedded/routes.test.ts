import sharp from "sharp";
import { expect, it } from "vitest";
import { tidyName } from "../../connector/embedded/names.ts";
import { toyAudit } from "../support/toy-audit.ts";
import { embeddedAudit, embeddedHost } from "./embedded-host.ts";

it("opens an audit only to its own link, and only for labeling", async () => {
  const [toy, other] = [await toyAudit(), await toyAudit()];
  const mine = await embeddedAudit(toy, await embeddedHost({ token: "the-operators-own-token" }));
  const theirs = await embeddedAudit(other, mine.host);
  for (const path of ["join", "turn", "answer"]) {
    for (const secret of ["", theirs.secret, mine.secret.slice(0, -1)]) {
      const reply = await mine.post(path, { labeler: "a" }, secret);
      expect(reply).toMatchObject({ status: 403, error: { code: "bad-link" } });
    }
  }
  const { key } = (await theirs.turn("a")).task;
  expect((await mine.send("a", key, null)).error.code).toBe("unknown-task");
  expect((await mine.turn("a", { onScreen: key })).task.key).not.toBe(key);
  const headers = { authorization: `Bearer ${mine.secret}`, "x-coverage-link": mine.secret };
  expect((await fetch(`${mine.host.ownUrl}/api/v1/audits`, { headers })).status).toBe(401);
});

it("refuses answers that make no sense, and stores none of them", async () => {
  const { stored, turn, send, post } = await embeddedAudit(await toyAudit());
  const { key } = (await turn("a")).task;
  const entry = (name, choices) => ({ from_name: name, type: "choices", value: { choices } });
  for (const result of [
    [],
    [entry("tiles", ["7"])],
    [entry("tiles", ["1"]), entry("none", ["none"])],
  ]) {
    expect(await send("a", key, result)).toMatchObject({
      status: 400,
      error: { code: "malformed-answer" },
    });
  }
  for (const body of [[], { labeler: "a", task: key, seconds: 1 }, { labeler: 5 }]) {
    expect((await post("answer", body)).error.code).toBe("bad-request");
  }
  expect(await stored.embedded.submissionsTo(key)).toEqual([]);
});

it("knows a labeler again under another spelling", async () => {
  const { turn, answer, post } = await embeddedAudit(await toyAudit());
  await answer("Zoé B", (await turn("Zoé B")).task.key);
  const welcome = await post("join", { labeler: " zoe\u0301\u200b \t b " });
  expect(welcome).toMatchObject({ labeler: "Zoé B", answers: 1 });
});

it.each(["", " \u200b", "x".repeat(61), "Simulated-1"])("refuses the name %j", (name) => {
  expect(() => tidyName(name)).toThrow(/name/i);
});

it("tells the page no file name, and serves each tile and example by the task's key", async () => {
  const examples = ["images/0.png", "images/1.png"];
  const toy = await toyAudit({
    images: 8,
    attributes: { colour: [{ value: "red", examples }, "blue"] },
  });
  const { host, turn, questionOf } = await embeddedAudit(toy);
  const { task } = await turn("a");
  expect(JSON.stringify(task)).not.toContain(".png");

  const get = (path) => fetch(new URL(path, `${host.ownUrl}/label/`));
  const colourAt = async (path) => {
    const { dominant } = await sharp(await (await get(path)).arrayBuffer()).stats();
    return dominant.r > dominant.b ? "red" : "blue";
  };
  const { tileUrl, guide } = task.data.plugin;
  const { images } = await questionOf(task.key);
  const colours = await Promise.all(
    images.map((_, position) => colourAt(tileUrl + (position + 1))),
  );
  expect(colours).toEqual(images.map((image) => toy.truth.get(image).colour));
  expect(guide[0].examples).toHaveLength(1);
  expect(await colourAt(guide[0].examples[0])).toBe("red");

  const unseenExample = guide[0].examples[0].replace(/1$/, "2");
  for (const path of [unseenExample, `${tileUrl}7`, `${tileUrl.replace(task.key, "0")}1`]) {
    expect((await get(path)).status).toBe(404);
  }
});
