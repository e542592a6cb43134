import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";

const NEWEST = "1.23.2";
export const LABEL_STUDIO_VERSION = process.env.COVERAGE_TEST_RELEASE || NEWEST;
export const IS_NEWEST = LABEL_STUDIO_VERSION === NEWEST;
/** They came with 1.17, which also turned legacy tokens off by default. */
export const HAS_PERSONAL_ACCESS_TOKENS = Number(LABEL_STUDIO_VERSION.split(".")[1]) >= 17;

export const cacheFolder = join(
  process.env.XDG_CACHE_HOME || join(homedir(), ".cache"),
  "label-studio-coverage",
);
const venv = join(cacheFolder, IS_NEWEST ? "venv" : `venv-${LABEL_STUDIO_VERSION}`);
const python = join(venv, "bin", "python");
export const labelStudioCommand = join(venv, "bin", "label-studio");

/** Written last, so that an interrupted install is done again. */
const marker = join(venv, "installed-version");

export function installLabelStudio() {
  if (existsSync(marker) && readFileSync(marker, "utf8") === LABEL_STUDIO_VERSION) return;
  if (!hasWorkingInstall()) {
    console.error(`Installing Label Studio ${LABEL_STUDIO_VERSION} in ${venv} (first run only)…`);
    createVenv();
    // Compiling every module of every dependency takes longer than the rest of the install.
    const options = ["--quiet", "--no-compile", "--disable-pip-version-check"];
    run(python, ["-m", "pip", "install", ...options, `label-studio==${LABEL_STUDIO_VERSION}`]);
  }
  turnOffVersionCheck();
  writeFileSync(marker, LABEL_STUDIO_VERSION);
}

/** Older releases ask PyPI for the newest one, whatever LATEST_VERSION_CHECK says. */
function turnOffVersionCheck() {
  const settings = join(labelStudioPackage(), "core", "settings", "base.py");
  const text = readFileSync(settings, "utf8");
  writeFileSync(settings, text.replace(/^(LATEST_VERSION_CHECK = )True$/m, "$1False"));
}

export function labelStudioPackage() {
  const script = "import sysconfig; print(sysconfig.get_path('purelib'))";
  return join(execFileSync(python, ["-c", script], { encoding: "utf8" }).trim(), "label_studio");
}

function hasWorkingInstall() {
  const check = `from importlib.metadata import version; assert version("label-studio") == "${LABEL_STUDIO_VERSION}"`;
  // pip installs the requested package after its dependencies, and its command last of all.
  return existsSync(labelStudioCommand) && succeeds(python, ["-c", check]);
}

function createVenv() {
  if (!succeeds("python3", ["-c", "import ensurepip"])) {
    installWithApt("python3-venv", "Install Python 3.10 or later, with its venv module.");
  }
  rmSync(venv, { recursive: true, force: true });
  mkdirSync(cacheFolder, { recursive: true });
  run("python3", ["-m", "venv", venv]);
}

/** The path of Chromium, which is installed first if need be. */
export function installChromium() {
  const remedy = "Install Chromium or Chrome, or set CHROMIUM_PATH to its executable.";
  if (!findChromium()) installWithApt("chromium", remedy);
  const path = findChromium();
  if (!path) throw new Error(`Chromium is not on PATH. ${remedy}`);
  return path;
}

function findChromium() {
  if (process.env.CHROMIUM_PATH) return process.env.CHROMIUM_PATH;
  const folders = (process.env.PATH ?? "").split(delimiter);
  return ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
}

export function installWithApt(name: string, remedy: string) {
  if (process.getuid?.() !== 0 || !succeeds("apt-get", ["--version"])) {
    throw new Error(
      `The end-to-end tests need ${name}. ${remedy} On Debian: sudo apt-get install ${name}`,
    );
  }
  console.error(`Installing ${name} (first run only)…`);
  run("apt-get", ["update", "-qq"]);
  run("apt-get", ["install", "-qq", "--yes", "--no-install-recommends", name]);
}

function succeeds(command: string, args: string[]) {
  return spawnSync(command, args, { stdio: "ignore" }).status === 0;
}

function run(command: string, args: string[]) {
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  execFileSync(command, args, { stdio: ["ignore", 2, 2], env });
}
