import { writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { expect, it } from "vitest";
import { gridLayout } from "../../../connector/imaging/grid-layout.ts";
import { toyApi } from "./client.ts";

it("previews the first task and estimates the work, storing nothing", async () => {
  const { call, document: audit } = await toyApi();
  const { images, task, warnings } = (await call("POST", "/preview", { audit })).body;
  expect({ images, warnings }).toEqual({ images: 60, warnings: [] });
  expect(task.question).toBe("Click every image that matches colour: red");
  const picture = await sharp(Buffer.from(task.picture.split(",")[1], "base64")).metadata();
  expect(picture.width).toBe(gridLayout(6).width);

  const own = (await call("POST", "/estimate", { audit, perTask: 0.5 })).body;
  expect(own.options).toMatchObject([{ strategy: "pick", chosen: true, likely: { tasks: 10 } }]);
  expect(own.labelingEverything).toMatchObject({ tasks: 60, price: 30 });
  const all = (await call("POST", "/estimate", { audit, compare: true, timeLimit: 0 })).body;
  expect(new Set(all.options.map(({ strategy }) => strategy)).size).toBe(4);
  expect([own, all].map(({ options }) => options[0].likely.calculated)).toEqual([undefined, true]);
  expect((await call("GET", "/audits")).body.items).toEqual([]);
});

it("previews around a corrupt file, and says when nothing needs asking", async () => {
  const { toy, call, document } = await toyApi({ images: 6, threshold: 2 });
  writeFileSync(join(toy.folder, "images/5.png"), "no picture");
  const { task, warnings } = (await call("POST", "/preview", { audit: document })).body;
  expect(task).not.toBeNull();
  expect(warnings).toEqual([expect.stringContaining("5.png")]);

  writeFileSync(join(toy.folder, "list.csv"), "image,colour\nimages/0.png,red\nimages/1.png,red\n");
  const audit = { ...document, dataset: { manifest: "list.csv" } };
  expect((await call("POST", "/preview", { audit })).body.task?.question).toBeUndefined();
});

it.each(["/preview", "/estimate"])("keeps %s to the allowed folders", async (path) => {
  const { refusal, document } = await toyApi({ images: 1 });
  const from = (folder: string) => ({ audit: { ...document, dataset: { folder } } });
  expect(await refusal("POST", path, from(".."))).toMatch(/^403 access-denied/);
  expect(await refusal("POST", path, from("nowhere"))).toMatch(/^400 .*nowhere/);
});

it("surveys a dataset within the allowed folders", async () => {
  const { toy, call, refusal } = await toyApi({ images: 3 });
  const rows = ["image,video", "images/0.png,a", "images/1.png,a", "images/2.png,b"];
  writeFileSync(join(toy.folder, "list.csv"), rows.join("\n"));
  expect((await call("POST", "/survey", { dataset: { manifest: "list.csv" } })).body).toMatchObject(
    {
      images: 3,
      subject: { field: "video", isSure: true },
      labels: [],
    },
  );
  expect(await refusal("POST", "/survey", { dataset: { folder: ".." } })).toMatch(/^403/);
});
