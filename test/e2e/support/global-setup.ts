import type { TestProject } from "vitest/node";
import { installChromium } from "./install.ts";
import { startLabelStudio } from "./label-studio.ts";

declare module "vitest" {
  interface ProvidedContext {
    labelStudioUrl: string;
  }
}

export default async function setUp(project: TestProject) {
  installChromium();
  const labelStudio = await startLabelStudio();
  project.provide("labelStudioUrl", labelStudio.url);
  return labelStudio.stop;
}
