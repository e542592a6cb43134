import type { Page } from "playwright-core";
import { LabelingStream } from "./labeling-stream.ts";

/** The embedded editor's stream, as a person works it. */
export class EmbeddedStream extends LabelingStream {
  /** Waits for a task, or for the end of the audit. */
  override async hasTask() {
    const picture = this.page.locator("#editor:not([inert]) .coverage-picture img:visible");
    await picture.or(this.page.getByText("The audit is finished")).waitFor();
    return picture.isVisible();
  }

  override get submitButton() {
    return this.page.getByRole("button", { name: /^(Submit|Update)$/ });
  }

  /** Resolves to the submitted `result` once the task has left the screen. */
  override async submit(press = () => this.submitButton.click()): Promise<unknown> {
    const task = await this.page.locator(".coverage-task").elementHandle();
    const [response] = await Promise.all([this.page.waitForResponse(/\/answer$/), press()]);
    if (!response.ok()) throw new Error(`Submit failed with status ${response.status()}.`);
    await task?.waitForElementState("hidden");
    return response.request().postDataJSON().result;
  }
}

/** Opens a labelers' link and gives a name, by keyboard alone. */
export async function joinAs(page: Page, labelingUrl: string | undefined, name: string) {
  await page.goto(labelingUrl ?? "");
  await page.getByLabel("Your name").waitFor();
  await page.keyboard.type(name);
  await page.keyboard.press("Enter");
  await page.getByRole("button", { name, exact: true }).waitFor();
  return new EmbeddedStream(page);
}
