import { expect, it } from "vitest";
import { embeddedAudit } from "../../embedded/embedded-host.ts";
import { EmbeddedStream, joinAs } from "../support/embedded-stream.ts";
import { answerFromPixels } from "../support/pixel-labeler.ts";
import { expectAccessible, swatchAudit, windows } from "./labeling-page.ts";

const openWindow = windows();

async function atWork(settings = {}) {
  const audit = await embeddedAudit(await swatchAudit(settings));
  const window = await openWindow();
  const stream = await joinAs(window.page, audit.handle.labelingUrl, "Ana");
  await stream.hasTask();
  const answers = async () => (await audit.stored.facts()).annotations.map(({ answer }) => answer);
  const picture = () => window.page.locator(".coverage-picture img").getAttribute("src");
  const says = (text: string) => window.page.getByText(text).waitFor();
  return { ...audit, ...window, stream, answers, picture, says };
}

it("has the next picture at hand, and lets a labeler go back and correct", async () => {
  const { page, stream, requested, answers, picture, says, errors } = await atWork();
  const pictures = () => new Set(requested.filter((url) => url.endsWith(".jpg")));
  await expect.poll(() => pictures().size).toBe(2);
  const [first, second] = pictures();
  const cells = page.locator(".coverage-tiles input");

  await page.locator(".coverage-tiles label").first().click();
  await stream.submit();
  await stream.hasTask();
  expect(second).toContain((await picture()).slice(2));
  await page.locator(".coverage-tiles label").nth(2).click();

  await page.getByRole("button", { name: "Back" }).click();
  await says("This is your last answer");
  expect(first).toContain((await picture()).slice(2));
  expect(await cells.first().isChecked()).toBe(true);
  await page.locator(".coverage-tiles label").nth(1).click();
  await stream.submit();

  await stream.hasTask();
  expect(await answers()).toEqual([{ kind: "pick", picked: [0, 1] }]);
  expect(await cells.nth(2).isChecked()).toBe(true);
  await says("1 task done");
  expect(errors).toEqual([]);
});

it("shows waiting, paused and finished, and moves on by itself", async () => {
  const { handle, page, stream, turn, says, errors } = await atWork({ gridSize: 14 });
  await handle.pause();
  await says("The audit is paused");
  await expectAccessible(page);

  // Someone else gets the only task first.
  await page.route("**/turn", () => {});
  await page.reload();
  await handle.resume();
  await expect.poll(async () => (await turn("Ben")).state).toBe("working");
  await page.unrouteAll();
  await page.reload();
  await says("Waiting for a task");
  await turn("Ben", { away: true });

  await stream.hasTask();
  await answerFromPixels(stream);
  await says("The audit is finished");
  await expectAccessible(page);
  expect(errors).toEqual([]);

  // As when `run` has ended: no correction could arrive.
  const back = page.getByRole("button", { name: "Back", disabled: false });
  expect(await back.count()).toBe(1);
  await page.route("**/turn", (route) => route.abort());
  await says("If your last one was wrong");
  expect(await back.count()).toBe(0);
  await page.unrouteAll();

  await handle.delete();
  await says("This link opens no audit");
});

it("keeps an answer through a lost connection and a closed tab, and sends it once", async () => {
  const { host, handle, page, says } = await atWork();
  await page.context().setOffline(true);
  await page.keyboard.press("n");
  await page.keyboard.press("Enter");
  await says("Your answer is kept");
  await page.context().setOffline(false);
  await says("1 task done");
  await new EmbeddedStream(page).hasTask();

  await host.close();
  await page.keyboard.press("n");
  await page.keyboard.press("Enter");
  await says("Your answer is kept");
  const tab = await page.context().newPage();
  await page.close();
  const resumed = await (await host.restart()).service.add(handle.audit);
  const stream = await joinAs(tab, resumed.labelingUrl, "Ana");
  await stream.hasTask();
  expect(resumed.view.result().tasks).toBe(2);
  await tab.getByText("2 tasks done").waitFor();
});

it("takes no answer while the picture is missing, and shows it once it loads", async () => {
  const { page, stream, answers, says } = await atWork();
  await page.route("**/*.jpg", (route) => route.abort());
  await page.reload();
  await says("The picture did not load");
  for (const key of ["n", "Enter", "Control+Enter"]) await page.keyboard.press(key);
  await page.unrouteAll();
  await stream.hasTask();
  expect(await page.locator(".coverage-task :checked").count()).toBe(0);
  expect(await answers()).toEqual([]);
});

it("explains a link that is cut short and a name that cannot be used", async () => {
  const { handle } = await embeddedAudit(await swatchAudit());
  const { page } = await openWindow();
  await page.goto(handle.labelingUrl.replace(/\/#.*/, ""));
  await page.getByText("This link is incomplete").waitFor();

  await page.goto(handle.labelingUrl);
  await page.getByLabel("Your name").fill("simulated-1");
  await page.keyboard.press("Enter");
  await page.getByText("kept for simulated labelers").waitFor();
  await expectAccessible(page);
});
