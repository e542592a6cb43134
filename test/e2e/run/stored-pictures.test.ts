import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { scratchFolder } from "../../support/scratch.ts";
import { startWebServer } from "../../support/web-server.ts";
import { launchBrowser, logIn } from "../support/browser.ts";
import { startCommand, startConnector } from "../support/connector.ts";
import { LabelingStream } from "../support/labeling-stream.ts";
import { labelUntil } from "../support/pixel-labeler.ts";
import { sharedLabelStudio } from "../support/shared-label-studio.ts";
import { SWATCH_ATTRIBUTES, type Swatch, writeSwatches } from "../support/swatches.ts";

const labelStudio = sharedLabelStudio();

it("is labeled in a browser with no call to the connector, and cleaned up after", async () => {
  const folder = scratchFolder();
  const file = join(folder, "audit.json");
  const swatches = Array.from({ length: 12 }, (_, serial): Swatch => {
    return { serial, labels: { colour: serial % 5 ? "blue" : "red", spot: "black" } };
  });
  await writeSwatches(join(folder, "images"), swatches);
  const audit = {
    name: `stored ${Date.now()}`,
    dataset: { folder: "images" },
    attributes: SWATCH_ATTRIBUTES,
    groups: [{ colour: "red" }],
    threshold: 4,
    gridSize: 6,
    quality: "none",
    grids: "label-studio",
  };
  await writeFile(file, JSON.stringify(audit));

  // The only address that the connector could give out is this one, which is not the connector's.
  const calls: string[] = [];
  const publicUrl = await startWebServer((request, response) => {
    calls.push(request.url);
    response.destroy();
  });
  const connector = startConnector(labelStudio, file, {
    args: ["--no-webhook", "--public-url", publicUrl],
  });
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await logIn(
    browser,
    labelStudio.url,
    await labelStudio.addUser("first@example.com"),
  );
  await page.goto(await connector.labelingUrl());
  await labelUntil(new LabelingStream(page), connector.exited);
  const result = await connector.result();
  expect(result.groups).toMatchObject([{ verdict: "uncovered", atLeast: 3, atMost: 3 }]);
  expect(calls).toEqual([]);

  const projects = async () =>
    (await labelStudio.api("GET", `/api/projects/?title=${encodeURIComponent(audit.name)}`)).count;
  const cleanUp = (...flags: string[]) =>
    startCommand(labelStudio, ["clean-up", file, ...flags]).exited;
  expect((await cleanUp()).stdout).toMatch(
    /Would delete project \d+, with 2 tasks.*with 2 pictures/s,
  );
  expect(await projects()).toBe(2);
  expect(await cleanUp("--yes")).toMatchObject({ code: 0 });
  expect(await projects()).toBe(0);
  expect(await startConnector(labelStudio, file).result()).toMatchObject({
    tasks: 2,
    groups: result.groups,
  });
});
