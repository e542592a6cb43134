import { inject } from "vitest";
import { connectToLabelStudio } from "./label-studio.ts";

/** The instance that all test files share. Each test keeps to projects of its own. */
export function sharedLabelStudio() {
  return connectToLabelStudio(inject("labelStudio"));
}
