import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, it } from "vitest";
import { toyAudit } from "../../support/toy-audit.ts";
import { startConnector } from "../support/connector.ts";
import { scriptedLabeler } from "../support/scripted-labeler.ts";
import { sharedLabelStudio } from "../support/shared-label-studio.ts";
import { chose, createSourceProject } from "./source-project.ts";

const labelStudio = sharedLabelStudio();

it("audits a project in fewer tasks for its labels, and writes back to the right tasks", async () => {
  const { folder, file, truth, rewrite } = await toyAudit({ images: 60, red: 5 });
  const names = [...truth.keys()];
  const filesOf = async (parity: number) => {
    const half = names.filter((_, index) => index % 2 === parity);
    const read = async (name: string) => [name, await readFile(join(folder, "images", name))];
    return Object.fromEntries(await Promise.all(half.map(read)));
  };
  const project = await createSourceProject(labelStudio);
  await project.upload(await filesOf(0));
  await project.addLocalFiles(await filesOf(1));
  const colourOf = (address: string) => truth.get(/\d+\.png$/.exec(address)[0]).colour;
  const { images } = await project.open();
  const labels = new Map(images.map((image) => [image, { colour: colourOf(image) }]));

  async function audit(name: string, writeBack: boolean) {
    rewrite({ name, dataset: { labelStudioProject: project.id, writeBack } });
    const connector = startConnector(labelStudio, file);
    await (await scriptedLabeler(labelStudio, connector, labels)).work();
    const { tasks, groups } = await connector.result();
    expect(groups).toMatchObject([{ verdict: "covered" }]);
    return tasks;
  }

  const untouched = await project.tasks();
  const without = await audit("without labels", false);
  expect(await project.tasks()).toEqual(untouched);

  // People have labeled two red images and some blue ones. The model mistakes a few for red.
  const annotated = untouched.filter(({ data }) => /\D(0|1|1\d)\.png$/.test(data.photo));
  for (const { id, data } of annotated) await project.annotate(id, chose(colourOf(data.photo)));
  await project.predict(
    untouched.map(({ id, data }) => ({
      task: id,
      result: chose(/\D5[0-3]\.png$/.test(data.photo) ? "red" : colourOf(data.photo)),
      model_version: "model",
    })),
  );
  const withLabels = await audit("with labels", true);
  expect(withLabels).toBeLessThan(without);
  console.log(`Source project: ${withLabels} tasks with its labels, ${without} without.`);

  const after = await project.tasks();
  const written = after.flatMap(({ data, predictions }) =>
    predictions
      .filter(({ model_version }) => model_version === "ls-coverage: with labels")
      .map(({ result }) => ({ result, truth: chose(colourOf(data.photo)) })),
  );
  expect(written.length).toBeGreaterThanOrEqual(3);
  expect(written.map(({ result }) => result)).toEqual(written.map((each) => each.truth));
  expect(after.flatMap(({ annotations }) => annotations)).toHaveLength(annotated.length);

  await startConnector(labelStudio, file).result();
  const ids = (tasks) => tasks.map(({ predictions }) => predictions.map(({ id }) => id));
  expect(ids(await project.tasks())).toEqual(ids(after));
});
