import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { fileDigest } from "../../connector/audits/images/image-records.ts";
import { withStoredAudit } from "../../connector/audits/stored-audit.ts";
import { circumstancesOf } from "../../connector/report/circumstances.ts";
import { formatVerdict } from "../../connector/report/verdict-text.ts";
import { toyApi } from "../http/api/client.ts";
import { field, spotted } from "../imaging/spots.ts";
import { tiff } from "../imaging/tiff.ts";
import { refusalOf } from "../support/scratch.ts";
import { eventually, testHost } from "../support/test-host.ts";
import { toyAudit } from "../support/toy-audit.ts";
import { startWebServer } from "../support/web-server.ts";

const between = (atLeast, atMost, verdict = "undecided") => [{ verdict, atLeast, atMost }];
const exactly = (count) => between(count, count, "uncovered");
const COVERED = [{ verdict: "covered" }];

/** Twelve images, of which the first `red` are red, against a threshold of five. */
async function toyFiles(settings = {}) {
  const toy = await toyAudit({ images: 12, ...settings });
  const path = (name) => join(toy.folder, "images", name);
  const list = (rows, dataset = {}) => {
    writeFileSync(join(toy.folder, "list.csv"), ["image,colour", ...rows].join("\n"));
    toy.rewrite({ dataset: { manifest: "list.csv", root: "images", ...dataset } });
  };
  return {
    ...toy,
    path,
    list,
    labeled: () => [...toy.truth].map(([id, { colour }]) => `${id},${colour}`),
  };
}

/** The same on a web server, where `instead` may answer. */
async function toyServer(instead, { trusted = false, ...settings } = {}) {
  const toy = await toyFiles(settings);
  const requests: string[] = [];
  const root = await startWebServer((request, response) => {
    const name = request.url.slice(1);
    requests.push(name);
    const send = (file) => response.end(readFileSync(toy.path(file)));
    if (!instead(Number.parseInt(name, 10), response, send)) send(name);
  });
  toy.list(trusted ? toy.labeled() : [...toy.truth.keys()].map((id) => `${id},`), { root });
  return { ...toy, requests };
}

const run = async (toy, host) => {
  const audit = await (host ?? (await testHost())).start(toy);
  return { ...audit, ...(await audit.finish()) };
};
const stored = (toy, host) =>
  withStoredAudit(toy.file, host, async (view) => ({
    groups: view.result().groups,
    text: formatVerdict(view.result(), circumstancesOf(view)).replace(/\s+/g, " "),
  }));

describe("a file that gives nothing to judge", () => {
  it.each([
    ["blank", async () => tiff(Float32Array, () => Number.NaN)],
    ["cut short", async () => (await spotted(1, true, 200).jpeg().toBuffer()).subarray(0, 900)],
  ])("stays in the bound with its copies if it is %s, whatever its label", async (_, make) => {
    const toy = await toyFiles({ red: 6 });
    for (const name of ["0.png", "1.png", "2.png"]) writeFileSync(toy.path(name), await make());
    toy.list(toy.labeled());
    const host = await testHost();
    expect(await refusalOf(run(toy, host))).toMatch(/depends on 3 images.*--finish-without lost/s);
    expect((await stored(toy, host)).groups).toMatchObject(between(3, 6));
  });

  it("counts again once it is replaced, though it was given up", async () => {
    const toy = await toyFiles({ red: 5 });
    const whole = readFileSync(toy.path("0.png"));
    writeFileSync(
      toy.path("0.png"),
      tiff(Float32Array, () => 1),
    );
    const host = await testHost({ finishWithout: "lost" });
    expect((await run(toy, host)).result).toMatchObject({ images: 11, groups: exactly(4) });
    writeFileSync(toy.path("0.png"), whole);
    expect((await run(toy, await host.restart())).result.groups).toMatchObject(COVERED);
  });
});

describe("what an earlier release stored", () => {
  it("about a file that lacks its end is put right", async () => {
    const toy = await toyFiles({ red: 5 });
    writeFileSync(toy.path("0.png"), "no picture");
    const host = await testHost();
    const first = await run(toy, host);
    const file = (await spotted(1, true).jpeg().toBuffer()).subarray(0, -2);
    writeFileSync(toy.path("0.png"), file);
    const corrupt = "The image 0.png cannot be decoded: VipsJpeg: premature end of JPEG image";
    await first.stored.images.addNotes([{ image: "0.png", digest: fileDigest(file), corrupt }]);
    expect((await stored(toy, host)).groups).toMatchObject(between(4, 5));
    expect((await run(toy, await host.restart())).result.groups).toMatchObject(COVERED);
  });

  it("about copies that are a notice picture is put right", async () => {
    const toy = await toyFiles({ red: 2 });
    const root = await startWebServer((request, response) =>
      response.end(readFileSync(toy.path(request.url.slice(1)))),
    );
    const ids = [...toy.truth.keys()].map((name) => `${root}/${name}`);
    for (const [place, id] of ids.entries()) toy.truth.set(id, toy.truth.get(`${place}.png`));
    toy.list(ids.map((id) => `${id},`));
    const host = await testHost();
    const first = await run(toy, host);
    await first.stored.images.addNotes(ids.slice(-5).map((image) => ({ image, digest: "same" })));
    expect((await stored(toy, host)).groups).toMatchObject(between(2, 7));
  });

  it("about tiles that it drew blank is dropped", async () => {
    const toy = await toyFiles({ red: 4 });
    writeFileSync(toy.path("11.png"), tiff(Float32Array, field(1, true)));
    const host = await testHost();
    const first = await run(toy, host);
    expect(first.result.groups).toMatchObject(exactly(4));
    await first.stored.images.addNotes([{ image: "", decoder: 1 }]);
    toy.truth.set("11.png", { colour: "red" });
    const { result } = await run(toy, await host.restart());
    expect(result).toMatchObject({ groups: COVERED, tasks: first.result.tasks + 1 });
  });
});

describe("a notice picture", () => {
  const redirect = (location) => (response) => response.writeHead(302, { location }).end();

  it.each([
    ["behind a redirect that names it", 1, redirect("/photo_unavailable.png")],
    ["behind a redirect from two addresses", 2, redirect("/x.png")],
    ["at five addresses", 5, (_response, send) => send("x.png")],
  ])("%s keeps its images in the bound, the first as well", async (_how, dead, answer) => {
    const toy = await toyServer((n, ...rest) => n < dead && answer(...rest), { red: 5 });
    await spotted(1, false).png().toFile(toy.path("x.png"));
    for (let n = 0; n < dead; n++) toy.truth.set(`${n}.png`, { colour: "blue" });
    const host = await testHost();
    expect(await refusalOf(run(toy, host))).toContain(`depends on ${dead} image`);
    expect((await stored(toy, host)).groups).toMatchObject(between(5 - dead, 5));
  });

  it("is not suspected in a few true copies", async () => {
    const toy = await toyServer((n, _response, send) => n >= 9 && send("9.png"));
    expect((await run(toy)).result).toMatchObject({ images: 10, groups: exactly(4) });
  });
});

describe("exact copies with different trusted labels", () => {
  it.each([
    ["red ones that are also filed as blue", 5, "0.png", "blue", COVERED],
    ["blue ones that are also filed as red", 4, "9.png", "red", exactly(4)],
  ])("are asked about: %s", async (_what, red, original, label, groups) => {
    for (const order of ["push", "unshift"]) {
      const toy = await toyFiles({ red });
      const rows = toy.labeled();
      rows[order](`again.png,${label}`);
      writeFileSync(toy.path("again.png"), readFileSync(toy.path(original)));
      toy.truth.set("again.png", toy.truth.get(original));
      toy.list(rows);
      expect((await run(toy)).result).toMatchObject({ tasks: 1, groups });
    }
  });

  it("are found on a server too", async () => {
    const toy = await toyServer((n, _response, send) => n === 0 && send("9.png"), {
      red: 5,
      trusted: true,
    });
    toy.truth.set("0.png", { colour: "blue" });
    expect((await run(toy)).result).toMatchObject({ tasks: 1, groups: exactly(4) });
  });
});

describe("lost images", () => {
  const dead = (n, response) => n >= 9 && response.writeHead(n % 2 ? 404 : 410).end();

  it("end the audit, until it is told to finish without them, which can be taken back", async () => {
    const toy = await toyServer(dead);
    let host = await testHost();
    expect(await refusalOf(run(toy, host))).toMatch(/depends on 3 images.*HTTP 4/s);

    host = await host.restart({ finishWithout: "lost" });
    expect((await run(toy, host)).result).toMatchObject({ images: 9, groups: exactly(4) });
    expect((await stored(toy, host)).text).toContain("chose to finish without 3 images");

    host = await host.restart({ finishWithout: undefined });
    expect((await run(toy, host)).status).toBe("finished");
    host = await host.restart({ finishWithout: "none" });
    expect(await refusalOf(run(toy, host))).toContain("depends on 3 images");
  });

  it("are given up through the API", async () => {
    const toy = await toyServer(dead);
    const hosts = [/root: (.*)/.exec(readFileSync(toy.file, "utf8"))[1]];
    const { call, create } = await toyApi(toy, { access: { roots: [toy.folder], hosts } });
    const { path, read, finish } = await create();
    await refusalOf(finish());
    const { items } = (await call("GET", `${path}/image-problems`)).body;
    expect(items).toMatchObject(Array(3).fill({ kind: "unreachable", lost: true }));
    await call("POST", `${path}/finish-without`, { images: "lost" });
    await eventually(async () => (await read()).status).toBe("finished");
    expect(await read()).toMatchObject({
      imageProblems: { abandoned: 3, unreachable: 0 },
      result: { groups: exactly(4) },
    });
  });

  it("are not those of a server that is down, which are given up only when that is asked", async () => {
    const toy = await toyServer((n, response) => n === 11 && response.writeHead(503).end());
    const audit = await (await testHost({ finishWithout: "lost" })).start(toy);
    await audit.work(() => toy.requests.filter((name) => name === "11.png").length > 2);
    await audit.work(() => audit.handle.view.result().groups[0].atMost === 5);
    expect(audit.handle.status).toBe("running");
    expect(await refusalOf(audit.handle.finishWithout("lost"))).toContain("is known to be lost");
    await audit.handle.finishWithout("unreachable");
    expect((await audit.finish()).result.groups).toMatchObject(exactly(4));
  });

  it("are never all of them", async () => {
    const toy = await toyServer((_n, response) => response.writeHead(404).end());
    expect(await refusalOf(run(toy, await testHost({ finishWithout: "lost" })))).toContain(
      "Not one image",
    );
  });

  it("include a deleted file, once it has stayed away", async () => {
    const toy = await toyFiles();
    toy.list([...toy.truth.keys()].map((id) => `${id},`));
    rmSync(toy.path("11.png"));
    const audit = await (await testHost()).start(toy);
    await audit.work(() => audit.handle.progress().trouble.length > 0);
    const now = performance.now.bind(performance);
    const clock = vi.spyOn(performance, "now").mockImplementation(() => now() + 60_000);
    const refusal = await refusalOf(audit.finish()).finally(() => clock.mockRestore());
    expect(refusal).toMatch(/depends on 1 image .*"11.png"/);
  });
});

it("fetches each image once, however often it is shown and the audit is loaded", async () => {
  const toy = await toyServer(() => false, { quality: "standard", gridSize: 4 });
  const audit = await (await testHost()).start(toy);
  await audit.work(() => audit.handle.view.result().tasks >= 2, ["a", "b", "c"]);
  await audit.handle.change({ threshold: 6 });
  const { result } = await audit.finish(["a", "b", "c"]);
  expect(result.imagesShown).toBeGreaterThan(12);
  expect(toy.requests.toSorted()).toEqual([...toy.truth.keys()].sort());
});
