import fc from "fast-check";
import { expect, it } from "vitest";
import { KeyIndex } from "../../connector/engine/key-index.ts";

it("finds what a search of the list finds", () => {
  const key = fc.string({ unit: fc.constantFrom(..."abé/"), maxLength: 3 });
  fc.assert(
    fc.property(fc.array(key, { maxLength: 60, size: "max" }), key, (keys, other) => {
      const grown = new KeyIndex((position) => keys[position]);
      const added = keys.filter((each, position) => grown.add(each, position));
      expect(added).toEqual([...new Set(keys)]);
      const firsts = new KeyIndex((position) => keys[position]);
      expect(keys.map((each, position) => firsts.findOrAdd(each, position))).toEqual(
        keys.map((each) => keys.indexOf(each)),
      );
      const index = KeyIndex.of(keys);
      for (const each of [...keys, other]) {
        const [first, last] = [keys.indexOf(each), keys.lastIndexOf(each)];
        expect(index.find(each)).toBe(first < 0 ? undefined : first < last ? "ambiguous" : first);
        expect(grown.find(each)).toBe(index.find(each));
      }
    }),
  );
});

it("tells apart keys that have the same hash", () => {
  expect(KeyIndex.of(["costarring"]).find("liquid")).toBeUndefined();
  expect(KeyIndex.of(["costarring", "liquid"]).find("liquid")).toBe(1);
});
