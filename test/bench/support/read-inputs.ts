import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { packageFile } from "../../../connector/package-files.ts";

const REPORT_PEAK = "process.on('message', () => process.send(process.resourceUsage().maxRSS))";
const GIVE_UP_MS = 120_000;

/** Runs plain Node, without a loader, until `isDone`. Gives its time and its peak memory. */
async function measure(args: string[], isDone: (output: string) => Promise<boolean> | boolean) {
  const start = performance.now();
  const child = spawn(
    process.execPath,
    ["--import", `data:text/javascript,${REPORT_PEAK}`, ...args],
    {
      env: { COVERAGE_PORT: "0" },
      stdio: ["ignore", "pipe", "pipe", "ipc"],
    },
  );
  const exited = once(child, "exit");
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  try {
    while (!(await isDone(output))) {
      if (!child.connected || performance.now() > start + GIVE_UP_MS) throw new Error(output);
      await sleep(20);
    }
    const seconds = (performance.now() - start) / 1000;
    child.send("peak");
    const [kibibytes] = await once(child, "message");
    return { seconds, megabytes: (kibibytes * 1024) / 1e6 };
  } finally {
    child.kill("SIGKILL");
    await exited;
  }
}

/** From the start of `ls-coverage run` until a labeler has a task and its picture. */
export function timeToFirstTask(auditFile: string) {
  return measure([packageFile("dist/connector/cli/main.js"), "run", auditFile], async (output) => {
    const link = /Labelers work at (\S+)\n/.exec(output)?.[1];
    if (!link) return false;
    const { audit, secret } = Object.fromEntries(new URLSearchParams(new URL(link).hash.slice(1)));
    const turn = await fetch(new URL(`api/${audit}/turn`, link), {
      method: "POST",
      headers: { "content-type": "application/json", "x-coverage-link": secret },
      body: JSON.stringify({ labeler: "benchmark" }),
    });
    if (!turn.ok) throw new Error(await turn.text());
    const { task } = await turn.json();
    if (!task) return false;
    const picture = await fetch(new URL(task.data.image, link));
    if (!picture.ok) throw new Error(await picture.text());
    return (await picture.arrayBuffer()).byteLength > 0;
  });
}

export function timeScript(code: string) {
  const args = ["--input-type=module", "--eval", `${code}; console.log("done")`];
  return measure(args, (output) => output.endsWith("done\n"));
}

/** An expression for a script, which imports a built module. */
export function built(module: string) {
  return `(await import("${pathToFileURL(packageFile(`dist/connector/${module}.js`))}"))`;
}
