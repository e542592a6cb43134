import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import * as library from "../connector/index.ts";

const page = readFileSync("docs/library.md", "utf8");

it("the library's example prints what it says", () => {
  const [, code, printed] = page.match(/```js\n(.*\/\/ ([^\n]*))\n```/s);
  const script = code.replace('"label-studio-coverage"', '"./connector/index.ts"');
  const args = ["--import", "tsx", "--input-type=module", "--eval", script];
  expect(execFileSync(process.execPath, args, { encoding: "utf8" }).trim()).toBe(printed);
});

it("every export is documented", () => {
  expect(Object.keys(library).filter((name) => !page.includes(`\`${name}`))).toEqual([]);
});
