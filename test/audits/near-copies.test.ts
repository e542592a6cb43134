import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { describe, expect, it } from "vitest";
import { withStoredAudit } from "../../connector/audits/stored-audit.ts";
import { reportOf } from "../../connector/report/report.ts";
import { DATABASE_FILE } from "../../connector/store/sqlite.ts";
import { toyApi } from "../http/api/client.ts";
import { ALTERATIONS } from "../imaging/alterations.ts";
import { scenery } from "../imaging/scenery.ts";
import { spotted } from "../imaging/spots.ts";
import { runCommand } from "../support/run-command.ts";
import { refusalOf } from "../support/scratch.ts";
import { eventually, testHost } from "../support/test-host.ts";
import { toyAudit } from "../support/toy-audit.ts";

const exactly = (count) => ({ verdict: "uncovered", atLeast: count, atMost: count });
const COVERED = { verdict: "covered" };
const pad = ALTERATIONS["Grey margin of 5%"];

/** `red` members among `images`, and each member again with a margin, as `p0.png` and so on. */
async function doubled({ draw = (seed) => scenery(seed), images = 8, red = 3, ...settings } = {}) {
  const toy = await toyAudit({ images, red, ...settings });
  for (let index = 0; index < red; index++) {
    const file = await draw(index).toBuffer();
    writeFileSync(join(toy.folder, `images/${index}.png`), file);
    writeFileSync(join(toy.folder, `images/p${index}.png`), await pad(file));
    toy.truth.set(`p${index}.png`, { colour: "red" });
  }
  const list = (header, cellsOf, dataset = {}, more = {}) => {
    const rows = [...toy.truth].map(([id, { colour }]) => `${id},${cellsOf(id, colour)}`);
    writeFileSync(join(toy.folder, "list.csv"), [`image,${header}`, ...rows].join("\n"));
    toy.rewrite({ dataset: { manifest: "list.csv", root: "images", ...dataset }, ...more });
  };
  return { ...toy, list, state: join(toy.folder, ".coverage") };
}

async function run(toy, labelers = ["a"]) {
  const host = await testHost({ state: toy.state });
  const audit = await host.start(toy);
  return { ...audit, host, ...(await audit.finish(labelers)) };
}

const report = (toy, options = {}) =>
  withStoredAudit(toy.file, options, async (view) => reportOf(view));
const codes = ({ limits }) => limits.map(({ code }) => code);

describe("members that people find", () => {
  it.each(["none", "standard"])(
    "count once though all look alike, with quality %s",
    async (quality) => {
      const draw = (seed) => spotted(seed, true, 128).png();
      const toy = await doubled({ draw, images: 20, red: 6, threshold: 10, quality });
      const { result, host } = await run(toy, ["a", "b", "c"]);
      expect(result.groups).toMatchObject([{ verdict: "uncovered", atLeast: 6 }]);

      await host.close();
      rmSync(join(toy.folder, "images"), { recursive: true });
      const stored = await report(toy);
      expect(stored).toMatchObject({
        groups: result.groups,
        nearCopies: { counted: "once", merged: 6 },
      });
      expect(codes(stored)).toContain("near-copies-merged");
    },
  );

  it("are never shown as covered on the way", async () => {
    const toy = await doubled({ gridSize: 12 });
    const audit = await (await testHost()).start(toy);
    const seen = new Set();
    await audit.work(() => {
      seen.add(audit.handle.view?.result().groups[0].verdict);
      return audit.handle.status === "finished";
    });
    expect([...seen]).not.toContain("covered");
    expect(audit.handle.view.learnedLabels().get("p0.png")).toEqual({ colour: "red" });
    expect(audit.handle.view.learnedLabels().get("0.png")).toEqual({ colour: "red" });
  });

  it("each count if the audit says so", async () => {
    const toy = await doubled({ dataset: { folder: "./images", nearCopies: "each" } });
    expect((await run(toy)).result.groups).toMatchObject([COVERED]);
    expect((await report(toy)).nearCopies).toEqual({ counted: "each", merged: 0, clusters: [] });
  });

  it("are compared anew when a file changes", async () => {
    const toy = await doubled();
    await (await run(toy)).host.close();
    await scenery(99).toFile(join(toy.folder, "images/0.png"));
    expect((await run(toy)).result.groups).toMatchObject([exactly(4)]);
  });
});

describe("trusted labels", () => {
  it("have only as many compared as the threshold takes", async () => {
    const toy = await doubled({ images: 30, red: 20, threshold: 4 });
    toy.list("colour", (_, colour) => colour);
    const { result, stored, handle } = await run(toy);
    expect(result).toMatchObject({ tasks: 0, groups: [COVERED] });
    const { length } = await stored.copies.comparisons();
    expect(length - handle.view.nearCopyFindings().merged).toBeGreaterThanOrEqual(4);
    expect(length).toBeLessThan(12);
  });

  it("cost no subject its place", async () => {
    const toy = await doubled({ threshold: 6 });
    const subjectOf = (id) => (id === "p0.png" ? "0.png" : id);
    toy.list("colour,who", (id, colour) => `${colour},${subjectOf(id)}`, { subject: "who" });
    expect((await run(toy)).result.groups).toMatchObject([exactly(5)]);
    expect(codes(await report(toy))).toContain("near-copies-other-subject");
  });

  it("that differ keep both in their groups, and cover no group that has both", async () => {
    const toy = await doubled({ threshold: 4 });
    const attributes = { colour: ["red", "blue"], size: ["big", "small"] };
    const groups = [{ colour: "red" }, { size: "small" }, { size: "big" }];
    const cells = (id, colour) => `${colour},${id === "p0.png" ? "small" : "big"}`;
    toy.list("colour,size", cells, {}, { attributes, groups });
    const { result, handle } = await run(toy);
    expect(result.groups).toMatchObject([
      { verdict: "undecided", atLeast: 3 },
      exactly(1),
      COVERED,
    ]);
    expect(codes(await report(toy))).toContain("near-copies-disagree");

    await handle.overrule("p0.png", { size: "big" });
    expect(handle.view.result().groups).toMatchObject([exactly(3), exactly(0), COVERED]);
  });
});

it("merges boxes across images, and never two of one image", async () => {
  const toy = await doubled({ images: 2, red: 1, threshold: 3 });
  const twice = await scenery(1).extend({ right: 160, extendWith: "repeat" }).toBuffer();
  writeFileSync(join(toy.folder, "images/0.png"), twice);
  writeFileSync(join(toy.folder, "images/p0.png"), await ALTERATIONS["Half the size"](twice));
  for (const name of ["0", "p0"]) {
    writeFileSync(join(toy.folder, `images/${name}.txt`), "0 0.25 0.5 0.5 1\n0 0.75 0.5 0.5 1\n");
  }
  writeFileSync(join(toy.folder, "images/classes.txt"), "thing\n");
  toy.rewrite({ dataset: { folder: "./images", boxes: true } });
  const { result, handle } = await run({ ...toy, truth: { get: () => ({ colour: "red" }) } });
  expect(result.groups).toMatchObject([exactly(2)]);
  expect(handle.view.nearCopyFindings().merged).toBe(2);
});

describe("the auditor", () => {
  it("splits through the API and takes it back, and the audit goes on from there", async () => {
    const { call, refusal, create } = await toyApi(await doubled({ threshold: 4 }));
    const { path, finish, read } = await create();
    await finish();
    const { total, items } = (await call("GET", `${path}/near-copies`)).body;
    expect([total, (await read()).nearCopies]).toEqual([3, { counted: "once", merged: 3 }]);
    const [{ image }] = items[0].copies;

    await call("PUT", `${path}/splits`, { image });
    expect((await read()).result.groups).toMatchObject([COVERED]);
    await call("DELETE", `${path}/splits?image=${image}`);
    expect((await finish()).result.groups).toMatchObject([exactly(3)]);
    expect(await refusal("PUT", `${path}/splits`, { image: "7.png" })).toMatch(/^404.*no cluster/);
  });

  it("splits from the command line, which a service follows", async () => {
    const toy = await doubled({ threshold: 4 });
    const { handle } = await run(toy);
    expect((await runCommand("copies", toy.file)).stdout.match(/Merged/g)).toHaveLength(3);
    const { stderr } = await runCommand("copies", toy.file, "--split", "0.png");
    expect(stderr).toContain("was uncovered, is now covered");
    await eventually(() => handle.view.result().groups).toMatchObject([COVERED]);
    await runCommand("copies", toy.file, "--undo", "p0.png");
    expect((await report(toy)).groups).toMatchObject([exactly(3)]);
  });

  it("has a copy count again by overruling the one that stood for it", async () => {
    const { handle } = await run(await doubled());
    const [{ image, copies }] = handle.view.nearCopyFindings().clusters;
    await handle.overrule(image, { colour: "blue" });
    expect(handle.view.membersOf({ colour: "red" })).toContain(copies[0].image);
    await handle.overrule(copies[0].image, { colour: "blue" });
    expect(handle.view.result().groups).toMatchObject([exactly(2)]);
  });
});

describe("a store whose members were never compared", () => {
  async function finishedEarlier() {
    const toy = await doubled();
    await (await run(toy)).host.close();
    const database = new Database(join(toy.state, DATABASE_FILE));
    database.exec(
      "DROP TABLE comparisons; DROP TABLE splits; DELETE FROM schema_version WHERE version > 3",
    );
    database.close();
    return toy;
  }

  it("is compared for its report", async () => {
    expect((await report(await finishedEarlier())).groups).toMatchObject([exactly(3)]);
  });

  it("says so without the files, and passes no pipeline", async () => {
    const toy = await finishedEarlier();
    rmSync(join(toy.folder, "images"), { recursive: true });
    const stored = await report(toy);
    expect([stored.nearCopies.counted, codes(stored)[0]]).toEqual([
      "each",
      "near-copies-uncompared",
    ]);
    expect(await refusalOf(report(toy, { needsFit: true }))).toContain("never compared");
  });
});
