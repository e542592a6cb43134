import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, it, onTestFinished, vi } from "vitest";
import { EmbeddingRun } from "../../connector/embeddings/embedding-run.ts";
import { loadModel } from "../../connector/embeddings/model/load-model.ts";
import { prepareModel } from "../../connector/embeddings/model/prepare-model.ts";
import { findRuntime } from "../../connector/embeddings/model/runtime.ts";
import { VectorTable } from "../../connector/engine/vector-table.ts";
import { colourModel } from "../embeddings/tiny-model.ts";
import { runCommand } from "../support/run-command.ts";
import { refusalOf, scratchFolder } from "../support/scratch.ts";
import { eventually, testHost } from "../support/test-host.ts";
import { toyAudit } from "../support/toy-audit.ts";
import { startWebServer } from "../support/web-server.ts";
import { cacheWithRuntime } from "./support/onnx-runtime.ts";

const DINOV2 = join(import.meta.dirname, "../embeddings/files/dinov2");

let cache: string;
beforeEach(() => {
  cache = scratchFolder();
  symlinkSync(join(cacheWithRuntime(), "runtime"), join(cache, "runtime"));
  vi.stubEnv("COVERAGE_CACHE", cache);
});
afterEach(() => vi.unstubAllEnvs());

async function load(model: string, precision?) {
  const options = { signal: new AbortController().signal, precision };
  return loadModel(await prepareModel({ model, isLocal: true }, options), findRuntime(), 1);
}

/** Embeds a toy audit's folder, and notes which files are read. */
function embed(folder: string, model: string, { stamps = {}, ...options } = {}) {
  const [table, read, notices] = [new VectorTable(), [], []];
  const run = new EmbeddingRun({
    ...{ table, examples: [], place: folder, auditId: "a", takeUrgent: () => [] },
    source: { model, isLocal: true },
    dataset: {
      images: readdirSync(join(folder, "images")),
      stamp: async (image) => stamps[image] ?? "as made",
      async read(image) {
        read.push(image);
        return readFileSync(join(folder, "images", image));
      },
    },
    notify: (notice) => void notices.push(notice),
    ...options,
  });
  onTestFinished(() => run.stop());
  return { run, done: run.done.then(() => ({ table, read, notices })) };
}

it("builds DINOv2 from its weights, and gives what transformers gives", async () => {
  const expected = JSON.parse(readFileSync(join(DINOV2, "output.json"), "utf8"));
  const pixels = Buffer.from(Array.from({ length: 12 * 16 * 3 }, (_, at) => at ** 2 % 251));
  for (const [precision, digits] of [
    ["float32", 4],
    ["int8", 1],
  ]) {
    const vector = await (await load(DINOV2, precision))(pixels);
    expect([...vector]).toEqual(expected.map((number) => expect.closeTo(number, digits)));
  }
});

it("runs a model in ONNX, and says why it cannot run another", async () => {
  const orange = Buffer.alloc(8 * 8 * 3, Buffer.of(255, 51, 0));
  const vector = await (await load(scratchFolder(colourModel())))(orange);
  expect([...vector]).toEqual([1, expect.closeTo(-0.6), -1]);
  const fixed = scratchFolder(colourModel([1, 3, 4, 4]));
  expect(await refusalOf(load(fixed))).toContain("(1, 3, 4, 4), and would be given (1, 3, 8, 8)");
  const damaged = scratchFolder({ ...colourModel(), "onnx/model.onnx": "<html>" });
  expect(await refusalOf(load(damaged))).toContain("cannot be run");
});

it("keeps vectors for two runs at once, and reads again only a file that has changed", async () => {
  const { folder } = await toyAudit({ images: 30 });
  const model = scratchFolder(colourModel());
  const both = await Promise.all([embed(folder, model).done, embed(folder, model).done]);
  expect(both.map(({ table, notices }) => [table.size, notices])).toEqual([
    [30, []],
    [30, []],
  ]);

  cpSync(join(folder, "images/0.png"), join(folder, "images/29.png"));
  const { table, read } = await embed(folder, model, { stamps: { "29.png": "new" } }).done;
  expect(read).toEqual(["29.png"]);
  const [red, changed, blue] = ["0.png", "29.png", "28.png"].map((image) => {
    const vector = new Float32Array(3);
    table.read(table.rowOf(image), vector);
    return [...vector];
  });
  expect(changed).toEqual(red);
  expect(blue).not.toEqual(red);
});

it("takes urgent images first, and goes on without a cache that is damaged", async () => {
  const { folder } = await toyAudit({ images: 30 });
  const model = scratchFolder(colourModel());
  const { fingerprint } = await prepareModel({ model, isLocal: true }, { signal: undefined });
  cpSync(scratchFolder({ [`${fingerprint}.sqlite`]: "x".repeat(4096) }), join(cache, "vectors"), {
    recursive: true,
  });
  const urgent = ["17.png"];
  const takeUrgent = () => urgent.splice(0);
  const { table, read, notices } = await embed(folder, model, { takeUrgent }).done;
  expect([table.size, read[0]]).toEqual([30, "17.png"]);
  expect(notices.map(({ code }) => code)).toEqual(["embeddings-not-kept"]);
});

it("embeds beside an audit, whose images keep their standing if that fails", async () => {
  const embeddings = { model: scratchFolder(colourModel()) };
  // With small grids, the audit itself has not yet come to the file that is no picture.
  const toy = await toyAudit({ embeddings, gridSize: 3 });
  const host = await testHost();
  writeFileSync(join(toy.folder, "images/59.png"), "not a picture");
  const audit = await host.start(toy);
  const detail = async () =>
    (await fetch(`${host.ownUrl}/api/v1/audits/${audit.handle.id}`)).json();
  await eventually(async () => (await detail()).embedding).toMatchObject({ stage: "done" });
  const { embedding, trouble, imageProblems, explanation } = await detail();
  expect(embedding).toMatchObject({ done: 59, failed: 1, total: 60 });
  expect(trouble).toEqual([expect.objectContaining({ code: "images-not-embedded" })]);
  expect(imageProblems.corrupt).toBe(0);
  expect(explanation.method.join()).toContain(audit.handle.audit.embeddings.model);
  const { result } = await audit.finish();
  expect(result.groups[0]).toMatchObject({ verdict: "uncovered", atLeast: 4 });

  rmSync(join(toy.folder, "images/59.png"));
  const { stdout } = await runCommand("doctor", toy.file, "--port", "0");
  expect(stdout).toMatch(/ok +embeddings +4 vectors of 3 numbers/);
});

it("reaches its verdict while the hub is down, or the model is of no use", async () => {
  vi.stubEnv("HF_ENDPOINT", await startWebServer((_, response) => response.writeHead(503).end()));
  const damaged = scratchFolder({ ...colourModel(), "onnx/model.onnx": "<html>" });
  const host = await testHost();
  for (const [embeddings, code] of [
    [true, "model-delayed"],
    [{ model: damaged }, "embedding-failed"],
  ]) {
    const audit = await host.start(await toyAudit({ embeddings }));
    await eventually(() => audit.handle.progress().trouble[0]?.code).toBe(code);
    expect((await audit.finish()).result.groups[0].verdict).toBe("uncovered");
  }
});
