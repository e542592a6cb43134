import { readFile, stat } from "node:fs/promises";
import { UserError } from "../errors.ts";
import { type AccessPolicy, checkPath } from "./access.ts";
import { fileError } from "./file-error.ts";
import { imageTooLarge, MAX_IMAGE_BYTES } from "./limits.ts";

/** What Git LFS and git-annex leave in place of a file that is not fetched yet. */
const POINTER = /^(version https:\/\/git-lfs|\/annex\/objects\/|(\.\.\/)*\.git\/annex\/objects\/)/;

export async function readLocalImage(path: string, access?: AccessPolicy): Promise<Buffer> {
  const real = checkPath(path, access);
  const explain = (error: unknown): never => {
    throw fileError(error, "image", path);
  };
  const stats = await stat(real).catch(explain);
  // Reading a pipe or a device might never end.
  if (!stats.isFile()) {
    throw new UserError("file-unreadable", `The image ${path} is not a file.`, "Name a file.");
  }
  if (stats.size > MAX_IMAGE_BYTES) throw imageTooLarge(path);
  const file = await readFile(real).catch(explain);
  refusePointer(file, `The image ${path}`);
  return file;
}

export function refusePointer(file: Buffer, subject: string): void {
  if (!POINTER.test(file.toString("latin1", 0, 256))) return;
  throw new UserError(
    "file-not-fetched",
    `${subject} is only a pointer to a file that Git has not fetched.`,
    'Run "git lfs pull" or "git annex get" in its repository.',
  );
}

export async function stampOfFile(path: string, access?: AccessPolicy): Promise<string> {
  const { size, mtimeMs } = await stat(checkPath(path, access));
  return `${size}:${mtimeMs}`;
}
