import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { scratchFolder } from "../../support/scratch.ts";
import { chose, createSourceProject } from "../source-project/source-project.ts";
import { launchBrowser, logIn } from "../support/browser.ts";
import { startConnector } from "../support/connector.ts";
import { LabelingStream } from "../support/labeling-stream.ts";
import { startS3 } from "../support/moto.ts";
import { labelUntil } from "../support/pixel-labeler.ts";
import { sharedLabelStudio } from "../support/shared-label-studio.ts";
import { drawSwatch, swatchFileName } from "../support/swatches.ts";

const labelStudio = sharedLabelStudio();

it("audits a project on an S3 storage in a browser, and writes back", async () => {
  const s3 = await startS3();
  onTestFinished(s3.stop);
  const files: Record<string, Buffer> = {};
  for (let serial = 0; serial < 12; serial++) {
    const labels = { colour: serial % 5 ? "blue" : "red", spot: "black" } as const;
    files[swatchFileName(serial)] = await drawSwatch({ serial, labels });
  }
  await s3.put("swatches", files);
  const source = await createSourceProject(labelStudio);
  await source.sync("s3", { ...s3.storage, bucket: "swatches", presign: true }, Object.keys(files));

  const file = join(scratchFolder(), "audit.json");
  const audit = {
    dataset: { labelStudioProject: source.id, writeBack: true },
    attributes: { colour: ["red", "blue"] },
    groups: [{ colour: "red" }],
    threshold: 4,
    gridSize: 6,
  };
  await writeFile(file, JSON.stringify(audit));
  const connector = startConnector(labelStudio, file);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await logIn(browser, labelStudio.url, labelStudio);
  await page.goto(await connector.labelingUrl());
  await labelUntil(new LabelingStream(page), connector.exited);

  const { groups } = await connector.result();
  expect(groups).toMatchObject([{ verdict: "uncovered", atLeast: 3, atMost: 3 }]);
  const red = (await source.tasks()).filter(({ data }) => /\/(0|5|10)\.png$/.test(data.photo));
  expect(red).toMatchObject(Array(3).fill({ predictions: [{ result: chose("red") }] }));
});
