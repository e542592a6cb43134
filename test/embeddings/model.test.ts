import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { parseAudit } from "../../connector/audit-file/audit-file.ts";
import { HubUnavailableError } from "../../connector/embeddings/model/hub.ts";
import { prepareModel } from "../../connector/embeddings/model/prepare-model.ts";
import {
  inputOf,
  preprocessingOf,
  preprocessorSchema,
  scaledPixels,
} from "../../connector/embeddings/model/preprocessing.ts";
import { pack, unpack, VectorCache } from "../../connector/embeddings/vector-cache.ts";
import { runCommand } from "../support/run-command.ts";
import { refusalOf, scratchFolder } from "../support/scratch.ts";
import { testHost } from "../support/test-host.ts";
import { toyAudit } from "../support/toy-audit.ts";
import { startWebServer } from "../support/web-server.ts";
import { colourModel } from "./tiny-model.ts";

let cache: string;
beforeEach(() => {
  cache = scratchFolder();
  vi.stubEnv("COVERAGE_CACHE", cache);
  vi.stubEnv("HF_ENDPOINT", "");
});
afterEach(() => vi.unstubAllEnvs());

const options = { signal: new AbortController().signal };
const fromHub = (model = "team/colours") => prepareModel({ model, isLocal: false }, options);
const fromFolder = (model, size?) => prepareModel({ model, isLocal: true, size }, options);

describe("the key", () => {
  const resolved = (embeddings, folder = "/a", access = undefined) =>
    parseAudit({ attributes: { age: ["old"] }, embeddings }, folder, access).embeddings;

  it("tells a hub's id from a folder", () => {
    const builtIn = { model: "facebook/dinov2-small", isLocal: false };
    expect(resolved(true)).toEqual({ ...builtIn, size: 112 });
    expect(resolved({ size: 224 })).toEqual({ ...builtIn, size: 224 });
    expect(resolved({ model: "https://huggingface.co/facebook/dinov2-small" })).toEqual(builtIn);
    expect(resolved("no")).toBeUndefined();
    const folder = scratchFolder({ "models/mine/model.onnx": "" });
    for (const model of ["models/mine", "./models/other", "models/a.onnx"]) {
      expect(resolved({ model }, folder)).toEqual({ model: join(folder, model), isLocal: true });
    }
  });

  it("refuses keys that do not go together", () => {
    expect(() => resolved({ file: "a.npy", model: "a/b" })).toThrow("either read from a file");
    expect(() => resolved({ images: "ids.txt" })).toThrow("no file is named");
    expect(() => resolved("vectors.npy")).toThrow('embeddings cannot be "vectors.npy"');
  });

  it("lets a service fetch only the built-in model, unless the hub is allowed", () => {
    const access = { roots: ["/a"], hosts: [] };
    expect(resolved(true, "/a", access).isLocal).toBe(false);
    expect(() => resolved({ model: "a/b" }, "/a", access)).toThrow("huggingface.co is not among");
    expect(() => resolved({ model: "../b" }, "/a", access)).toThrow("outside the folders");
    const allowed = { ...access, hosts: ["huggingface.co"] };
    expect(resolved({ model: "a/b" }, "/a", allowed).model).toBe("a/b");
  });
});

it("gives the command that installs the runtime, in run and in doctor", async () => {
  const toy = await toyAudit({ images: 8, embeddings: true });
  const command = `npm install --prefix "${cache}/runtime" --ignore-scripts onnxruntime-node`;
  expect(await refusalOf((await testHost()).start(toy))).toContain(command);
  const { stdout, code } = await runCommand("doctor", toy.file, "--port", "0");
  expect(stdout).toMatch(/embeddings +Computing embeddings needs ONNX Runtime/);
  expect([stdout, code]).toEqual([expect.stringContaining(command), 1]);
});

describe("a model on a hub", () => {
  async function hubWith(files, intercept = (_request, _response) => false) {
    const requests = [];
    const address = await startWebServer((request, response) => {
      requests.push(request);
      if (intercept(request, response)) return;
      const siblings = Object.keys(files).map((rfilename) => ({ rfilename }));
      const isListing = request.url.startsWith("/mirror/api/models/");
      response.end(
        isListing ? JSON.stringify({ sha: "c0", siblings }) : files[request.url.split("/c0/")[1]],
      );
    });
    vi.stubEnv("HF_ENDPOINT", `${address}/mirror`);
    return requests;
  }

  it("is fetched once, with the token, and only as far as it is needed", async () => {
    const files = { ...colourModel(), "onnx/model_q4.onnx": "", "model.safetensors": "" };
    const requests = await hubWith(files);
    vi.stubEnv("HF_TOKEN", "hf_secret");
    const { file } = await fromHub();
    await fromHub();
    expect(readFileSync(file)).toEqual(files["onnx/model.onnx"]);
    expect(requests.map(({ url, headers }) => `${headers.authorization} ${url}`)).toEqual([
      "Bearer hf_secret /mirror/api/models/team/colours/revision/main",
      "Bearer hf_secret /mirror/team/colours/resolve/c0/preprocessor_config.json",
      "Bearer hf_secret /mirror/team/colours/resolve/c0/onnx/model.onnx",
    ]);
  });

  it("keeps the token from the host that a file is redirected to", async () => {
    const files = colourModel();
    const tokens = [];
    const storage = await startWebServer(({ headers }, response) => {
      tokens.push(headers.authorization);
      response.end(files["onnx/model.onnx"]);
    });
    await hubWith(files, ({ url }, response) => {
      return url.endsWith(".onnx") && response.writeHead(302, { location: storage }).end();
    });
    vi.stubEnv("HF_TOKEN", "hf_secret");
    await fromHub();
    expect(tokens).toEqual([undefined]);
  });

  it("keeps nothing of a download that is cut, and is shared by two at once", async () => {
    let cuts = 1;
    await hubWith(colourModel(), ({ url }, response) => {
      if (!url.endsWith(".onnx") || cuts-- <= 0) return false;
      response.writeHead(200, { "content-length": 99 }).write("cut", () => response.destroy());
      return true;
    });
    await expect(fromHub()).rejects.toThrow(HubUnavailableError);
    expect(readdirSync(join(cache, "models"))).toEqual([]);
    const [first, second] = await Promise.all([fromHub(), fromHub()]);
    expect(first).toEqual(second);
    expect(readdirSync(join(cache, "models"))).toHaveLength(1);
  });

  it("is refused if it is unknown, of no use, or not what was published", async () => {
    const files = {
      "preprocessor_config.json": "{}",
      "config.json": "{}",
      "model.safetensors": "",
    };
    await hubWith(files, ({ url }, response) => /typo/.test(url) && response.writeHead(401).end());
    expect(await refusalOf(fromHub("team/typo"))).toMatch(/HTTP 401.*HF_TOKEN/);
    expect(await refusalOf(fromHub("team/resnet"))).toContain("is not in ONNX");
    expect(await refusalOf(fromHub("facebook/dinov2-small"))).toContain("other weights");
  });
});

it("tells models apart by their weights and settings, not by their place", async () => {
  const print = async (files, size?) => (await fromFolder(scratchFolder(files), size)).fingerprint;
  const usual = await print(colourModel());
  expect(await print(colourModel())).toBe(usual);
  expect(await print(colourModel(), 16)).not.toBe(usual);
  expect(await print(colourModel([1, 3, 8, 8]))).not.toBe(usual);
  expect(await refusalOf(print({ "model.onnx": "" }))).toContain("no preprocessor_config.json");
});

describe("preprocessing", () => {
  const stepsOf = (config, size?) => preprocessingOf(preprocessorSchema.parse(config), size);
  const square = (side) => ({ width: side, height: side });

  it.each([
    ["DINOv2", { size: { shortest_edge: 256 }, crop_size: square(224) }, 256],
    ["CLIP", { size: 224, crop_size: 224, do_center_crop: true }, 224],
    ["ViT", { size: 224 }, square(224)],
    ["SigLIP", { size: square(224), crop_size: null }, square(224)],
    ["ResNet", { size: 224, crop_pct: 0.875 }, 256],
  ])("reads the sizes of %s", (_, config, scaleTo) => {
    expect(stepsOf(config)).toMatchObject({ ...square(224), scaleTo });
    expect(stepsOf(config, 112)).toMatchObject({ ...square(112), scaleTo: square(112) });
  });

  it("keeps the middle, and normalises each channel", async () => {
    const data = Buffer.from([0, 0, 0, 255, 51, 0, 0, 0, 0]);
    const steps = stepsOf({ size: 1, crop_size: 1, image_mean: [0.5, 0, 1], image_std: 0.5 });
    const input = inputOf(await scaledPixels({ data, width: 3, height: 1 }, steps), steps);
    expect([...input]).toEqual([1, expect.closeTo(0.4), -2]);
  });
});

it("finds a kept vector by its pixels or by any of its stamps, from another connection", () => {
  const [writer, reader] = [0, 1].map(() => new VectorCache(join(cache, "vectors/a.sqlite")));
  const [pixels, here, there] = ["p", "a", "b"].map((text) => Buffer.from(text));
  writer.keep(pixels, here, pack(Float32Array.of(-30, 0.5)));
  expect(reader.byStamp(there)).toBeUndefined();
  reader.keep(pixels, there, reader.byPixels(pixels));
  expect([...unpack(writer.byStamp(there))]).toEqual([expect.closeTo(-30), expect.closeTo(0.5)]);
});
