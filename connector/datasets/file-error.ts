import { messageOf, UserError } from "../errors.ts";

export function systemCodeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

/** Explains a failure of the file system. `what` is a noun, such as "truth file". */
export function fileError(error: unknown, what: string, path: string): UserError {
  const explain = (code: string, problem: string, remedy: string): UserError =>
    new UserError(code, `The ${what} ${path} ${problem}.`, remedy, { cause: error });
  switch (systemCodeOf(error)) {
    case "ENOENT":
    case "ENOTDIR":
      return explain(
        "file-not-found",
        "does not exist",
        what === "audit file"
          ? "Check the path, or write one with `ls-coverage init <folder of images>`."
          : "Check the path. Paths in an audit file start from the folder of that file.",
      );
    case "EISDIR":
      return explain("file-unreadable", "is a folder", "Give the path of a file.");
    case "EACCES":
    case "EPERM":
      return explain("file-unreadable", "may not be read", "Give this user permission to read it.");
    default:
      return explain(
        "file-unreadable",
        `could not be read (${messageOf(error)})`,
        "Check the path and the disk that it is on, then try again.",
      );
  }
}

/** A mistake within a file, with its place in front. */
export function errorAtLine(
  code: string,
  place: { readonly path: string; readonly line: number },
  problem: string,
  remedy: string,
): UserError {
  return new UserError(code, `${place.path}, line ${place.line}: ${problem}`, remedy);
}
