import { describe, expect, it } from "vitest";
import { Downloads } from "../../connector/audits/images/downloads.ts";
import { lostError } from "../../connector/audits/images/image-notices.ts";
import { ImageRecords } from "../../connector/audits/images/image-records.ts";
import { ImageInspector } from "../../connector/audits/images/inspector.ts";
import { TrustedLabels } from "../../connector/audits/images/trusted-labels.ts";
import { boxId, fileOf } from "../../connector/imaging/box.ts";
import { UnreachableImageError } from "../../connector/imaging/image-errors.ts";
import { QuestionRenderer } from "../../connector/imaging/renderer.ts";
import { spotted } from "../imaging/spots.ts";

const box = (file: string, place: number) =>
  boxId(file, { x: place / 100, y: 0.1, width: 0.2, height: 0.5 });
const boxes = (file: string, count: number) =>
  Array.from({ length: count }, (_, n) => box(file, n));
const photo = (seed: number) => spotted(seed, true, 200).jpeg().toBuffer();

/** An inspector of these boxes. A file that is not among `files` is said to be gone. */
function inspecting(images: string[], files: Record<string, Buffer>, known = undefined) {
  const reads: string[] = [];
  const notes = [];
  const read = async (id: string) => {
    reads.push(fileOf(id));
    const gone = Object.assign(new Error("status 404"), { isGone: true });
    return files[fileOf(id)] ?? Promise.reject(new UnreachableImageError(id, gone));
  };
  const stamp = async (id: string) =>
    id.startsWith("http") || !files[fileOf(id)] ? undefined : `${files[fileOf(id)].length}:0`;
  const downloads = new Downloads();
  const dataset = downloads.inFrontOf({ images, known, read, stamp });
  const records = new ImageRecords(new Set(images), []);
  const store = { images: { addNotes: async (added) => void notes.push(...added) } };
  const inspector = new ImageInspector(dataset, records, store as never, { downloads });
  const reloaded = async () => {
    await inspector.save();
    return new ImageRecords(new Set(images), notes);
  };
  return { inspector, records, reads, reloaded };
}

describe("copies among boxes", () => {
  it("are the same box of identical files, and no others", async () => {
    const file = await photo(1);
    const images = [...boxes("a", 3), box("b", 1), box("b", 7)];
    const { inspector, records, reads, reloaded } = inspecting(images, { a: file, b: file });
    await inspector.inspect(boxes("a", 3));
    await inspector.inspect([box("b", 7)]);
    const copy = { image: box("b", 1), kind: "copy", detail: box("a", 1) };
    expect([records.problems(), (await reloaded()).problems()]).toEqual([[copy], [copy]]);
    expect(reads).toEqual(["a", "b"]);
  });

  it("cast doubt on labels only where the same box has two", async () => {
    const [file, images] = [await photo(1), [...boxes("a", 3), box("b", 1)]];
    const known = new Map(images.map((id, n) => [id, { age: String(n) }]));
    const { inspector, records } = inspecting(images, { a: file, b: file }, known);
    await inspector.inspect([box("a", 0)]);
    await inspector.copySearch.run(() => new Set(boxes("a", 3)), new AbortController().signal);
    expect([...new TrustedLabels(known, records).disputed.keys()]).toEqual([box("a", 1)]);
  });

  it("are all on record after a grid, though each file was read once", async () => {
    const images = [...boxes("a", 3), ...boxes("b", 3)];
    const { inspector, records, reads } = inspecting(images, {
      a: await photo(1),
      b: await photo(2),
    });
    const question = { kind: "pick", images, target: [], reverse: false } as const;
    await new QuestionRenderer(inspector.read).render(question);
    expect([reads, images.filter((id) => records.isSound(id))]).toEqual([["a", "b"], images]);
  });
});

describe("a file from the web", () => {
  const address = (n: number) => `https://example.com/${n}.jpg`;

  it("is fetched once, and is no notice picture for having many boxes", async () => {
    const images = boxes(address(0), 8);
    const { inspector, records, reads } = inspecting(images, { [address(0)]: await photo(1) });
    for (const image of images) await inspector.inspect([image]);
    expect([records.problems(), reads]).toEqual([[], [address(0)]]);
  });

  it("is a notice picture at five addresses, wherever their boxes are", async () => {
    const file = await photo(1);
    const numbers = [0, 1, 2, 3, 4];
    const images = numbers.flatMap((n) => [box(address(n), n), box(address(n), 50 + n)]);
    const files = Object.fromEntries(numbers.map((n) => [address(n), file]));
    const { inspector, records, reloaded } = inspecting(images, files);
    await inspector.inspect(images.slice(0, -2));
    expect(records.problems()).toEqual([]);
    await inspector.inspect(images.slice(-1));
    expect([records.unseen, (await reloaded()).unseen]).toEqual([new Set(images), new Set(images)]);
    expect(new Set(inspector.takeAffected())).toEqual(new Set(images));
  });
});

describe("what is wrong with a file is so for all its boxes", () => {
  const images = [...boxes("bad", 80), box("good", 0)];

  it("if it is corrupt, which is one file and no run of them", async () => {
    const { inspector, records } = inspecting(images, { bad: Buffer.from("no picture") });
    await inspector.inspect([box("bad", 5)]);
    expect(records.leftOut).toEqual(new Set(boxes("bad", 80)));
    expect(records.problemWith(box("bad", 9))?.detail).toMatch(/^The image bad cannot be decoded/);
  });

  it("if it is cut short", async () => {
    const { inspector, records } = inspecting(images, { bad: (await photo(1)).subarray(0, 900) });
    await inspector.inspect([box("bad", 5)]);
    expect(records.unseen).toEqual(new Set(boxes("bad", 80)));
  });

  it("if it is gone, lost at the second try, and back", async () => {
    const files = {};
    const { inspector, records } = inspecting(images, files);
    await inspector.inspect(boxes("bad", 80));
    expect([records.unreachable.size, records.lost.size]).toEqual([80, 0]);
    await inspector.inspect([box("bad", 7)]);
    expect([records.lost.size, inspector.isInOutage]).toEqual([80, false]);
    expect(lostError(inspector).message).toContain(
      '1 image (with 80 boxes) that cannot be shown: "bad".',
    );
    Object.assign(files, { bad: await photo(1) });
    await inspector.inspect([box("bad", 3)]);
    expect(records.problems()).toEqual([]);
  });

  it("if it has changed", async () => {
    const files = { bad: await photo(1) };
    const { inspector } = inspecting(images, files);
    await inspector.inspect([box("bad", 0)]);
    files.bad = await spotted(2, true, 300).jpeg().toBuffer();
    expect(await inspector.isUnchanged(box("bad", 1))).toBe(false);
    expect(inspector.changed).toEqual(new Set(boxes("bad", 80)));
  });
});
