// A whole audit of boxes, answered by a simulated labeler.
import { appendFileSync, cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { loadTruth } from "../../../connector/datasets/truth.ts";
import { solid } from "../../imaging/pixels.ts";
import { runCommand } from "../../support/run-command.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { testHost } from "../../support/test-host.ts";
import { folderOf, idsIn, yoloFiles } from "./scenes.ts";

it("counts boxes by class and age, exports their labels, and notices an edited label file", async () => {
  const picture = (red: number) => solid([red, 90, 90], 400, 200).png().toBuffer();
  const folder = folderOf({
    ...{ "images/a.jpg": await picture(10), "images/b é.jpg": await picture(250) },
    ...{ ...yoloFiles("labels/"), "data.yaml": "names: [person, bicycle]" },
    "audit.json": {
      dataset: { folder: "images", boxes: { from: "data.yaml" } },
      attributes: { class: ["person", "bicycle"], age: ["young", "old"] },
      groups: [
        { class: "person", age: "old" },
        { class: "bicycle", age: "old" },
      ],
      ...{ threshold: 2, quality: "none" },
    },
  });
  const file = join(folder, "audit.json");
  const truth = new Map(
    idsIn().map((id, at) => [id, { class: at === 1 ? "bicycle" : "person", age: "old" }]),
  );
  const host = await testHost({ state: join(folder, ".coverage") });
  const { result } = await (await host.start({ file, truth })).finish();
  await host.close();
  expect(result).toMatchObject({
    images: 3,
    groups: [{ verdict: "covered" }, { verdict: "uncovered" }],
  });

  const { stdout } = await runCommand("export", file, "--output", "-");
  const lines = stdout.trim().split(/\r?\n/);
  expect(lines[0]).toBe("image,box_class,x,y,width,height,id,box,class,age");
  expect(lines[1]).toBe(`a.jpg,person,0.1,0.1,0.2,0.5,1,"${idsIn()[0]}",person,old`);
  writeFileSync(join(folder, "labels.csv"), stdout);
  const reread = await loadTruth(join(folder, "labels.csv"), [{ name: "age", values: ["old"] }]);
  expect(reread.get(idsIn()[2])).toEqual({ age: "old" });

  const copy = scratchFolder();
  cpSync(folder, copy, { recursive: true });
  const report = async () =>
    (await runCommand("report", join(copy, "audit.json"), "--format", "markdown", "--output", "-"))
      .stdout;
  expect(await report()).not.toContain("edited");
  appendFileSync(join(copy, "labels/c.txt"), "0 0.5 0.5 0.2 0.2\n");
  expect(await report()).toContain("The label files with the boxes have been edited");
  rmSync(join(copy, "labels"), { recursive: true });
  expect(await report()).not.toContain("edited");
});
