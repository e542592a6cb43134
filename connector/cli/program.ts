import { Command } from "commander";
import { addRunCommand } from "./run.ts";
import { packageVersion } from "./version.ts";

export function buildProgram(): Command {
  const program = new Command("ls-coverage")
    .description("Find out whether an image dataset holds enough images of every group.")
    .version(packageVersion())
    .showHelpAfterError("Add --help to see the usage.");
  addRunCommand(program);
  return program;
}
