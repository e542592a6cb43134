import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";

/** As in a user's shell: without what `npm run` adds about this checkout. */
const USER_ENVIRONMENT = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) =>
        !/^(NODE_ENV|npm_(package_|lifecycle_|command|config_(local_)?prefix))/.test(name),
    ),
  ),
  PATH: process.env.PATH?.split(":")
    .filter((folder) => !folder.endsWith("node_modules/.bin"))
    .join(":"),
};

export async function run(cwd: string, [command, ...args]: string[], env = {}) {
  const options = { cwd, env: { ...USER_ENVIRONMENT, ...env }, maxBuffer: 1e8 };
  return (await promisify(execFile)(command, args, options)).stdout;
}

/** A repository of the working tree as it is now, with nothing built or installed. */
export async function commitWorkingTree(repository: string) {
  const listing = await run(".", [
    "git",
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
  ]);
  for (const file of listing.split("\0").filter(existsSync)) cpSync(file, join(repository, file));
  const git = (...args: string[]) =>
    run(repository, ["git", "-c", "user.name=test", "-c", "user.email=test@example.com", ...args]);
  await git("init", "--quiet");
  await git("add", "--all");
  await git("commit", "--quiet", "--no-gpg-sign", "--no-verify", "--message", "Sources");
}

/**
 * better-sqlite3's install script downloads its binary, or else compiles it, which takes minutes.
 * These variables offer it the checkout's binary in place of the download. It takes that only for
 * the same version, platform and Node.
 */
export async function offerSqliteBinary(folder: string) {
  const source = "node_modules/better-sqlite3";
  const { version } = JSON.parse(readFileSync(join(source, "package.json"), "utf8"));
  const { versions, platform, arch } = process;
  const archive = `better-sqlite3-v${version}-node-v${versions.modules}-${platform}-${arch}.tar.gz`;
  mkdirSync(folder, { recursive: true });
  await run(source, ["tar", "-czf", join(folder, archive), "build/Release/better_sqlite3.node"]);
  return { npm_config_better_sqlite3_local_prebuilds: folder };
}
