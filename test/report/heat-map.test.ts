import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Engine } from "../../connector/engine/engine.ts";
import { heatMap } from "../../connector/report/heat-map.ts";
import { scenario } from "../support/populations.ts";
import { peopleView } from "./views.ts";

const values = (name, count) => Array.from({ length: count }, (_, index) => `${name}${index}`);

function layOut(sizes, extra = {}) {
  const attributes = Object.entries(sizes).map(([name, count]) => [name, values(name, count)]);
  const { settings } = scenario(Object.fromEntries(attributes), new Map([["1.jpg", {}]]), extra);
  const { groups } = new Engine(settings).findings();
  return { groups, panels: heatMap(settings.attributes, { groups, threshold: 50 }) };
}

const shapeOf = ({ title, rowAttribute, columnAttribute, rows, columns }) =>
  `${title}|${rowAttribute} ${rows.length}|${columnAttribute} ${columns.length}`;

describe("heatMap", () => {
  it("gives 9 × 2 × 7 values three tables with margins", () => {
    expect(layOut({ age: 9, gender: 2, race: 7 }).panels.map(shapeOf)).toEqual([
      "any gender|age 10|race 8",
      "gender: gender0|age 10|race 8",
      "gender: gender1|age 10|race 8",
    ]);
  });

  it("gives one attribute one column, also for the group of all images alone", () => {
    expect(layOut({ a: 3 }).panels.map(shapeOf)).toEqual(["|a 4|null 1"]);
    expect(layOut({ a: 3 }, { groups: [{}] }).panels.map(shapeOf)).toEqual(["|a 1|null 1"]);
  });

  it("gives each pair a table when only pairs are audited", () => {
    expect(layOut({ a: 4, b: 3, c: 2 }, { maxDepth: 2 }).panels.map(shapeOf)).toEqual([
      "|a 5|b 4",
      "|a 5|c 3",
      "|b 4|c 3",
    ]);
  });

  it("splits a table that would not fit across a page", () => {
    expect(layOut({ a: 20, b: 15 }).panels.map(shapeOf)).toEqual(["|a 21|b 8", "|a 21|b 8"]);
  });

  it("leaves an impossible cell blank", () => {
    const [panel] = layOut({ a: 2, b: 2 }, { impossible: [{ a: "a1", b: "b0" }] }).panels;
    expect(panel.rows[2].cells.map(Boolean)).toEqual([true, false, true]);
  });

  it("shows every group, each under its own headings", () => {
    const patterns = fc.record(
      { a: fc.constant("a0"), b: fc.constant("b0") },
      { requiredKeys: [] },
    );
    const scope = fc.oneof(
      fc.record({ maxDepth: fc.integer({ min: 1, max: 4 }) }),
      fc.record({ groups: fc.array(patterns, { minLength: 1 }) }),
    );
    const sizes = fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 2, maxLength: 4 });
    fc.assert(
      fc.property(sizes, scope, (counts, extra) => {
        const { groups, panels } = layOut(
          Object.fromEntries(counts.map((count, index) => ["abcd"[index], count])),
          extra,
        );
        const shown = new Set();
        for (const { title, rows, columns, rowAttribute, columnAttribute } of panels) {
          for (const row of rows) {
            for (const [index, cell] of row.cells.entries()) {
              if (!cell) continue;
              shown.add(cell.group);
              const headings = [...(title.match(/[a-d]\d/g) ?? []), row.value, columns[index]];
              expect(Object.values(cell.group.pattern).sort()).toEqual(
                headings.filter(Boolean).sort(),
              );
              expect(rowAttribute).not.toBe(columnAttribute);
            }
          }
        }
        expect(shown.size).toBe(groups.length);
      }),
      { numRuns: 60 },
    );
  });

  it("marks the maximal uncovered patterns as gaps, and no others", async () => {
    const view = await peopleView();
    const attributes = view.audit.attributes.map(({ name, values }) => ({
      name,
      values: values.map(({ value }) => value),
    }));
    const cells = heatMap(attributes, view.result()).flatMap(({ rows }) =>
      rows.flatMap((row) => row.cells),
    );
    expect(
      cells.filter(({ isGap }) => isGap).map(({ group, fill }) => [group.pattern, fill]),
    ).toEqual([
      [{ age: "child", gender: "female" }, 0.4],
      [{ age: "senior" }, 0.7],
    ]);
  });
});
