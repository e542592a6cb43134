import { copyFileSync, cpSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadAuditFile } from "../../connector/audit-file/audit-file.ts";
import { withIdleAudit } from "../../connector/audits/stored-audit.ts";
import { FIRST_FORMAT } from "../store/fixture.ts";
import { runCommand } from "../support/run-command.ts";
import { refusalOf, scratchFolder } from "../support/scratch.ts";
import { testHost } from "../support/test-host.ts";
import { toyAudit } from "../support/toy-audit.ts";

const MANIFEST = { manifest: "list.csv", root: "images" };
const described = (description, ...others) => ({
  attributes: { colour: [{ value: "red", description }, "blue", ...others] },
});

const gate = (file, ...flags) =>
  runCommand("report", file, "--format", "json", "--fail-on-uncovered", ...flags);
const report = (file) => runCommand("report", file, "--format", "json");

/** An audit that finished as covered, with 4 red images. */
async function covered(settings = {}) {
  const toy = await toyAudit({ images: 12, threshold: 4, ...settings });
  const at = (name: string) => join(toy.folder, name);
  const list = (red: number) => {
    const rows = [...toy.truth.keys()].map((id, index) => `${id},${index < red ? "red" : "blue"}`);
    writeFileSync(at("list.csv"), `image,colour\n${rows.join("\n")}\n`);
  };
  list(4);
  async function run(options = {}, file = toy.file) {
    const host = await testHost({ state: at(".coverage"), ...options });
    try {
      return { ...(await (await host.start({ ...toy, file })).finish()), notices: host.notices };
    } finally {
      await host.close();
    }
  }
  const { result } = await run();
  expect(await gate(toy.file)).toMatchObject({
    code: 0,
    stderr: expect.not.stringMatching(/Warn/),
  });
  return { ...toy, at, list, run, tasks: result.tasks };
}

const asFirstReleaseStoredIt = (file) =>
  withIdleAudit(file, {}, async (_audit, { images }) =>
    images.setListing({ ...(await images.listing()), basis: undefined }),
  );

describe("an edited dataset", () => {
  it("is counted in subjects from the next run on, with the same answers", async () => {
    const { file, at, truth, rewrite, run } = await covered({ dataset: MANIFEST });
    const rows = [...truth.keys()].map((id, i) => `${id},${i < 4 ? "red" : "blue"},Ann ${i >> 1}`);
    writeFileSync(at("list.csv"), `image,colour,patient\n${rows.join("\n")}\n`);
    await rewrite({ dataset: { ...MANIFEST, subject: "patient" } });
    expect(await refusalOf(gate(file))).toContain("subject");
    await run();
    const { code, stdout } = await gate(file);
    expect(code).toBe(2);
    expect(JSON.parse(stdout).groups[0]).toMatchObject({ atLeast: 2, atMost: 2, images: 4 });
    expect(stdout).not.toContain("Ann");
  });

  it("gives a pipeline no verdict, and any other reader a warning, until the next run", async () => {
    const { file, rewrite, run } = await covered({ dataset: MANIFEST });
    for (const change of [
      { imageField: "colour" },
      { root: "." },
      { exclude: ["0.png"] },
      { mapping: { colour: { values: { red: "blue" } } } },
      { trustLabels: false },
    ]) {
      rewrite({ dataset: { ...MANIFEST, ...change } });
      const said = `changed in dataset.${Object.keys(change)}`;
      expect(await refusalOf(gate(file))).toContain(said);
      expect((await runCommand("export", file)).stderr).toContain(said);
      const { status, limits } = JSON.parse((await report(file)).stdout);
      expect([status, limits[0].level]).toEqual(["paused", "warning"]);
      expect(limits[0].text).toContain(said);
    }
    expect((await run()).result.tasks).toBeGreaterThan(0);
    expect((await gate(file)).code).toBe(0);
  });

  it.each([
    ["this release", async () => {}, "dataset.manifest has been edited"],
    ["the first release", asFirstReleaseStoredIt, "other labels for 1 image"],
  ])("is noticed in a manifest that %s read", async (_, prepare, said) => {
    const { file, list, run } = await covered({ dataset: MANIFEST });
    await prepare(file);
    expect((await gate(file)).code).toBe(0);
    list(3);
    expect((await report(file)).stderr).toContain(said);
    expect(await refusalOf(gate(file))).toContain(said);
    await run();
    expect((await gate(file)).code).toBe(2);
  });

  it("is noticed when labels were read under other values", async () => {
    const { file, rewrite } = await covered({ dataset: MANIFEST });
    rewrite({ attributes: { colour: ["red", "blue", "green"] } });
    expect(await refusalOf(gate(file))).toContain("since the dataset's own labels were read");
  });

  it("fails a pipeline for a lost image, and for a new one only if it could close a gap", async () => {
    const { file, at, rewrite } = await covered();
    copyFileSync(at("images/0.png"), at("images/new.png"));
    expect((await gate(file)).code).toBe(0);
    rewrite({ threshold: 13 });
    expect(await refusalOf(gate(file))).toContain("gained 1 image");
    rewrite({});
    rmSync(at("images/1.png"));
    expect(await refusalOf(gate(file))).toContain("lost 1 image");
  });

  it("shows in the API while the audit is paused", async () => {
    const { file, at, rewrite } = await covered({ dataset: MANIFEST });
    await withIdleAudit(file, {}, (_audit, { control }) => control.setPaused(true));
    rewrite({ dataset: { ...MANIFEST, trustLabels: false } });
    const { service, ownUrl } = await testHost({ state: at(".coverage") });
    const handle = await service.enlist(await loadAuditFile(file));
    await handle.until(() => handle.status === "paused");
    const described = async () => (await fetch(`${ownUrl}/api/v1/audits/${handle.id}`)).json();
    const { trouble, explanation } = await described();
    expect([trouble[0].code, explanation.limits[0].code]).toEqual(Array(2).fill("dataset-changed"));
    for (const path of ["report?format=csv", "exports/labels"]) {
      expect((await fetch(`${ownUrl}/api/v1/audits/${handle.id}/${path}`)).status).toBe(409);
    }
    await handle.resume();
    await handle.until(() => handle.status === "running");
    expect(JSON.stringify(await described())).not.toContain("dataset-changed");
  });
});

describe("a project in another folder", () => {
  it.each([
    ["this release", async () => {}],
    ["the first release", asFirstReleaseStoredIt],
  ])("keeps the verdict that %s stored", async (_, prepare) => {
    const { file, folder } = await covered({ dataset: MANIFEST });
    await prepare(file);
    const copy = scratchFolder();
    cpSync(folder, copy, { recursive: true });
    const { code, stderr } = await gate(join(copy, "audit.yaml"));
    expect([code, stderr]).toEqual([0, expect.not.stringContaining("Warning")]);
  });

  it("opens the first release's own store without a warning about its dataset", async () => {
    const copy = scratchFolder();
    cpSync(FIRST_FORMAT, copy, { recursive: true });
    const { code, stderr } = await gate(join(copy, "audit.yaml"), "--state", copy);
    expect([code, stderr]).toEqual([3, expect.not.stringContaining("dataset")]);
  });

  it("does not pass for another that shares its name, layout and store", async () => {
    const { at } = await covered({ name: "same" });
    const other = await toyAudit({ name: "same", images: 12, red: 0, threshold: 4 });
    const refusal = () => refusalOf(gate(other.file, "--state", at(".coverage")));
    expect(await refusal()).toContain("other content");
    renameSync(join(other.folder, "images"), join(other.folder, "gone"));
    expect(await refusal()).toContain("was run on folder");
  });
});

describe("an edited value", () => {
  it("does not take over the answers given under another description, unless told to", async () => {
    const { file, rewrite, run, tasks } = await covered(described("Any shade of red"));
    rewrite(described(" Any shade\nof red"));
    expect((await gate(file)).code).toBe(0);

    rewrite(described("Only scarlet"));
    const said = /given with the description "Any shade of red".*--accept-definitions/;
    expect(await refusalOf(gate(file))).toMatch(said);
    expect(await refusalOf(run())).toMatch(said);
    expect((await runCommand("report", file, "--format", "markdown")).stdout).toContain(
      "Any shade",
    );

    expect((await run({ acceptDefinitions: true })).result.tasks).toBe(tasks);
    await run();
    const { code, stdout } = await gate(file);
    expect(code).toBe(0);
    expect(JSON.parse(stdout).limits).toContainEqual({
      code: "description-changed",
      level: "note",
      text: expect.stringContaining("Any shade of red"),
    });
  });

  it("is free to change while no answer is about it", async () => {
    const { file, rewrite } = await covered();
    rewrite({ attributes: { colour: ["red", { value: "blue", description: "As the sky" }] } });
    expect((await gate(file)).code).toBe(0);
  });

  it("is said to be new, as it may split one that has answers", async () => {
    const { file, rewrite, run } = await covered();
    rewrite(described(undefined, "pink"));
    const said = '"colour: pink" was added after';
    expect(await refusalOf(gate(file))).toContain(said);
    expect((await run()).notices[0].message).toContain(said);
    expect((await gate(file)).stderr).toContain(said);
    await run({ acceptDefinitions: true });
    expect((await gate(file)).stderr).not.toContain(said);
  });

  it("has its answers and its description again when its name comes back", async () => {
    const { file, rewrite, run } = await covered(described("Any shade of red"));
    rewrite({ attributes: { colour: ["ruby", "blue"] }, groups: [{ colour: "ruby" }] });
    const { code, stderr } = await gate(file);
    expect([code, stderr]).toEqual([3, expect.stringContaining('bring back the name "red"')]);
    await run();
    rewrite(described("Only scarlet"));
    expect(await refusalOf(gate(file))).toContain("Any shade of red");
    rewrite({});
    await run();
    expect((await gate(file)).code).toBe(0);
  });
});

it("refuses a second file with the same name and another dataset", async () => {
  const { file, at, rewrite, run } = await covered();
  rewrite({ dataset: MANIFEST });
  renameSync(file, at("second.yaml"));
  rewrite({});
  expect(await refusalOf(run({}, at("second.yaml")))).toContain(`belongs to the audit in ${file}`);
  expect(await refusalOf(gate(at("second.yaml")))).toContain("was run on folder");
  expect((await gate(file)).code).toBe(0);
  expect((await run({ acceptDataset: true }, at("second.yaml"))).status).toBe("finished");
});
