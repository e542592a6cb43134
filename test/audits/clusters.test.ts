import { expect, it } from "vitest";
import { clustersOf } from "../../connector/audits/near-copies/clusters.ts";
import { createRandom } from "../../connector/engine/random.ts";
import { fileOf } from "../../connector/imaging/box.ts";

/** Pictures along a line, so that neighbours resemble each other and form chains. */
function candidatesFor(seed: number) {
  const random = createRandom(seed, "clusters");
  const below = (count) => Math.floor(random() * count);
  const all = Array.from({ length: 2 + below(12) }, (_, index) => ({
    image: seed % 3 ? `${index}.jpg` : `${below(5)}.jpg#xywh=percent:${index},0,5,5`,
    place: below(8),
    groups: new Set([0, 1, 2].filter(() => random() < 0.7)),
    subject: seed % 4 ? undefined : `s${below(2)}`,
    isSplit: random() < 0.15,
  }));
  const isNear = (a, b) => Math.abs(a.place - b.place) <= 1 && fileOf(a.image) !== fileOf(b.image);
  return all.map((one) => ({
    ...one,
    resembles: new Set(all.filter((other) => isNear(one, other)).map(({ image }) => image)),
  }));
}

const mayStandFor = (head, copy) =>
  head.resembles.has(copy.image) &&
  !copy.isSplit &&
  head.subject === copy.subject &&
  copy.groups.size > 0 &&
  [...copy.groups].every((group) => head.groups.has(group));

it("merges all that may be merged and nothing else, by a check of every pair", () => {
  let merges = 0;
  for (let seed = 0; seed < 2000; seed++) {
    const all = candidatesFor(seed);
    const named = (id) => all.find(({ image }) => image === id);
    const pairs = clustersOf(all).flatMap(({ image, copies }) =>
      copies.flatMap((copy) =>
        copy.state === "merged" ? [[named(copy.image), named(image)]] : [],
      ),
    );
    const headOf = new Map(pairs);
    const counted = all.filter((one) => !headOf.has(one));
    const filesOf = (head) =>
      all.filter((one) => (headOf.get(one) ?? one) === head).map(({ image }) => fileOf(image));
    const faults = [
      headOf.size < pairs.length && "merged twice",
      pairs.some(([copy, head]) => headOf.has(head) || !mayStandFor(head, copy)) && "wrong merge",
      counted.some((head) => new Set(filesOf(head)).size < filesOf(head).length) && "two boxes",
      counted.some((a) =>
        counted.some(
          (b) => mayStandFor(a, b) && filesOf(a).every((file) => !filesOf(b).includes(file)),
        ),
      ) && "counted twice",
      pairs.some(
        ([copy, head]) =>
          !head.isSplit &&
          head.groups.size === copy.groups.size &&
          all.indexOf(copy) < all.indexOf(head),
      ) && "not the first found",
    ];
    expect(faults.filter(Boolean), `seed ${seed}`).toEqual([]);
    merges += pairs.length;
  }
  expect(merges).toBeGreaterThan(2000);
});

it("keeps the ends of a chain apart", () => {
  const names = [..."abcde"];
  const chain = names.map((image, at) => ({
    ...{ image, groups: new Set([0]), isSplit: false },
    resembles: new Set([names[at - 1], names[at + 1]].filter(Boolean)),
  }));
  expect(clustersOf(chain)).toEqual([
    { image: "a", copies: [{ image: "b", state: "merged" }] },
    { image: "c", copies: [{ image: "d", state: "merged" }] },
  ]);
});
