import { describe, expect, it } from "vitest";
import { refusalOf } from "../../support/scratch.ts";
import { sharedLabelStudio } from "../support/shared-label-studio.ts";
import { chose, createSourceProject, listed } from "./source-project.ts";

const labelStudio = sharedLabelStudio();

const OWN_WORDS = `<View><Image name="picture" value="$photo"/>
  <Choices name="Hue" toName="picture">
    <Choice value="Crimson"/><Choice value="Navy" alias="2"/><Choice value="Grey"/><Choice value="Unsure"/>
  </Choices>
  <Taxonomy name="shape" toName="picture">
    <Choice value="Round"><Choice value="Oval"/></Choice><Choice value="Square"/>
  </Taxonomy>
  <RectangleLabels name="boxes" toName="picture"><Label value="red"/></RectangleLabels>
</View>`;
const MAPPING = { colour: { from: "Hue", values: { Crimson: "red", Navy: "blue", Grey: null } } };

describe("a project's annotations", () => {
  it("are trusted only where people agree", async () => {
    const project = await createSourceProject(labelStudio);
    const [plain, skipped, disputed, settled, copied, untouched] = await project.add(listed(6));
    await project.annotate(plain, chose("red"));
    await project.annotate(skipped, chose("red"), { was_cancelled: true });
    for (const task of [disputed, settled]) await project.annotate(task, chose("red"));
    await project.annotate(disputed, chose("blue"));
    await project.annotate(settled, chose("blue"), { ground_truth: true });
    await project.predict([{ task: copied, result: chose("red"), model_version: "v1" }]);
    await labelStudio.api(
      "POST",
      `/api/dm/actions?id=predictions_to_annotations&project=${project.id}`,
      {
        selectedItems: { all: false, included: [copied] },
        model_version: "v1",
      },
    );

    const { known, imageOf, warnings } = await project.open();
    expect(Object.fromEntries(known)).toEqual({
      [imageOf(plain)]: { colour: "red" },
      [imageOf(settled)]: { colour: "blue" },
    });
    expect(imageOf(untouched)).toBeDefined();
    expect(warnings).toEqual([
      expect.stringContaining(
        `disagree or give no one value will be asked about: "${imageOf(disputed)}"`,
      ),
      expect.stringContaining("1 annotation not used: copied from predictions"),
    ]);

    const doubting = await project.open({ trustLabels: false });
    expect(doubting.known).toBeUndefined();
    expect(doubting.predictions.get(imageOf(plain)).values).toEqual({ colour: "red" });
  });

  it("are read through a mapping, and what is not used is reported", async () => {
    const project = await createSourceProject(labelStudio, OWN_WORDS);
    const tasks = await project.add(listed(4));
    const common = { to_name: "picture" };
    const oval = {
      ...common,
      from_name: "shape",
      type: "taxonomy",
      value: { taxonomy: [["Round", "Oval"]] },
    };
    const value = { x: 1, y: 1, width: 5, height: 5, rectanglelabels: ["red"] };
    const box = { ...common, from_name: "boxes", type: "rectanglelabels", value };
    await project.annotate(tasks[0], [...chose("Crimson", "Hue"), oval, box]);
    await project.annotate(tasks[1], chose("2", "Hue"));
    await project.annotate(tasks[2], chose("Grey", "Hue"));
    await project.annotate(tasks[3], chose("Unsure", "Hue"));

    const attributes = { colour: ["red", "blue"], shape: ["round", "square"] };
    const { known, imageOf, warnings } = await project.open({ mapping: MAPPING }, { attributes });
    expect(tasks.map((task) => known.get(imageOf(task)))).toEqual([
      { colour: "red", shape: "round" },
      { colour: "blue" },
      { colour: null },
      undefined,
    ]);
    expect(warnings.join("\n")).toMatch(
      /1 label of "Hue" not used.*"Unsure".*\n.*"boxes" are not used/,
    );
    expect(await refusalOf(project.open({ mapping: { colour: "Heu" } }))).toContain(
      'It has "Hue", "shape"',
    );
  });

  it("do not rule out a value that labelers could not choose", async () => {
    const project = await createSourceProject(labelStudio);
    const [task] = await project.add(listed(1));
    await project.annotate(task, chose("blue"));
    const attributes = { colour: ["red", "blue", "violet"] };
    const { known, warnings } = await project.open({}, { attributes });
    expect(known).toBeUndefined();
    expect(warnings).toEqual([expect.stringContaining('has no choice for "violet"')]);
  });
});

it("takes the predictions of the model asked for, and never as labels", async () => {
  const project = await createSourceProject(labelStudio);
  const [task] = await project.add(listed(1));
  await project.predict([
    { task, result: chose("red"), score: 0.6, model_version: "old" },
    { task, result: chose("blue"), score: 0.9, model_version: "new" },
  ]);
  const { known, predictions } = await project.open();
  expect(known).toBeUndefined();
  expect([...predictions.values()]).toEqual([
    { values: { colour: "blue" }, scores: { colour: 0.9 } },
  ]);
  const old = await project.open({ modelVersion: "old" });
  expect([...old.predictions.values()]).toMatchObject([{ values: { colour: "red" } }]);
  expect(await refusalOf(project.open({ modelVersion: "v3" }))).toContain('one of "old", "new"');
});

describe("writing back", () => {
  const written = async (project) =>
    (await project.tasks()).map(({ predictions }) =>
      predictions.map(({ model_version, result }) => `${model_version} ${result[0].value.choices}`),
    );

  it("keeps one prediction a task in step, in the project's own words", async () => {
    const project = await createSourceProject(labelStudio, OWN_WORDS);
    const [first, second, third] = await project.add([...listed(3), ...listed(1)]);
    await project.predict([{ task: third, result: chose("Grey", "Hue"), model_version: "model" }]);
    const open = () => project.open({ mapping: MAPPING, writeBack: true }, { name: "hues" });
    const { imageOf, writeBack } = await open();
    const labels = (...pairs) =>
      new Map(pairs.map(([task, colour]) => [imageOf(task), { colour }]));

    expect(await writeBack(labels([first, "red"], [second, "blue"]))).toBe(2);
    const red = "ls-coverage: hues Crimson";
    expect(await written(project)).toEqual([[red], ["ls-coverage: hues 2"], ["model Grey"], [red]]);

    const again = await open();
    expect([...again.predictions.keys()]).toEqual([imageOf(third)]);
    await again.writeBack(labels([second, "red"]));
    expect(await written(project)).toEqual([[], [red], ["model Grey"], []]);
  });

  it("passes over a new task that got the id of a deleted one", async () => {
    const project = await createSourceProject(labelStudio);
    const [, last] = await project.add(listed(2));
    const { imageOf, writeBack } = await project.open({ writeBack: true });
    // An import on SQLite does this by itself, but only while no other project gets a task.
    await labelStudio.api("PATCH", `/api/tasks/${last}/`, listed(3)[2]);
    expect(await writeBack(new Map([[imageOf(last), { colour: "red" }]]))).toBe(0);
    expect(await written(project)).toEqual([[], []]);
  });

  it("is refused at the start if there is no control to write to", async () => {
    const project = await createSourceProject(labelStudio, OWN_WORDS);
    await project.add(listed(1));
    expect(await refusalOf(project.open({ writeBack: true }))).toContain("needs a Choices control");
  });
});
