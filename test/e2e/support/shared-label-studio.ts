import { inject } from "vitest";
import { connectToLabelStudio } from "./label-studio.ts";

/** The instance that this worker's test files share. Each test keeps to projects of its own. */
export function sharedLabelStudio() {
  const instances = inject("labelStudios");
  return connectToLabelStudio(instances[Number(process.env.VITEST_POOL_ID) % instances.length]);
}
