import { randomBytes } from "node:crypto";
import { readdirSync } from "node:fs";
import { expect, it, onTestFinished, vi } from "vitest";
import { Downloads } from "../../connector/audits/images/downloads.ts";
import { scratchFolder } from "../support/scratch.ts";

/** Keeps five files of 100 bytes, and says which have to be fetched again. */
async function fetchedAgain(temporaryFolder) {
  for (const name of ["TMPDIR", "TEMP"]) vi.stubEnv(name, temporaryFolder);
  onTestFinished(() => void vi.unstubAllEnvs());
  const files = new Map([..."abcde"].map((id) => [id, randomBytes(100)]));
  const downloads = new Downloads({ memoryBytes: 150, diskBytes: 250 });
  onTestFinished(() => downloads.close());
  const read = vi.fn(async (id) => files.get(id));
  const dataset = downloads.inFrontOf({ images: [], read });
  await Promise.all([...files].map(([id, file]) => downloads.keep(id, file)));
  for (const [id, file] of files) expect(await dataset.read(id)).toEqual(file);
  return read.mock.calls.flat();
}

it("keeps what fits in memory and on disk, where no file is to be seen", async () => {
  const folder = scratchFolder();
  expect(await fetchedAgain(folder)).toEqual(["d", "e"]);
  expect(readdirSync(folder)).toEqual([]);
});

it("does without a disk", async () => {
  expect(await fetchedAgain(`${scratchFolder()}/missing`)).toEqual(["b", "c", "d", "e"]);
});
