import { dirname, join } from "node:path";
import type { Page } from "playwright-core";
import { expect, it } from "vitest";
import type { Question } from "../../connector/engine/questions.ts";
import { randomId } from "../../connector/random-id.ts";
import { readResult } from "../../label-config/index.ts";
import { embeddedAudit } from "../embedded/embedded-host.ts";
import { colourAt, pixelsOf } from "../imaging/pixels.ts";
import { attribute } from "../label-config/fixtures.ts";
import { expectAccessible, swatchAudit, windows } from "./embedded/labeling-page.ts";
import { logIn } from "./support/browser.ts";
import { joinAs, moveCursorTo } from "./support/embedded-stream.ts";
import { IS_NEWEST } from "./support/install.ts";
import { LabelingStream } from "./support/labeling-stream.ts";
import { createQuestionProject } from "./support/question-project.ts";
import { sharedLabelStudio } from "./support/shared-label-studio.ts";
import { drawSwatch, type Swatch, swatchFileName, writeSwatches } from "./support/swatches.ts";

const openWindow = windows();

/** With the least side of an image in a grid of 50, under a banner with instructions. */
const SCREENS = [
  { width: 1440, height: 900, side: 120 },
  { width: 1366, height: 657, side: 90 },
  { width: 820, height: 1180, side: 98 },
];
const LINES = ["Judge the <b>sky</b> & not the $image.", "Indoors there is no {{idx}} weather."];
const INSTRUCTIONS = LINES.join("\n");
const VALUES = {
  wind: ["0-2", "3-9", "10-19", "20-29", "30-39", "40-49", "50-59", "60-69", "more than 70"],
  light: ["daylight", "night"],
  sky: [
    "clear",
    "hazy",
    "cloudy",
    "light rain",
    "thunderstorm",
    "freezing drizzle",
    "blowing snow",
  ],
};
const ATTRIBUTES = Object.entries(VALUES).map((entry) => attribute(...entry));

const serials = Array.from({ length: 50 }, (_, position) => (position * 3) % 50);
const swatchOf = (serial: number): Swatch => ({
  serial,
  labels: { colour: "blue", spot: "white" },
});
const images = serials.map(swatchFileName);
const target = [{ wind: "30-39" }, { wind: "20-29" }];
const PLAIN: Question = { kind: "pick", images, target, reverse: false };
const REVERSE: Question = { ...PLAIN, reverse: true };
const POINT: Question = { kind: "point", images: [images[1]] };
const QUESTIONS = [PLAIN, REVERSE, POINT];

/** Each resolves to a function that brings the next of the questions on screen. */
const EDITORS = {
  async "Label Studio"(page: Page) {
    const labelStudio = sharedLabelStudio();
    const read = (name: string) => drawSwatch(swatchOf(Number.parseInt(name, 10)));
    const id = await createQuestionProject(labelStudio, QUESTIONS, ATTRIBUTES, read, INSTRUCTIONS);
    const loggedIn = await logIn(page.context().browser(), labelStudio.url, labelStudio);
    await page.context().addCookies(await loggedIn.context().cookies());
    await loggedIn.close();
    await page.goto(`${labelStudio.url}/projects/${id}/data?labeling=1`);
    return async () => new LabelingStream(page);
  },

  async "the built-in editor"(page: Page) {
    const settings = { attributes: VALUES, groups: [{ sky: "clear" }], instructions: INSTRUCTIONS };
    const audit = await swatchAudit(settings);
    await writeSwatches(join(dirname(audit.file), "images"), serials.map(swatchOf));
    // The questions are stored as withdrawn tasks, which a link opens after a restart.
    const { host, stored } = await embeddedAudit(audit);
    const keys = QUESTIONS.map(randomId);
    for (const [mark, key] of keys.entries()) {
      const asked = { id: key, purpose: "audit", question: QUESTIONS[mark] };
      const assignment = { id: key, asked, avoid: [] };
      await stored.tasks.add({ key, assignment, mark, dataDigest: "", state: "closed" });
    }
    const { handle } = await embeddedAudit(audit, await host.restart());
    const stream = await joinAs(page, handle.labelingUrl, "Ana");
    return async () => {
      const key = keys.shift();
      await page.goto(`${handle.labelingUrl}&task=${key}`);
      await page.locator(`.coverage-picture img[src*="${key}"]`).waitFor();
      return stream;
    };
  },
};

async function brightnessOfBanner(page: Page) {
  const { x, y, width } = await page.locator(".coverage-question").boundingBox();
  const clip = { x: x + width / 2, y, width: 4, height: 4 };
  return Math.min(...colourAt(await pixelsOf(await page.screenshot({ clip })), 2, 2));
}

it.each(Object.keys(EDITORS))("fills a desktop, a laptop and a tablet in %s", async (editor) => {
  const { page } = await openWindow();
  const hasPlugin = editor !== "Label Studio";
  // Older releases have a further bar, which four rows of tiles make room for.
  const bar = hasPlugin || IS_NEWEST ? 0 : 42;
  const nextTask = await EDITORS[editor](page);
  const instructions = page.locator(".coverage-instructions");
  const expectInView = async (stream: LabelingStream) => {
    expect(await stream.fitsWindow()).toBe(true);
    expect(await instructions.locator("p").allInnerTexts()).toEqual(LINES);
    expect(await instructions.evaluate((box) => box.scrollHeight - box.clientHeight)).toBe(0);
  };

  // A click on each screen, which has its own number of columns.
  let stream = await nextTask();
  await stream.hasTask();
  expect(await stream.question()).toBe("Click every image that matches wind: 20-39");
  for (const [index, { side, ...size }] of SCREENS.entries()) {
    await page.setViewportSize(size);
    await expectInView(stream);
    const swatches = await stream.look();
    expect(swatches.map(({ serial }) => serial)).toEqual(serials);
    expect(swatches[0].box.width).toBeGreaterThanOrEqual(side - bar / 4);
    const swatch = swatches[20 + 14 * index];
    await stream.click(swatch);
    if (index < SCREENS.length - 1) await stream.click(swatch);
    else if (hasPlugin) {
      await moveCursorTo(page, swatches[30].box);
      await page.keyboard.press("Space");
    } else await stream.click(swatches[30]);
    await page.mouse.move(0, 0);
  }
  await page.getByRole("img", { name: "blue circle" }).waitFor();
  expect(await brightnessOfBanner(page)).toBeGreaterThan(150);
  expect(readResult(PLAIN, await stream.submit(), ATTRIBUTES)).toEqual({
    answer: { kind: "pick", picked: [30, 48] },
  });

  stream = await nextTask();
  await stream.hasTask();
  expect(await stream.question()).toMatch(/^Click the exceptions.* does NOT match wind: 20-39$/);
  await page.getByRole("img", { name: "orange triangle" }).waitFor();
  expect(await brightnessOfBanner(page)).toBeLessThan(50);
  expect(await page.locator(".coverage-answers").innerText()).not.toContain("None of them");
  if (hasPlugin) await expectAccessible(page);
  await stream.choose("No exceptions");
  expect(readResult(REVERSE, await stream.submit(), ATTRIBUTES)).toEqual({
    answer: { kind: "pick", picked: [] },
  });

  stream = await nextTask();
  await stream.hasTask();
  for (const { width, height } of SCREENS) {
    await page.setViewportSize({ width, height });
    await expectInView(stream);
    expect((await stream.look())[0].box.width).toBeGreaterThan(400 - bar);
  }
  await page.keyboard.type("4wk");
  await page.getByRole("button", { name: "Instructions" }).first().click();
  await expect.poll(() => page.getByText(LINES[0], { exact: true }).count()).toBe(2);
  await page.keyboard.press("Escape");
  expect(readResult(POINT, await stream.submit(), ATTRIBUTES)).toEqual({
    answer: { kind: "point", values: { wind: "20-29", light: "night", sky: "blowing snow" } },
  });
});
