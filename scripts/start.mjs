// `npm start`: installs and builds if need be, then runs the demo, an audit file or any command.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const SOURCES = ["connector", "label-config", "frontend-plugin"];
const builtMarker = join(root, "dist", ".built");

function isBuilt() {
  if (!existsSync(builtMarker)) return false;
  const builtAt = statSync(builtMarker).mtimeMs;
  return SOURCES.every((folder) =>
    readdirSync(join(root, folder), { recursive: true }).every(
      (file) => statSync(join(root, folder, file)).mtimeMs <= builtAt,
    ),
  );
}

/** Standard output is left to the command, which may print JSON. */
function prepare(command) {
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function commandFor([first, ...rest]) {
  if (first === undefined) return ["demo"];
  if (/^(-h|--help|-V|--version)$/.test(first)) return [];
  if (first.startsWith("-"))
    return [rest.some((arg) => /\.(ya?ml|json)$/i.test(arg)) ? "run" : "demo"];
  return /[./\\]/.test(first) ? ["run"] : [];
}

prepare("node scripts/ensure-installed.mjs");
if (!isBuilt()) {
  console.error("Building…");
  prepare("npm run --silent build");
}

// npm moves to the package's folder; paths are meant from where the user typed them.
process.chdir(process.env.INIT_CWD ?? process.cwd());
process.argv.splice(2, 0, ...commandFor(process.argv.slice(2)));
await import("../dist/connector/cli/main.js");
