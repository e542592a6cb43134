import { expect, it } from "vitest";
import { boxId } from "../../../connector/imaging/box.ts";
import { type Drawn, rectangle } from "../../datasets/boxes/scenes.ts";
import { solid } from "../../imaging/pixels.ts";
import { toyAudit } from "../../support/toy-audit.ts";
import { startConnector } from "../support/connector.ts";
import { scriptedLabeler } from "../support/scripted-labeler.ts";
import { sharedLabelStudio } from "../support/shared-label-studio.ts";
import { createSourceProject } from "./source-project.ts";

const labelStudio = sharedLabelStudio();

const CONFIG = `<View><Image name="picture" value="$photo"/>
  <RectangleLabels name="label" toName="picture"><Label value="person"/><Label value="bicycle"/></RectangleLabels>
  <Choices name="colour" toName="picture" perRegion="true"><Choice value="red"/><Choice value="blue"/></Choices>
</View>`;
const PAINT = { red: [220, 30, 30], blue: [30, 30, 220] } as const;

it("audits a project's rectangles, and writes each label to its region", async () => {
  const project = await createSourceProject(labelStudio, CONFIG);
  const truth = new Map();
  const colourOfRegion = new Map();
  for (const scene of [0, 1, 2]) {
    const colours = [0, 1, 2].map((place) => (place === scene ? "red" : "blue"));
    const patches = await Promise.all(
      colours.map(async (colour, place) => ({
        input: await solid(PAINT[colour], 60, 80 + 20 * scene)
          .png()
          .toBuffer(),
        ...{ left: 40 + 120 * place, top: 40 },
      })),
    );
    const photo = await solid([60 + 70 * scene, 200, 120], 400, 200)
      .composite(patches)
      .png()
      .toBuffer();
    const [task] = await project.upload({ [`${scene}.png`]: photo });
    const image = (await project.open({}, { attributes: { other: ["x"] } })).imageOf(task);
    const regions = colours.map((colour, place) => {
      const [x, height, id] = [40 + 120 * place, 80 + 20 * scene, `s${scene}p${place}`];
      truth.set(boxId(image, { x: x / 400, y: 0.2, width: 0.15, height: height / 200 }), {
        colour,
      });
      colourOfRegion.set(id, colour);
      // The same place, drawn lying and then turned upright.
      const lying: Drawn = ["person", x + 60, 40, height, 60];
      return scene === 1 ? rectangle(lying, id, 90) : rectangle(["person", x, 40, 60, height], id);
    });
    const [first] = regions;
    const { rectanglelabels: _, ...place } = first.value;
    const given = {
      ...first,
      from_name: "colour",
      type: "choices",
      value: { ...place, choices: ["red"] },
    };
    const bicycle = rectangle(["bicycle", 0, 160, 100, 40], `s${scene}b`);
    await project.annotate(task, [bicycle, ...regions, ...(scene === 0 ? [given] : [])]);
  }
  const before = await project.tasks();

  const { file, rewrite } = await toyAudit({ images: 1, red: 1 });
  const dataset = {
    labelStudioProject: project.id,
    writeBack: true,
    boxes: { classes: ["person"] },
  };
  rewrite({ dataset: { ...dataset, nearCopies: "each" }, threshold: 4 });
  const connector = startConnector(labelStudio, file);
  await (await scriptedLabeler(labelStudio, connector, truth)).work();
  expect(await connector.result()).toMatchObject({
    images: 9,
    groups: [{ verdict: "uncovered", atLeast: 3, atMost: 3 }],
  });

  const after = await project.tasks();
  expect(after.map(({ annotations }) => annotations)).toEqual(
    before.map(({ annotations }) => annotations),
  );
  const written = after.flatMap(({ predictions }) => predictions.flatMap(({ result }) => result));
  const choices = written.filter(({ type }) => type === "choices");
  // The third was labeled already, and counted without being written again.
  expect(choices.map(({ id }) => id).sort()).toEqual(["s1p1", "s2p2"]);
  for (const { id, value, from_name } of choices) {
    const shape = written.find((one) => one.id === id && one.type === "rectanglelabels");
    const { rectanglelabels: _, ...place } = shape.value;
    expect([from_name, value]).toEqual(["colour", { ...place, choices: [colourOfRegion.get(id)] }]);
  }
  expect(written.filter(({ type }) => type === "rectanglelabels")).toHaveLength(8);

  await startConnector(labelStudio, file).result();
  const ids = (tasks) => tasks.map(({ predictions }) => predictions.map(({ id }) => id));
  expect(ids(await project.tasks())).toEqual(ids(after));
});
