import type { Page } from "playwright-core";
import { findSwatches, type SeenSwatch } from "./swatches.ts";

const LOADED_IMAGE = ".coverage-picture img:visible";
const QUEUE_IS_EMPTY =
  /All tasks in the queue have been completed|completed all tasks in the queue/;

/** Label Studio's ordinary labeling stream, as a person at a logged-in window works it. */
export class LabelingStream {
  readonly page: Page;

  constructor(page: Page) {
    this.page = page;
  }

  /** Waits for a task with its image, or for the screen that says there is none. */
  async hasTask() {
    const image = this.page.locator(LOADED_IMAGE);
    await image.or(this.page.getByText(QUEUE_IS_EMPTY)).waitFor();
    return image.isVisible();
  }

  async question() {
    return (await this.page.locator(".coverage-ask").innerText()).replace(/\s+/g, " ");
  }

  /** What a screenshot of the picture shows, with positions in the window. */
  async look(): Promise<SeenSwatch[]> {
    const stage = await this.page.locator(".coverage-stage").boundingBox();
    if (!stage) throw new Error("No picture is on screen.");
    const clip = { ...stage, x: Math.floor(stage.x), y: Math.floor(stage.y) };
    const swatches = await findSwatches(await this.page.screenshot({ clip }));
    return swatches.map(({ box, ...swatch }) => ({
      ...swatch,
      box: { ...box, x: box.x + clip.x, y: box.y + clip.y },
    }));
  }

  /** Clicks where the swatch was seen, whatever element lies there. */
  async click({ box }: SeenSwatch) {
    await this.page.mouse.click(box.x + box.width / 2, box.y + box.height / 2);
  }

  async choose(text: string, heading?: string) {
    await this.choice(text, heading).click();
  }

  /** The button with this text; `heading` narrows it to one attribute. */
  choice(text: string, heading?: string) {
    const { page } = this;
    const title = page.locator(".coverage-heading").getByText(heading ?? "", { exact: true });
    const area = heading
      ? page.locator(".coverage-attribute", { has: title })
      : page.locator(".coverage-answers");
    const literal = text.replace(/[^\w\s]/gu, "\\$&");
    // In Label Studio the button for no picks holds two texts, and shows one.
    const shown = page.getByText(text, { exact: true }).filter({ visible: true });
    return area
      .locator("label", { hasText: new RegExp(`^\\s*${literal}\\s*(\\[.\\])?$`) })
      .or(area.locator("label", { has: shown }));
  }

  /** Whether the question, Submit and every choice lie in the window, and nothing around them scrolls. */
  fitsWindow() {
    return this.page
      .locator(".coverage-question, .coverage-task label:visible")
      .or(this.submitButton)
      .evaluateAll((elements) =>
        elements.every((element) => {
          const { left, top, right, bottom } = element.getBoundingClientRect();
          for (let parent = element.parentElement; parent; parent = parent.parentElement) {
            const scrolls = /auto|scroll/.test(getComputedStyle(parent).overflowY);
            if (scrolls && parent.scrollHeight > parent.clientHeight + 1) return false;
          }
          return left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight;
        }),
      );
  }

  get submitButton() {
    return this.page.getByRole("button", { name: /^submit( current annotation)?$/i });
  }

  /** Resolves to the submitted `result` once the task has left the screen. */
  async submit(): Promise<unknown> {
    const task = await this.page.locator(".coverage-task").elementHandle();
    const [response] = await Promise.all([
      this.page.waitForResponse(
        (response) =>
          response.request().method() === "POST" &&
          /\/api\/tasks\/\d+\/annotations/.test(response.url()),
      ),
      this.submitButton.click(),
    ]);
    if (!response.ok()) throw new Error(`Submit failed with status ${response.status()}.`);
    await task?.waitForElementState("hidden");
    return response.request().postDataJSON().result;
  }
}
