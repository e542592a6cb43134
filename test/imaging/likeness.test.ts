import sharp from "sharp";
import { expect, it } from "vitest";
import { decodeImage } from "../../connector/imaging/decode.ts";
import { areNearCopies, likenessOf } from "../../connector/imaging/likeness/likeness.ts";
import { SIGNATURE_FIT, signatureOf } from "../../connector/imaging/likeness/signature.ts";
import { ALTERATIONS } from "./alterations.ts";
import { scenery } from "./scenery.ts";
import { spotted } from "./spots.ts";

const likeness = async (file) =>
  likenessOf(signatureOf(await decodeImage(await file, SIGNATURE_FIT)));
const areCopies = async (one, other) => areNearCopies(await likeness(one), await likeness(other));
const svg = (inner, side = 160) =>
  Buffer.from(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${side}" height="${0.75 * side}">${inner}</svg>`,
  );

it.each(Object.entries(ALTERATIONS))("knows a copy either way round: %s", async (_, alter) => {
  const original = await scenery(1).toBuffer();
  const copy = await alter(original);
  expect([await areCopies(original, copy), await areCopies(copy, original)]).toEqual([true, true]);
  expect(await areCopies(scenery(2).toBuffer(), copy)).toBe(false);
});

it("tells apart pictures that differ only in the tone of a small part", async () => {
  const withFace = (fill) =>
    scenery(1)
      .composite([{ input: svg(`<circle cx="80" cy="50" r="13" fill="${fill}"/>`) }])
      .toBuffer();
  expect(await areCopies(withFace("#f7dece"), withFace("#f3d2a2"))).toBe(false);
  expect(await areCopies(withFace("#f7dece"), withFace("#f7dece").then(ALTERATIONS.Mirrored))).toBe(
    true,
  );
});

it.each([64, 128, 256])(
  "tells apart two shots of one set-up by their grain, at %i px",
  async (side) => {
    const [one, other] = await Promise.all(
      [1, 2].map((seed) => spotted(seed, true, side).png().toBuffer()),
    );
    expect(await areCopies(one, other)).toBe(false);
    expect(await areCopies(one, ALTERATIONS["Grey margin of 5%"](one))).toBe(true);
  },
);

it.each([
  ["tiny", () => scenery(1).resize(20).toBuffer()],
  ["one colour", () => sharp(svg('<rect width="160" height="120" fill="teal"/>')).png().toBuffer()],
  [
    "a plain shape",
    () =>
      sharp(svg('<circle cx="60" cy="60" r="40"/>'))
        .flatten({ background: "white" })
        .png()
        .toBuffer(),
  ],
])("calls nothing a copy of a picture that is %s", async (_, make) => {
  expect(await areCopies(make(), make())).toBe(false);
});
