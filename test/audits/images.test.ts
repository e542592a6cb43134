import { copyFileSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { describe, expect, it } from "vitest";
import { withStoredAudit } from "../../connector/audits/stored-audit.ts";
import { refusalOf } from "../support/scratch.ts";
import { begun, testHost } from "../support/test-host.ts";
import { toyAudit } from "../support/toy-audit.ts";

const exactly = (count) => [{ verdict: "uncovered", atLeast: count, atMost: count }];
const COVERED = [{ verdict: "covered" }];

/** Twelve images, of which 0.png to 3.png are red, against a threshold of five. */
async function toyFiles(settings = {}) {
  const toy = await toyAudit({ images: 12, ...settings });
  const path = (name) => join(toy.folder, "images", name);
  let shade = 0;
  return {
    ...toy,
    path,
    copy(from, to) {
      copyFileSync(path(from), path(to));
      toy.truth.set(to, toy.truth.get(from));
    },
    async paint(name, colour) {
      const background = { r: colour === "red" ? 200 : 0, g: 150 + shade++, b: 0 };
      const create = { width: 20, height: 20, channels: 3, background } as const;
      await sharp({ create }).png().toFile(path(name));
      toy.truth.set(name, { colour });
    },
    /** Lists the images in a manifest, where a missing file is out of reach and not removed. */
    list({ trusted = false, ...changes } = {}) {
      const rows = [...toy.truth].map(([id, { colour }]) => `${id},${trusted ? colour : ""}`);
      writeFileSync(join(toy.folder, "list.csv"), ["image,colour", ...rows].join("\n"));
      toy.rewrite({ dataset: { manifest: "list.csv", root: "images" }, ...changes });
    },
  };
}

const problemsOf = ({ handle }, kind) =>
  handle.view.imageProblems().flatMap((one) => (one.kind === kind ? one.image : []));

describe("exact copies", () => {
  it.each(["pick", "yes-no", "paper", "baseline"])("count once with %s", async (strategy) => {
    const toy = await toyFiles({ strategy, images: 6 });
    for (const name of ["a.png", "b.png", "c.png"]) toy.copy("0.png", name);
    const audit = await begun(toy);
    expect((await audit.finish()).result).toMatchObject({ images: 6, groups: exactly(4) });
    expect(problemsOf(audit, "copy")).toHaveLength(3);
  });

  it("count once among trusted labels, with nothing asked", async () => {
    const toy = await toyFiles();
    for (const name of ["a.png", "b.png"]) toy.copy("1.png", name);
    toy.list({ trusted: true });
    const audit = await (await testHost()).start(toy);
    expect((await audit.finish()).result).toMatchObject({ tasks: 0, groups: exactly(4) });
  });

  it("are looked for before a stored audit is read with a higher threshold", async () => {
    const toy = await toyFiles();
    for (const name of ["a.png", "b.png"]) toy.copy("1.png", name);
    toy.list({ trusted: true, threshold: 1 });
    const host = await testHost();
    await (await host.start(toy)).finish();
    toy.list({ trusted: true });
    const read = () => withStoredAudit(toy.file, host, async (view) => view.result().groups);
    expect(await read()).toMatchObject(exactly(4));
    rmSync(toy.path(""), { recursive: true });
    expect(await refusalOf(read())).toContain("have not been opened");
  });

  it("count again when the original is removed", async () => {
    const toy = await toyFiles();
    toy.copy("0.png", "a.png");
    const audit = await begun(toy);
    await audit.finish();
    rmSync(toy.path(audit.handle.view.imageProblems()[0].detail));
    const again = await (await audit.host.restart()).start(toy);
    expect((await again.finish()).result.groups).toMatchObject(exactly(4));
  });
});

describe("a corrupt image", () => {
  it("is left out and listed, and counts once it is mended", async () => {
    const toy = await toyFiles({ red: 5 });
    const whole = readFileSync(toy.path("0.png"));
    writeFileSync(toy.path("0.png"), whole.subarray(0, 40));
    const audit = await begun(toy);
    expect((await audit.finish()).result).toMatchObject({ images: 11, groups: exactly(4) });
    expect(problemsOf(audit, "corrupt")).toEqual(["0.png"]);

    writeFileSync(toy.path("0.png"), whole);
    const again = await (await audit.host.restart()).start(toy);
    expect((await again.finish()).result.groups).toMatchObject(COVERED);
    expect(again.handle.view.imageProblems()).toEqual([]);
  });

  it("stops the audit when there is nothing else", async () => {
    const toy = await toyFiles({ images: 30 });
    for (const id of toy.truth.keys()) writeFileSync(toy.path(id), `<html>${id}: log in</html>`);
    const host = await testHost();
    expect(await refusalOf(host.start(toy).then((audit) => audit.finish()))).toContain(
      "in a row are not pictures",
    );
  });
});

describe("an image out of reach", () => {
  it.each([
    ["asked about", {}],
    ["with a trusted label", { trusted: true }],
    ["under a confidence", { confidence: 0.95 }],
  ])("%s keeps the group undecided until it is back", async (_how, changes) => {
    const toy = await toyFiles({ red: 5 });
    toy.list(changes);
    renameSync(toy.path("0.png"), toy.path("away"));
    const audit = await (await testHost()).start(toy);
    const { handle } = audit;
    await audit.work(() => handle.view.result().groups[0].atMost === 5);
    await audit.poll();
    expect(handle.status).toBe("running");
    expect(handle.view.result().groups).toMatchObject([{ verdict: "undecided", atLeast: 4 }]);
    expect(handle.progress().trouble).toMatchObject([{ code: "images-unreachable" }]);
    expect(problemsOf(audit, "unreachable")).toEqual(["0.png"]);

    renameSync(toy.path("away"), toy.path("0.png"));
    expect((await audit.finish()).result.groups).toMatchObject(COVERED);
  });

  it("does not hold up a verdict that it cannot change", async () => {
    const toy = await toyFiles({ red: 2 });
    toy.list();
    rmSync(toy.path("11.png"));
    const { result } = await (await begun(toy)).finish();
    expect(result.groups).toMatchObject([{ verdict: "uncovered", atLeast: 2, atMost: 3 }]);
  });

  it("is waited for when nearly the whole dataset is", async () => {
    const toy = await toyFiles({ images: 80, gridSize: 40 });
    toy.list();
    const audit = await begun(toy, { pacing: { starters: 1 } });
    renameSync(toy.path(""), join(toy.folder, "away"));
    await audit.work(() => audit.handle.progress().trouble.length > 0);
    expect(audit.handle.view.result().groups).toMatchObject([{ verdict: "undecided" }]);
    renameSync(join(toy.folder, "away"), toy.path(""));
    expect((await audit.finish()).result.groups).toMatchObject(exactly(4));
  });

  it("ends the audit with its name if it can never be shown, and the verdict needs it", async () => {
    const toy = await toyFiles();
    writeFileSync(toy.path("11.png"), Buffer.from("ff0afa1f4208000100", "hex"));
    const audit = await (await testHost()).start(toy);
    expect(await refusalOf(audit.finish())).toMatch(/depends on 1 image .*"11.png"/);
  });
});

describe("a file that changes after it was judged", () => {
  it("is judged afresh in the same run", async () => {
    const toy = await toyFiles();
    const audit = await begun(toy);
    const [image] = (await audit.questionOf(audit.task)).images.filter(
      (id) => toy.truth.get(id).colour === "blue",
    );
    await audit.post(await audit.annotate(audit.task));
    await toy.paint(image, "red");
    expect((await audit.finish()).result.groups).toMatchObject(COVERED);
    expect(problemsOf(audit, "changed")).toEqual([image]);
  });

  it("is judged afresh at the next run, and no other is", async () => {
    const toy = await toyFiles({ red: 5 });
    const audit = await begun(toy);
    const before = (await audit.finish()).result;
    await toy.paint("0.png", "blue");
    const again = await (await audit.host.restart()).start(toy);
    const { result } = await again.finish();
    expect(result).toMatchObject({ groups: exactly(4), tasks: before.tasks + 1 });
  });
});

describe("running again on another dataset", () => {
  it("asks only about the new images, and so shows that a gap is closed", async () => {
    const toy = await toyFiles();
    const audit = await begun(toy);
    await audit.finish();
    const asked = audit.queue.tasks.size;
    await toy.paint("new-1.png", "blue");
    await toy.paint("new-2.png", "red");
    toy.copy("0.png", "new-3.png");
    await audit.handle.resume();
    expect((await audit.finish()).result.groups).toMatchObject(COVERED);
    const questions = await Promise.all([...audit.queue.tasks.values()].map(audit.questionOf));
    const shown = new Set(questions.slice(asked).flatMap(({ images }) => images));
    expect(shown).toEqual(new Set(["new-1.png", "new-2.png"]));
  });

  it("refuses when much is gone, until that is accepted", async () => {
    const toy = await toyFiles();
    const audit = await begun(toy);
    await audit.finish();
    for (const name of ["0.png", "5.png", "6.png"]) rmSync(toy.path(name));
    const second = await audit.host.restart();
    expect(await refusalOf(second.start(toy))).toContain("--accept-dataset");
    const again = await (await second.restart({ acceptDataset: true })).start(toy);
    expect((await again.finish()).result.groups).toMatchObject(exactly(3));
    expect(problemsOf(again, "removed")).toHaveLength(3);
  });

  it("refuses other images under the same names or other names, but follows a move", async () => {
    const audit = await begun(await toyAudit({ images: 6, name: "reused" }));
    await audit.finish();
    let host = await audit.host.restart();
    const lookalike = await toyAudit({ images: 6, red: 0, name: "reused" });
    expect(await refusalOf(host.start(lookalike))).toContain("not the one that labelers saw");

    host = await host.restart();
    const moved = await toyAudit({ images: 6, name: "reused" });
    const { result } = await (await host.start(moved)).finish();
    expect(result).toMatchObject({ tasks: 1, groups: exactly(4) });

    host = await host.restart();
    moved.rewrite({ dataset: { folder: "." } });
    expect(await refusalOf(host.start(moved))).toContain("was started on other images");
  });
});
