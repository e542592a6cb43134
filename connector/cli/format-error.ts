import { UserError } from "../errors.ts";
import { asTyped } from "./as-typed.ts";

/** 2 and 3 are kept for the verdicts "uncovered" and "undecided". */
export const EXIT_ERROR = 1;

export function formatError(error: unknown): string {
  if (error instanceof UserError) {
    return printable(`Error: ${error.message}\nFix: ${asTyped(error.remedy)}\n`);
  }
  // Only the stack: an HTTP client's error carries the request's token among its properties.
  const details = error instanceof Error ? (error.stack ?? error.message) : String(error);
  return printable(`Unexpected error. Please report it with these details:\n${details}\n`);
}

/** Messages quote users' files, whose control characters must not reach the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\ufffd");
}

export function printWarning(message: string): void {
  process.stderr.write(printable(`Warning: ${message}\n`));
}
