import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { expect, it } from "vitest";
import { checkAudit } from "../../connector/doctor/audit-checks.ts";
import { Checkup } from "../../connector/doctor/checkup.ts";
import { boxAudit, scene } from "../support/box-audit.ts";
import { testHost } from "../support/test-host.ts";

it("counts each box of a file, but not those of its copy or of a corrupt file", async () => {
  const [a, b] = [await scene(1), await scene(2)];
  const toy = boxAudit({ a, b, copy: a, bad: Buffer.from("no picture") });
  const host = await testHost();
  const audit = await host.start(toy);
  expect((await audit.finish()).result.groups).toMatchObject([{ atLeast: 6, atMost: 6 }]);
  const kinds = audit.handle.view.imageProblems().map(({ kind }) => kind);
  expect(kinds.sort()).toEqual([...Array(3).fill("copy"), ...Array(3).fill("corrupt")]);

  writeFileSync(join(toy.folder, "data/images/b.jpg"), await scene(3));
  const again = await host.restart();
  await (await again.start(toy)).finish();
  expect(again.notices.map(({ message }) => message)).toContain(
    '1 image (with 3 boxes) changed after being shown, and will be judged afresh: "images/b.jpg".',
  );
});

it("gives a box's picture in the view that the API is asked for", async () => {
  const toy = boxAudit({ a: await scene(1) });
  const host = await testHost();
  const audit = await host.start(toy);
  await audit.finish();
  const shapeOf = async (view: string) => {
    const query = new URLSearchParams({ image: [...toy.truth.keys()][0], size: "400", view });
    const reply = await fetch(`${host.ownUrl}/api/v1/audits/${audit.handle.id}/picture?${query}`);
    const { width, height } = await sharp(await reply.arrayBuffer()).metadata();
    return [width, height];
  };
  expect(await shapeOf("bare")).toEqual([40, 100]);
  expect(await shapeOf("crop")).toEqual([expect.toSatisfy((width) => width < 300), 400]);
  expect(await shapeOf("scene")).toEqual([400, expect.toSatisfy((height) => height <= 280)]);
});

it("has doctor write a page of boxes, with a turned file though the sample has none", async () => {
  const plain = await Promise.all([1, 2, 3, 4, 5].map(async (n) => [`<${n}>`, await scene(n)]));
  const turned = await sharp(await scene(6))
    .withMetadata({ orientation: 6 })
    .toBuffer();
  const toy = boxAudit({ ...Object.fromEntries(plain), turned }, { threshold: 3 });
  const cropsFindings = async (cropsFile: string) => {
    const checkup = new Checkup();
    await checkAudit(checkup, toy.file, { sampleSize: 1, cropsFile }, {});
    return checkup.findings.filter(({ check }) => check === "crops");
  };
  const path = join(toy.folder, "crops.html");
  expect(await cropsFindings(path)).toMatchObject([
    { status: "ok", message: expect.stringContaining(path) },
  ]);
  expect(readFileSync(path, "utf8").match(/(?<=<figcaption>).*(?=<\/figcaption>)/g)).toEqual([
    "images/turned.jpg <b>turned upright by its EXIF tag</b>",
    expect.stringMatching(/^images\/&lt;\d&gt;\.jpg/),
  ]);
  expect(await cropsFindings(join(toy.folder, "none/crops.html"))).toMatchObject([
    { status: "failed", remedy: expect.stringContaining("--crops") },
  ]);
});
