import { spawn } from "node:child_process";
import { once } from "node:events";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Database from "better-sqlite3";
import { onTestFinished } from "vitest";
import type { Question } from "../../../connector/engine/questions.ts";
import { DATABASE_FILE } from "../../../connector/store/sqlite.ts";
import type { Environment } from "./label-studio-process.ts";

export type Connector = ReturnType<typeof startConnector>;

type Access = { url: string; legacyToken: string };

/** Runs the built `ls-coverage` as a user would, on any free port unless told. */
export function startCommand(labelStudio: Access, args: string[], env: Environment = {}) {
  const command = ["dist/connector/cli/main.js", ...args];
  const child = spawn(process.execPath, command, {
    env: {
      PATH: process.env.PATH,
      LABEL_STUDIO_URL: labelStudio.url,
      LABEL_STUDIO_API_KEY: labelStudio.legacyToken,
      COVERAGE_PORT: "0",
      ...env,
    },
  });
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => {
    output.stdout += text;
  });
  child.stderr.setEncoding("utf8").on("data", (text) => {
    output.stderr += text;
  });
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

/** Runs `ls-coverage run <auditFile> --json`. */
export function startConnector(
  labelStudio: Access,
  auditFile: string,
  { args = [], env = {} }: { args?: string[]; env?: Environment } = {},
) {
  const command = startCommand(labelStudio, ["run", auditFile, "--json", ...args], env);
  const { says, exited } = command;

  function query(sql: string, ...values: unknown[]) {
    const file = join(dirname(auditFile), ".coverage", DATABASE_FILE);
    const database = new Database(file, { readonly: true });
    try {
      return database.prepare(sql).all(...values) as Record<string, string>[];
    } finally {
      database.close();
    }
  }

  return {
    ...command,
    auditFile,
    query,
    /** The address that the command gives for labelers. */
    labelingUrl: async () => (await says(/Labelers work at (\S+)\n/))[1],
    projectId: async () => Number((await says(/Labelers work at \S+\/projects\/(\d+)\//))[1]),
    /** A task does not name its images, so a script looks them up in the store. */
    questionOf(taskKey: string): Question {
      const join = "questions JOIN tasks ON question_id = questions.id";
      return JSON.parse(query(`SELECT question FROM ${join} WHERE key = ?`, taskKey)[0].question);
    },
    /** The JSON that the command ends with. */
    async result() {
      const { code, stdout, stderr } = await exited;
      if (code !== 0) throw new Error(`The connector exited with ${code}:\n${stderr}`);
      return JSON.parse(stdout);
    },
  };
}
