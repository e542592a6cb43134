import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished } from "vitest";
import type { Answer, Question } from "../../connector/engine/questions.ts";
import type { Attribute } from "../../connector/model/audit.ts";
import { buildLabelConfig, readResult, writeResult } from "../../label-config/index.ts";
import { colourAt, expectColour, pixelsOf } from "../imaging/pixels.ts";
import { AWKWARD_NAMES, attribute } from "../label-config/fixtures.ts";
import { launchBrowser, logIn, WINDOW } from "./support/browser.ts";
import { IS_NEWEST } from "./support/install.ts";
import { LabelingStream } from "./support/labeling-stream.ts";
import { answerFromPixels } from "./support/pixel-labeler.ts";
import { createQuestionProject } from "./support/question-project.ts";
import { sharedLabelStudio } from "./support/shared-label-studio.ts";
import { drawSwatch, SWATCH_ATTRIBUTES } from "./support/swatches.ts";

const labelStudio = sharedLabelStudio();
const ATTRIBUTES = Object.entries(SWATCH_ATTRIBUTES).map((entry) => attribute(...entry));
const EVERY_KEY = [..."1234567890abcdefghijklmnopqrstuvwxyz"];
/** As the last release wrote it for 13 tiles. */
const EARLIER_PROMPT =
  '<div class="coverage-question"><div class="coverage-ask">Click every image that matches <span class="coverage-clause">colour: <b>red</b></span></div><div class="coverage-note">Leave out images with nobody in them, or where you can’t tell.</div></div><style>.coverage-task{--columns:5;--rows:3;--aspect:1.854839}</style>';
let browser: Browser;
let page: Page;
let stream: LabelingStream;

beforeAll(async () => {
  browser = await launchBrowser();
  page = await logIn(browser, labelStudio.url, labelStudio);
  stream = new LabelingStream(page);
});
beforeEach(() => page.setViewportSize(WINDOW));
afterAll(() => browser.close());

/** Images are red, green, blue and colourless in turn, and every third has a white spot. */
async function read(id: string) {
  const serial = Number(id);
  if (Number.isNaN(serial)) throw new Error(`There is no image ${id}.`);
  const colour = (["red", "green", "blue"] as const)[serial % 4] ?? null;
  return drawSwatch({ serial, labels: { colour, spot: serial % 3 === 0 ? "white" : "black" } });
}

const range = (count: number) => Array.from({ length: count }, (_, index) => index);
const point = (id: string): Question => ({ kind: "point", images: [id] });
const red = [{ colour: "red" }];
function grid(kind: "pick" | "any", count: number, changes = {}): Question {
  return { kind, images: range(count).map(String), target: red, reverse: false, ...changes };
}

async function open(questions: Question[], attributes: Attribute[] = ATTRIBUTES) {
  const project = await createQuestionProject(labelStudio, questions, attributes, read);
  await page.goto(`/projects/${project}/data?labeling=1`);
  return project;
}

async function expectRefusal(message: RegExp) {
  await stream.submitButton.click();
  const dialog = page.getByRole("dialog");
  expect(await dialog.innerText()).toMatch(message);
  // The dialog sticks if it is closed while it is still opening.
  await page.locator(".ant-zoom-appear").waitFor({ state: "detached" });
  await dialog.getByRole("button", { name: "OK" }).click();
  await dialog.waitFor({ state: "detached" });
}

async function press(keys: Iterable<string>) {
  for (const key of keys) await page.keyboard.press(key);
}

it("serves every kind of question in one stream, within the window", async () => {
  const twoGroups = [{ colour: "red", spot: "white" }, { colour: "green" }, { colour: "blue" }];
  const cases: [Question, Answer][] = [
    [grid("pick", 50, { target: [twoGroups[0]] }), { kind: "pick", picked: [0, 12, 24, 36, 48] }],
    [grid("any", 100), { kind: "any", yes: true }],
    [point("6"), { kind: "point", values: { colour: "blue", spot: "white" } }],
    [grid("pick", 8, { target: twoGroups, reverse: true }), { kind: "pick", picked: [3, 4, 7] }],
    [grid("any", 1, { reverse: true }), { kind: "any", yes: false }],
    [point("7"), { kind: "point", values: { colour: null, spot: "black" } }],
    [grid("pick", 2, { target: [{ colour: "blue" }] }), { kind: "pick", picked: [] }],
    [grid("pick", 1, { reverse: true }), { kind: "pick", picked: [] }],
  ];
  const project = await open(cases.map(([question]) => question));
  for (const [question, answer] of cases) {
    expect(await stream.hasTask()).toBe(true);
    expect(await stream.fitsWindow()).toBe(true);
    const { shown, result } = await answerFromPixels(stream);
    expect(shown.map(String)).toEqual(question.images);
    expect(readResult(question, result, ATTRIBUTES)).toEqual({ answer });
    expect(result).toMatchObject(writeResult(question, answer, ATTRIBUTES));
  }
  expect(await stream.hasTask()).toBe(false);

  // A later release must be able to replace the config of a project that holds answers.
  const config = { label_config: buildLabelConfig().replace("<Style>", "<Style> ") };
  await labelStudio.api("PATCH", `/api/projects/${project}/`, config);
  await labelStudio.api("POST", `/api/projects/${project}/validate/`, config);
});

it("keeps each cell on its tile at any window size", async () => {
  const counts = [1, 13, 50, 100];
  await open(counts.map((count) => grid("pick", count)));
  for (const count of counts) {
    await stream.hasTask();
    for (const size of [{ width: 900, height: 1000 }, { width: 1920, height: 800 }, WINDOW]) {
      await page.setViewportSize(size);
      const swatches = await stream.look();
      const cells = await page
        .locator(".coverage-tiles label")
        .evaluateAll((labels) => labels.map((label) => label.getBoundingClientRect().toJSON()));
      expect([swatches.length, cells.length]).toEqual([count, count]);
      for (const [position, { box }] of swatches.entries()) {
        // A tile has the same margin on every side of its image.
        const { top, left, right, bottom, height } = cells[position];
        const margin = (height - box.height) / 2;
        expect(margin).toBeLessThan(height / 10);
        for (const gap of [
          box.y - top,
          box.x - left,
          bottom - box.y - box.height,
          right - box.x - box.width,
        ]) {
          expect(Math.abs(gap - margin)).toBeLessThan(2);
        }
      }
    }
    await press("n");
    await stream.submit();
  }
});

it("shows the whole picture for a task, and for a plugin, of the last release", async () => {
  const question = grid("pick", 13);
  const project = await createQuestionProject(labelStudio, [question, question], ATTRIBUTES, read);
  const { tasks } = await labelStudio.api("GET", `/api/tasks?project=${project}`);
  const data = { ...tasks[0].data, prompt: EARLIER_PROMPT };
  await labelStudio.api("PATCH", `/api/tasks/${tasks[0].id}/`, { data });
  await page.setViewportSize({ width: 820, height: 1180 });
  await page.goto(`/projects/${project}/data?labeling=1`);
  for (const hasEarlierPlugin of [false, true]) {
    await stream.hasTask();
    if (hasEarlierPlugin) {
      await page
        .locator(".coverage-stage")
        .evaluate((stage) => stage.insertAdjacentHTML("beforeend", '<i class="coverage-cursor">'));
    }
    const swatches = await stream.look();
    expect(swatches.filter(({ box }) => box.y < swatches[0].box.y + 5)).toHaveLength(5);
    expect(readResult(question, (await answerFromPixels(stream)).result, ATTRIBUTES)).toEqual({
      answer: { kind: "pick", picked: [0, 4, 8, 12] },
    });
  }
});

it("covers the tiles if the picture reached the editor but not them", async () => {
  // The editor fetches it by script; the tiles load it as an image.
  await page.route(/\/[\da-f-]{36}$/, (route) =>
    route.request().resourceType() === "image" ? route.abort() : route.continue(),
  );
  onTestFinished(() => page.unrouteAll());
  await open([grid("pick", 4)]);
  // Release 1.20 loads it as an image too, and so has nothing to click.
  const error = page.getByText(/issue loading URL/i);
  await page.locator(".coverage-picture img:visible").or(error).first().waitFor();
  const choices = !IS_NEWEST && (await error.isVisible()) ? 0 : 5;
  for (const label of await page.locator(".coverage-task label:visible").all()) {
    await label.click({ force: true });
  }
  expect(await page.locator(".coverage-task label:visible").count()).toBe(choices);
  expect(await page.locator(".coverage-task :checked").count()).toBe(0);
});

it("marks a pick with a border and no tint, and takes it back on a second click", async () => {
  const question = grid("pick", 6);
  await open([question]);
  await stream.hasTask();
  const [first, second] = await stream.look();
  if (!first || !second) throw new Error("The tiles are not on screen.");
  for (const swatch of [first, second, first]) await stream.click(swatch);

  const screen = await pixelsOf(await page.screenshot());
  const cell = (await page.locator(".coverage-tiles label").nth(1).boundingBox()) ?? second.box;
  expectColour(colourAt(screen, cell.x + cell.width / 2, cell.y + 2), [11, 87, 208]);
  expectColour(colourAt(screen, second.box.x + 30, second.box.y + 60), [20, 200, 20]);
  expect(readResult(question, await stream.submit(), ATTRIBUTES)).toEqual({
    answer: { kind: "pick", picked: [1] },
  });
});

it("refuses empty and contradictory answers, and obeys only the keys on screen", async () => {
  const [pick, any, single] = [grid("pick", 50), grid("any", 4), point("1")];
  await open([pick, any, single]);
  const answerTo = async (question: Question) =>
    readResult(question, await stream.submit(), ATTRIBUTES);

  await stream.hasTask();
  await press(EVERY_KEY.filter((key) => key !== "n"));
  await expectRefusal(/Click at least one image/);
  await page.locator(".coverage-tiles label").first().click();
  await press("n");
  await expectRefusal(/and also said that there is none/);
  await page.locator(".coverage-tiles label").first().click();
  expect(await answerTo(pick)).toEqual({ answer: { kind: "pick", picked: [] } });

  await stream.hasTask();
  await press(EVERY_KEY.filter((key) => key !== "n" && key !== "y"));
  await expectRefusal(/Choose Yes or No/);
  await press("ny");
  expect(await answerTo(any)).toEqual({ answer: { kind: "any", yes: true } });

  await stream.hasTask();
  await press("12yn");
  await expectRefusal(/under every heading/);
  await press("e");
  expect(await answerTo(single)).toEqual({
    answer: { kind: "point", values: { colour: "green", spot: null } },
  });
});

it("shows awkward names as text and gives them back unchanged", async () => {
  const attributes = AWKWARD_NAMES.map((name) => attribute(name, [name, "plain"]));
  const target = [Object.fromEntries(AWKWARD_NAMES.map((name) => [name, name]))];
  await open([grid("any", 2, { target }), point("1")], attributes);

  await stream.hasTask();
  for (const name of AWKWARD_NAMES) expect(await stream.question()).toContain(`${name}: ${name}`);
  await press("n");
  await stream.submit();

  await stream.hasTask();
  for (const name of AWKWARD_NAMES) await stream.choose(name, name);
  await page.getByRole("button", { name: "Instructions" }).first().click();
  for (const name of AWKWARD_NAMES) await page.getByText(`Values of ${name}`).waitFor();
  await page.keyboard.press("Escape");
  expect(readResult(point("1"), await stream.submit(), attributes)).toEqual({
    answer: { kind: "point", values: target[0] },
  });
});

it("takes no answer, by mouse or by key, for a picture that did not load", async () => {
  const missing = { images: ["missing"] };
  const project = await open([grid("pick", 1, missing), grid("any", 1, missing), point("missing")]);
  for (const keys of ["n", "y", "15"]) {
    // Older releases show no error, so the task's own notice must come up.
    const error = page.getByText(/issue loading URL/i);
    const notice = page.locator(".coverage-no-picture");
    const isTold = async () =>
      (await notice.evaluate((box) => getComputedStyle(box).opacity === "1")) || error.isVisible();
    await expect.poll(isTold).toBe(true);
    const failure = await page.locator(".coverage-task").elementHandle();
    expect(await page.locator(".coverage-task label").count()).toBeGreaterThan(0);
    expect(await page.locator(".coverage-task label:visible").count()).toBe(0);
    await press([...keys, "Control+Enter"]);
    expect(await notice.and(page.locator(":focus-within")).innerText()).toMatch(/has not loaded/);
    expect(await stream.submitButton.count()).toBe(0);
    await page.getByRole("button", { name: "skip-task" }).click();
    await failure?.waitForElementState("hidden");
  }
  expect(await stream.hasTask()).toBe(false);
  expect(await labelStudio.api("GET", `/api/projects/${project}/`)).toMatchObject({
    total_annotations_number: 0,
    skipped_annotations_number: 3,
  });
});
