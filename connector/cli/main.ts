#!/usr/bin/env node
import { UserError } from "../errors.ts";
import { EXIT_ERROR, formatError } from "./format-error.ts";
import { buildProgram } from "./program.ts";

/** Exits outright, since a failed command may have left a server or a timer running. */
function fail(error: unknown): void {
  process.exitCode = EXIT_ERROR;
  process.stderr.write(formatError(error), () => process.exit(EXIT_ERROR));
}

// A reader such as `head` may leave early. The command goes on, so its exit code stays true.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    const remedy = "Free some space where it goes, or send it elsewhere. No stored answer is lost.";
    fail(
      new UserError("output-unwritable", `The output cannot be written: ${error.message}.`, remedy),
    );
  });
}
process.on("uncaughtException", fail);

try {
  const program = await buildProgram(process.argv.slice(2));
  await program.parseAsync();
} catch (error) {
  fail(error);
}
