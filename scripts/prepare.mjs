// npm runs this for `npm ci`, `npm pack` and an install from a git URL.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

const root = new URL("..", import.meta.url);

// Under --global, npm does not give a git checkout the packages that its build needs.
if (!existsSync(new URL("node_modules/typescript", root))) {
  console.error(`Error: the tools that build label-studio-coverage are not installed.
Fix: in a clone, run "npm ci --include=dev". To install globally from a git URL, pack it first:
  npm install --global "./$(npm pack --silent <git URL>)"`);
  process.exit(1);
}

// Standard output is left to npm, which prints the tarball's name there.
const { status } = spawnSync("npm run build", { cwd: root, shell: true, stdio: ["ignore", 2, 2] });
process.exit(status ?? 1);
