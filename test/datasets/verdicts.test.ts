// Whole audits, answered by a simulated labeler who goes by each picture's pixels.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { loadAuditFile } from "../../connector/audit-file/audit-file.ts";
import { openDataset } from "../../connector/datasets/open-dataset.ts";
import { runCommand } from "../support/run-command.ts";
import { refusalOf, scratchFolder } from "../support/scratch.ts";
import { testHost } from "../support/test-host.ts";
import { looseFiles, numberOf, PATHS, SHIPPED, shipped, spotOf } from "./shipped.ts";

async function audited(folder: string, dataset: object, threshold = 5) {
  const file = join(folder, "audit.json");
  const attributes = { shade: ["light", "dark"] };
  writeFileSync(file, JSON.stringify({ dataset, attributes, threshold, quality: "none" }));
  const { images, read } = await openDataset(await loadAuditFile(file));
  const truth = new Map();
  for (const id of images) truth.set(id, { shade: spotOf(await numberOf(await read(id))) });
  const host = await testHost({ state: join(folder, ".coverage") });
  const { result } = await (await host.start({ file, truth })).finish();
  await host.close();
  const report = (format: string, ...flags: string[]) =>
    runCommand("report", file, "--format", format, "--output", "-", ...flags);
  const groups = Object.fromEntries(result.groups.map((group) => [group.pattern.shade, group]));
  return { result, groups, report, notices: host.notices.map(({ message }) => message).join() };
}

it.each([
  ["a folder", "images"],
  ["a zip", join(SHIPPED, "info-zip.zip")],
  ["tar shards", join(SHIPPED, "webdataset")],
  ["parquet", join(SHIPPED, "hub")],
])("gives the same verdicts on the same images as %s", async (_, folder) => {
  const { result, groups } = await audited(scratchFolder(await looseFiles("images/")), { folder });
  expect(result.images).toBe(12);
  expect(result.tasks).toBeGreaterThan(0);
  expect(groups).toMatchObject({
    light: { verdict: "uncovered", atLeast: 4, atMost: 4 },
    dark: { verdict: "covered" },
  });
});

it("finds the members in a zip beside loose images that have none", async () => {
  const loose = { "set/samples/1.png": (await looseFiles())[PATHS[11]] };
  const folder = scratchFolder({ ...loose, "set/images.zip": shipped("python.zip") });
  expect((await audited(folder, { folder: "set" }, 4)).groups.light.verdict).toBe("covered");
});

it("tells a run, every report and a pipeline of a part that was not read", async () => {
  const folder = scratchFolder({ ...(await looseFiles("set/")), "set/more.7z": "" });
  const { notices, report } = await audited(folder, { folder: "set" });
  expect(notices).toContain("more.7z");
  for (const format of ["html", "json", "csv", "markdown"]) {
    expect((await report(format)).stdout, format).toMatch(/Not read: 1 archive.*more\.7z/);
  }
  const gate = await report("json", "--fail-on-uncovered");
  expect(gate).toMatchObject({ code: 3, stderr: expect.stringContaining("more.7z") });
  expect(JSON.parse(gate.stdout).dataset.omissions).toMatchObject([{ names: ["more.7z"] }]);

  const narrowed = await audited(folder, { folder: "set", exclude: ["*.7z"] });
  expect((await narrowed.report("json", "--fail-on-uncovered")).code).toBe(2);
  writeFileSync(join(folder, "set/later.rar"), "");
  expect(await refusalOf(narrowed.report("json", "--fail-on-uncovered"))).toContain("later.rar");
});

it("warns of masks, and goes on without them once they are excluded", async () => {
  const masks = Object.entries(await looseFiles("set/masks/")).map(([name, file]) => [
    name,
    Buffer.concat([file, Buffer.from("mask")]),
  ]);
  const folder = scratchFolder({
    ...(await looseFiles("set/images/")),
    ...Object.fromEntries(masks),
  });
  const whole = await audited(folder, { folder: "set" });
  expect([whole.result.images, whole.groups.light.verdict]).toEqual([24, "covered"]);
  expect((await whole.report("markdown")).stdout).toMatch(/^> 12 images may be masks/m);

  const { result, groups, report } = await audited(folder, { folder: "set", exclude: "masks/**" });
  expect([result.images, groups.light.verdict]).toEqual([12, "uncovered"]);
  expect((await report("markdown")).stdout).toMatch(/Dataset:\*\* 12 images\. Excluded by/);
  const { limits } = JSON.parse((await report("json")).stdout);
  expect(limits.filter(({ code }) => /^(excluded|derived|removed)/.test(code))).toMatchObject([
    { code: "excluded-files", text: expect.stringContaining('"masks/**": 12 images') },
  ]);
});
