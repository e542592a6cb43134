// Builds the plugin, the page that embeds the editor, and the demo's pictures into dist/.
import { copyFile, readFile, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "vite";
import { packDemoPictures } from "../connector/demo/pack-pictures.mjs";

const here = dirname(fileURLToPath(import.meta.url));
const dist = join(here, "../dist");

function packageFolder(name) {
  return dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));
}

/** Not minified: whoever pastes the plugin into Label Studio should be able to read it first. */
function bundle(entry, outDir, name) {
  const lib = { entry, name, formats: ["iife"], fileName: () => `${name}.js`, cssFileName: name };
  return build({
    root: here,
    configFile: false,
    logLevel: "warn",
    build: { lib, outDir, emptyOutDir: false, minify: false, target: "es2022" },
  });
}

async function buildPage(folder, plugin) {
  const editor = packageFolder("@heartexlabs/label-studio");
  await bundle("page/main.ts", folder, "page");
  await copyFile(join(here, "page/index.html"), join(folder, "index.html"));
  await writeFile(
    join(folder, "plugin.js"),
    `async function runCoveragePlugin(LSI) {\n${plugin}}\n`,
  );
  for (const type of ["js", "css"]) {
    const built = await readFile(join(editor, `build/static/${type}/main.${type}`), "utf8");
    const withoutMap = built.replace(/\n\/[/*]# sourceMappingURL=.*\s*$/, "\n");
    await writeFile(join(folder, `editor.${type}`), withoutMap);
  }
  await copyFile(join(editor, "LICENSE"), join(folder, "editor.LICENSE.txt"));
  const notices = "main.js.LICENSE.txt";
  await copyFile(join(editor, "build/static/js", notices), join(folder, notices));
}

await bundle("plugin/main.ts", join(dist, "plugin"), "plugin");
await buildPage(join(dist, "labeling"), await readFile(join(dist, "plugin/plugin.js"), "utf8"));
await packDemoPictures(packageFolder("@twemoji/svg"), join(dist, "demo"));
