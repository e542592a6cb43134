import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, expect, it } from "vitest";
import { STRATEGY_NAMES } from "../../connector/engine/settings.ts";
import { openSqliteStore } from "../../connector/store/sqlite.ts";
import { scratchFolder } from "../support/scratch.ts";
import { launchBrowser, logIn } from "./support/browser.ts";
import { startConnector } from "./support/connector.ts";
import { LabelingStream } from "./support/labeling-stream.ts";
import { labelUntil } from "./support/pixel-labeler.ts";
import { sharedLabelStudio } from "./support/shared-label-studio.ts";
import {
  SWATCH_ATTRIBUTES,
  type Swatch,
  swatchFileName,
  writeSwatches,
} from "./support/swatches.ts";

const labelStudio = sharedLabelStudio();
let browser: Browser;
let page: Page;

beforeAll(async () => {
  browser = await launchBrowser();
  page = await logIn(browser, labelStudio.url, await labelStudio.addUser("clicker@example.com"));
});
afterAll(() => browser.close());

const RARE = { colour: "red", spot: "white" } as const;
const COMMON = { colour: "blue" } as const;

/** Two of the rare group, near misses on each attribute, and one image with no colour. */
const SWATCHES = (
  [
    [2, RARE],
    [2, { colour: "red", spot: "black" }],
    [3, { colour: "blue", spot: "white" }],
    [4, { colour: "blue", spot: "black" }],
    [1, { colour: null, spot: "white" }],
  ] as const
)
  .flatMap(([count, labels]) => Array.from({ length: count }, () => labels))
  .map((labels, serial): Swatch => ({ serial, labels }));

/** For each answer that the connector stored, the files that it takes to be shown and clicked. */
async function storedAnswers(folder: string, name: string) {
  const store = await openSqliteStore(join(folder, ".coverage"));
  const { questions, annotations } = await (await store.audit(name)).facts();
  await store.close();
  return annotations.map(({ questionId, answer }) => {
    const shown = questions.find(({ id }) => id === questionId)?.question.images ?? [];
    const picked = answer.kind === "pick" ? answer.picked : [];
    return { shown, clicked: picked.map((position) => shown[position]) };
  });
}

it.each(STRATEGY_NAMES)("a labeler clicks through a whole %s audit", async (strategy) => {
  const name = `clicked-${strategy}`;
  const folder = scratchFolder();
  const file = join(folder, "audit.json");
  await writeSwatches(join(folder, "images"), SWATCHES);
  const audit = {
    name,
    dataset: { folder: "images" },
    attributes: SWATCH_ATTRIBUTES,
    groups: [RARE, COMMON],
    threshold: 3,
    gridSize: 6,
    strategy,
    // `pick` runs with its default checks, so that second looks are clicked through too.
    quality: strategy === "pick" ? "standard" : "none",
  };
  await writeFile(file, JSON.stringify(audit));

  const connector = startConnector(labelStudio, file);
  await page.goto(await connector.labelingUrl());
  const { sightings, emptyQueues } = await labelUntil(new LabelingStream(page), connector.exited);
  const result = await connector.result();

  expect(result.groups).toMatchObject([
    { pattern: RARE, verdict: "uncovered", atLeast: 2, atMost: 2 },
    { pattern: COMMON, verdict: "covered" },
  ]);
  expect(emptyQueues).toEqual([]);

  // Counts alone would survive a shuffle of the tiles. The serial numbers on screen do not.
  const files = (serials: number[]) => serials.map(swatchFileName);
  const seen = sightings.map(({ shown, clicked }) => ({
    shown: files(shown),
    clicked: files(clicked),
  }));
  expect(await storedAnswers(folder, name)).toEqual(seen.slice(0, result.tasks));
  // The labeler may have had a spare task open when the audit ended.
  expect(seen.length - result.tasks).toBeLessThanOrEqual(1);
});
