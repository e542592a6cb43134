import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";
import type { Environment } from "./label-studio-process.ts";

/** Starts a program with only PATH and these variables. It is killed when the test ends. */
export function startProcess(
  executable: string,
  args: string[],
  { env = {}, cwd }: { env?: Environment; cwd?: string } = {},
) {
  const child = spawn(executable, args, { cwd, env: { PATH: process.env.PATH, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  let running = true;
  const exited = once(child, "close").then(([code]) => {
    running = false;
    return { ...output, code };
  });
  const kill = (signal: NodeJS.Signals) => {
    child.kill(signal);
    return exited;
  };
  onTestFinished(async () => void (await kill("SIGKILL")));

  /** Waits for something to appear on standard error. */
  async function says(pattern: RegExp) {
    for (const deadline = Date.now() + 120_000; ; await sleep(50)) {
      const match = pattern.exec(output.stderr);
      if (match) return match;
      if (!running || Date.now() > deadline) throw new Error(`No ${pattern} in:\n${output.stderr}`);
    }
  }

  return { output, exited, kill, says, isRunning: () => running };
}
