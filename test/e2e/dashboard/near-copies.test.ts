import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ALTERATIONS } from "../../imaging/alterations.ts";
import { scenery } from "../../imaging/scenery.ts";
import { eventually, testHost } from "../../support/test-host.ts";
import { toyAudit } from "../../support/toy-audit.ts";
import { expectAccessible, windows } from "../embedded/labeling-page.ts";

const openWindow = windows();

it("shows an auditor each cluster, and follows a split and its undoing", async () => {
  const toy = await toyAudit({ images: 10, red: 5, threshold: 3 });
  const [one, other] = [await scenery(1).toBuffer(), await scenery(2).toBuffer()];
  const { Mirrored: mirror, "Black bars of 25%": pad } = ALTERATIONS;
  const files = [one, await mirror(one), await pad(one), other, await pad(other)];
  for (const [index, file] of files.entries()) {
    writeFileSync(join(toy.folder, `images/${index}.png`), file);
  }
  const host = await testHost();
  const { handle, finish } = await host.start(toy);
  await finish();
  const { page, errors } = await openWindow();
  const count = () => handle.view.result().groups[0].atLeast;

  await page.goto(`${host.ownUrl}/#/audits/${handle.id}/images`);
  await eventually(() => page.locator(".cluster img").count()).toBe(5);
  expect(count()).toBe(2);
  await expectAccessible(page);
  await page.getByRole("button", { name: "Split all" }).click();
  await eventually(() => page.getByText("Split off by an auditor").count()).toBe(2);
  expect(count()).toBe(4);
  await page.getByRole("button", { name: "Undo all" }).click();
  await eventually(count).toBe(2);
  expect(errors).toEqual([]);
});
