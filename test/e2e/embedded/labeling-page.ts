import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import axe from "axe-core";
import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { scratchFolder } from "../../support/scratch.ts";
import { launchBrowser, WINDOW } from "../support/browser.ts";
import { SWATCH_ATTRIBUTES, type Swatch, writeSwatches } from "../support/swatches.ts";

/** Of 14 images, three are red, and two of those have a white spot. One has no colour. */
const SWATCHES = Array.from({ length: 14 }, (_, serial): Swatch => {
  const colour = serial < 3 ? "red" : serial < 13 ? "blue" : null;
  return { serial, labels: { colour, spot: serial % 2 === 0 ? "white" : "black" } };
});

export async function swatchAudit(settings = {}) {
  const folder = scratchFolder();
  const file = join(folder, "audit.json");
  await writeSwatches(join(folder, "images"), SWATCHES);
  const audit = {
    ...{ name: "swatches", dataset: { folder: "images" }, attributes: SWATCH_ATTRIBUTES },
    ...{ groups: [{ colour: "red" }], threshold: 4, gridSize: 6, quality: "none", ...settings },
  };
  await writeFile(file, JSON.stringify(audit));
  return { file };
}

/** One browser for a test file, and a fresh window in it for each call. */
export function windows() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());
  return async () => {
    const page = await (await browser.newContext({ viewport: WINDOW })).newPage();
    onTestFinished(() => page.context().close());
    const errors: string[] = [];
    const requested: string[] = [];
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    page.on("pageerror", (error) => errors.push(String(error)));
    page.on("request", (request) => requested.push(request.url()));
    return { page, errors, requested };
  };
}

export async function expectAccessible(page: Page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>("axe.run()");
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0]?.html}`)).toEqual([]);
}
