import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import sharp from "sharp";
import { expect, it } from "vitest";
import { labelStudio as connectLabelStudio } from "../../../connector/label-studio/connect.ts";
import { packageFile } from "../../../connector/package-files.ts";
import { embeddedAudit, embeddedHost } from "../../embedded/embedded-host.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { logIn } from "../support/browser.ts";
import { joinAs, moveCursorTo } from "../support/embedded-stream.ts";
import { LabelingStream } from "../support/labeling-stream.ts";
import { sharedLabelStudio } from "../support/shared-label-studio.ts";
import { drawSwatch, findSwatches } from "../support/swatches.ts";
import { swatchAudit, windows } from "./labeling-page.ts";

const openWindow = windows();
const red = {
  value: "red",
  description: "like a tomato",
  examples: ["images/1.png", "images/2.png"],
};
const SETTINGS = { attributes: { colour: [red, "blue"] }, gridSize: 7, threshold: 9 };

/** Runs the built script as Enterprise is documented to: in an async function, given `LSI`. */
function inject(page: Page) {
  const script = readFileSync(packageFile("dist/plugin/plugin.js"), "utf8");
  return page.evaluate(`{
    const editor = [...LabelStudio.instances].at(-1);
    for (const [event, handler] of window.handlers ?? []) editor.off(event, handler);
    window.handlers = [];
    const on = (event, handler) => (handlers.push([event, handler]), editor.on(event, handler));
    (async (LSI) => { ${script} })({ get dataObj() { return Htx.task.dataObj; }, on });
  }`);
}

async function inEmbeddedEditor(page: Page, toy: { file: string }) {
  const { handle, stored } = await embeddedAudit(toy);
  const stream = await joinAs(page, handle.labelingUrl, "Ana");
  return { stream, stored, runAgain: async () => {} };
}

async function inCommunityEditor(page: Page, toy: { file: string }) {
  const labelStudio = sharedLabelStudio();
  const host = await embeddedHost({
    connectQueue: connectLabelStudio({ url: labelStudio.url, token: labelStudio.legacyToken }),
  });
  const { handle, stored } = await embeddedAudit(toy, host);
  const loggedIn = await logIn(page.context().browser(), labelStudio.url, labelStudio);
  await page.context().addCookies(await loggedIn.context().cookies());
  await loggedIn.close();
  await page.goto(handle.labelingUrl);
  const runAgain = async () => {
    for (let run = 0; run < 3; run++) await inject(page);
  };
  return { stream: new LabelingStream(page), stored, runAgain };
}

const EDITORS = [
  ["embedded", inEmbeddedEditor],
  ["Community", inCommunityEditor],
] as const;

it.each(EDITORS)("gives its comforts in the %s editor", async (_name, enter) => {
  const { page, errors } = await openWindow();
  const { stream, stored, runAgain } = await enter(
    page,
    await swatchAudit({ ...SETTINGS, name: `plugin-${Date.now()}` }),
  );
  await stream.hasTask();
  await runAgain();
  errors.length = 0;
  const swatches = await stream.look();
  const lens = page.locator(".coverage-lens");
  const inLens = async () => {
    await lens.locator("img").waitFor();
    const found = await findSwatches(await page.screenshot({ clip: await lens.boundingBox() }));
    return found.map(({ serial, box }) => ({
      serial,
      isLarger: box.width > 1.1 * swatches[0].box.width,
    }));
  };

  const { box, serial } = swatches[5];
  await page.mouse.move(box.x + 20, box.y + 20, { steps: 2 });
  expect(await inLens()).toEqual([{ serial, isLarger: true }]);
  await page.locator(".coverage-guide img").hover();
  expect(await inLens()).toEqual([{ serial: 1, isLarger: true }]);
  expect(await page.locator(".coverage-prompt").innerText()).toContain("red: like a tomato");
  await page.mouse.move(0, 0);

  const count = () => page.locator(".coverage-count").innerText();
  for (const tile of [6, 3, 1, 3]) {
    await moveCursorTo(page, swatches[tile].box);
    await page.keyboard.press("Space");
  }
  await expect.poll(count).toBe("2 picked");

  await page.keyboard.press("n");
  await page.getByRole("alert").getByText("Undo one or the other").waitFor();
  const mayBeSaved = `[...LabelStudio.instances].at(-1).events.invoke("beforeSaveAnnotation")`;
  if (enter === inCommunityEditor) expect(await page.evaluate(mayBeSaved)).toContain(false);
  else await page.keyboard.press("Enter");
  await page.keyboard.press("n");
  await stream.submit();
  const answers = async () => (await stored.facts()).annotations.map(({ answer }) => answer);
  await expect.poll(answers).toEqual([{ kind: "pick", picked: [1, 6] }]);

  // Nothing is carried over to the next task, and nothing is there twice.
  await stream.hasTask();
  await runAgain();
  await expect.poll(count).toBe("0 picked");
  const parts = [".coverage-lens", ".coverage-frame", ".coverage-guide", ".coverage-status"];
  for (const part of parts) expect(await page.locator(part).count()).toBe(1);
  expect(errors).toEqual([]);
});

it("says when the question has changed, and only then", async () => {
  const groups = [{ colour: "red" }, { colour: "green" }, { spot: "white" }];
  const { handle } = await embeddedAudit(await swatchAudit({ groups, threshold: 8, gridSize: 7 }));
  const { page } = await openWindow();
  const stream = await joinAs(page, handle.labelingUrl, "Ana");
  const marks = new Set();
  for (let last: string; marks.size < 2 && (await stream.hasTask()); ) {
    const question = await stream.question();
    const isMarked = await page.getByText("New question").isVisible();
    expect(isMarked).toBe(last !== undefined && last !== question);
    if (last) marks.add(isMarked);
    last = question;
    await page.keyboard.press("n");
    await stream.submit();
  }
  expect(marks.size).toBe(2);
});

/** Four scenes with three swatches each, of which the first is in a corner. */
async function sceneAudit() {
  const [width, height] = [480, 360];
  const places = [
    [0, 0],
    [200, 130],
    [360, 240],
  ];
  const rows = places.map(([x, y]) => [
    0,
    (x + 50) / width,
    (y + 50) / height,
    100 / width,
    100 / height,
  ]);
  const files: Record<string, string | Buffer> = { "scenes/data.yaml": "names: [swatch]" };
  for (let scene = 0; scene < 4; scene++) {
    const layers = places.map(async ([left, top], place) => ({
      ...{ left, top },
      input: await drawSwatch({
        serial: scene * 3 + place,
        labels: { colour: "blue", spot: "white" },
      }),
    }));
    files[`scenes/images/${scene}.png`] = await sharp({
      create: { width, height, channels: 3, background: "grey" },
    })
      .composite(await Promise.all(layers))
      .png()
      .toBuffer();
    files[`scenes/labels/${scene}.txt`] = rows.map((row) => row.join(" ")).join("\n");
  }
  files["audit.json"] = JSON.stringify({
    name: `scenes-${Date.now()}`,
    dataset: { folder: "scenes", boxes: { from: "data.yaml" } },
    ...{ attributes: { colour: ["red", "blue"] }, groups: [{ colour: "red" }] },
    ...{ threshold: 1, gridSize: 12, quality: "none" },
  });
  return { file: join(scratchFolder(files), "audit.json") };
}

it.each(EDITORS)("shows each box alone, and in its scene, in the %s editor", async (_, enter) => {
  const { page } = await openWindow();
  const { stream, runAgain } = await enter(page, await sceneAudit());
  await stream.hasTask();
  await runAgain();
  expect(await page.locator(".coverage-prompt").innerText()).toContain("the white frame fits");
  const tiles = await stream.look();
  expect(tiles.map(({ serial }) => serial).sort((a, b) => a - b)).toEqual([...Array(12).keys()]);

  const { box } = tiles.find(({ serial }) => serial === 4);
  await page.mouse.move(box.x + 20, box.y + 20, { steps: 2 });
  const lens = page.locator(".coverage-lens");
  await lens.locator("img").waitFor();
  const found = await findSwatches(await page.screenshot({ clip: await lens.boundingBox() }));
  const [enlarged, ...scene] = found.toSorted((one, other) => other.box.width - one.box.width);
  expect([enlarged.serial, enlarged.box.width > box.width]).toEqual([4, true]);
  expect(scene.map(({ serial }) => serial).sort()).toEqual([3, 4, 5]);
});
