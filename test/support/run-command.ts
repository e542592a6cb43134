import { Command } from "commander";
import { vi } from "vitest";

/** Runs one of the given commands in this process, and gives what it printed and its exit code. */
export function commandRunner(...adders: ((program: Command) => void)[]) {
  return async (...args: string[]) => {
    const program = new Command().exitOverride();
    for (const add of adders) add(program);
    const output = { stdout: "", stderr: "" };
    const spies = ["stdout", "stderr"].map((name) =>
      vi.spyOn(process[name], "write").mockImplementation((text) => {
        output[name] += text;
      }),
    );
    try {
      await program.parseAsync(args, { from: "user" });
      return { ...output, code: process.exitCode ?? 0 };
    } finally {
      for (const spy of spies) spy.mockRestore();
      process.exitCode = undefined;
    }
  };
}
