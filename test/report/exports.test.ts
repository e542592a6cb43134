import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { renderExport } from "../../connector/report/render.ts";
import { population } from "../support/populations.ts";
import { AWKWARD_NAMES, awkwardView, PEOPLE, peopleView, simulatedView } from "./views.ts";

const rowsOf = async (view, kind, options = {}) =>
  parse((await renderExport(view, kind, options)).body, { bom: true, columns: true });

describe("the labels learned", () => {
  it("are true, in the order of their names, and include every member of a gap", async () => {
    const rows = await rowsOf(await peopleView(), "labels");
    for (const { image, age, gender } of rows) {
      expect(["", PEOPLE.get(image).age]).toContain(age);
      expect(["", PEOPLE.get(image).gender]).toContain(gender);
    }
    expect(rows.filter(({ age }) => age === "senior")).toHaveLength(7);
    const order = [...PEOPLE.keys()].filter((id) => rows.some(({ image }) => image === id));
    expect(rows.map(({ image }) => image)).toEqual(order);
  });

  it("follow an overrule", async () => {
    const view = await peopleView();
    view.inquiry.overrule("image-199.jpg", { age: "adult", gender: "female" });
    expect((await rowsOf(view, "labels")).at(-1)).toEqual({
      image: "image-199.jpg",
      age: "adult",
      gender: "female",
    });
  });

  it("keep the image apart from an attribute called image", async () => {
    const view = await simulatedView(
      { attributes: { Image: ["photo"] }, threshold: 1 },
      population([[{ Image: "photo" }, 1]]),
    );
    expect(await rowsOf(view, "labels")).toEqual([{ image_path: "image-0.jpg", Image: "photo" }]);
  });
});

describe("the raw answers", () => {
  it("are task, worker, label rows, one for each worker who judged a task", async () => {
    const rows = await rowsOf(
      await peopleView({ quality: { votes: 3 } }, { labelers: 3 }),
      "answers",
    );
    expect(Object.keys(rows[0])).toEqual(["task", "worker", "label"]);
    expect(new Set(rows.map(({ task, worker }) => `${task} ${worker}`)).size).toBe(rows.length);
    expect(new Set(rows.map(({ task }) => task)).size).toBeLessThan(rows.length);
  });

  it("are safe in a spreadsheet, or else exact", async () => {
    const view = await awkwardView();
    const workers = async (options) =>
      new Set((await rowsOf(view, "answers", options)).map(({ worker }) => worker));
    expect(await workers({})).toEqual(new Set(AWKWARD_NAMES.with(2, "'=1+1")));
    expect(await workers({ raw: true })).toEqual(new Set(AWKWARD_NAMES));
    expect((await renderExport(view, "answers", { raw: true })).body).toMatch(
      /^task,worker,label\n/,
    );
  });
});
