import { describe, expect, it } from "vitest";
import { boxId } from "../../connector/imaging/box.ts";
import { circumstancesOf } from "../../connector/report/circumstances.ts";
import { renderReport } from "../../connector/report/render.ts";
import { formatVerdict } from "../../connector/report/verdict-text.ts";
import { simulatedView } from "./views.ts";

/** 12 seniors of 3 subjects, and 88 adults of 22. */
function viewOf({ boxes = false, subjects = false, ...options }) {
  const ids = Array.from({ length: 100 }, (_, i) =>
    boxes ? boxId(`${i}.png`, { x: 0, y: 0, width: 1, height: 1 }) : `${i}.png`,
  );
  return simulatedView(
    { attributes: { age: ["adult", "senior"] }, threshold: 15, gridSize: 20, quality: "none" },
    new Map(ids.map((id, i) => [id, { age: i < 12 ? "senior" : "adult" }])),
    {
      subjects: subjects ? new Map(ids.map((id, i) => [id, `s${i >> 2}`])) : undefined,
      ...options,
    },
  );
}

async function textsOf(view) {
  const texts = { terminal: formatVerdict(view.result(), circumstancesOf(view)) };
  for (const format of ["html", "markdown", "json", "csv"]) {
    texts[format] = (await renderReport(view, { format, images: false })).body;
  }
  return texts;
}

describe("the unit of a report", () => {
  it.each([
    [{}, "images", 3],
    [{ boxes: true }, "boxes", 3],
    [{ subjects: true }, "subjects", 12],
    [{ boxes: true, subjects: true }, "subjects", 12],
  ])("with %j is %s, in every format", async (options, units, short) => {
    const { csv, ...worded } = await textsOf(await viewOf(options));
    for (const text of Object.values(worded)) {
      expect(text).toMatch(new RegExp(`Collect (\\d+ to )?${short} more ${units}`));
      const named = [...text.matchAll(/\b15 (images|boxes|subjects)/g)].map(([, word]) => word);
      expect(new Set(named)).toEqual(new Set([units]));
    }
    expect(/,unit\b/.test(csv)).toBe(units !== "images");
  });

  it("has the images beside the subjects", async () => {
    const view = await viewOf({ subjects: true });
    const { images } = view.result().groups.at(-1);
    const { terminal, html, markdown, json, csv } = await textsOf(view);
    expect(images).toBeGreaterThanOrEqual(3);
    expect(terminal).toMatch(/Subjects +Images found/);
    expect(html).toContain("25 subjects in 100 images");
    expect(markdown).toContain(`exactly 3; ${images} images found`);
    expect(JSON.parse(json)).toMatchObject({ unit: "subject", subjects: 25, images: 100 });
    expect(csv.trimEnd()).toMatch(new RegExp(`,unit,images\r\n.*,subject,${images}$`, "s"));
  });

  it("warns of one picture under two subjects, and not under one", async () => {
    const copyOf = async (detail) => {
      const problems = [{ kind: "copy", image: "1.png", detail }];
      return (await textsOf(await viewOf({ subjects: true, problems }))).terminal;
    };
    expect(await copyOf("9.png")).toContain("under different subjects: 1 image");
    expect(await copyOf("0.png")).not.toContain("under different subjects: ");
  });
});
