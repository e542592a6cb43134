import { expect, it } from "vitest";
import { gridLayout } from "../../connector/imaging/grid-layout.ts";

const counts = Array.from({ length: 100 }, (_, index) => index + 1);

it("has a place for every image, and no empty row", () => {
  for (const count of counts) {
    const { columns, rows } = gridLayout(count);
    expect(Math.ceil(count / columns)).toBe(rows);
  }
});

it("never draws fewer images smaller", () => {
  const sizes = counts.map((count) => gridLayout(count).tile.picture);
  expect(sizes).toEqual(sizes.toSorted((a, b) => b - a));
  expect(gridLayout(4).tile.picture).toBeGreaterThan(2 * gridLayout(50).tile.picture);
});

it("fills ten by five with the default grid size", () => {
  expect(gridLayout(50)).toMatchObject({ columns: 10, rows: 5, tile: { picture: 160 } });
});
