import type { TestProject } from "vitest/node";
import { findDevelopmentInstance } from "./development-instance.ts";
import { installChromium } from "./install.ts";
import { type Instance, startLabelStudio } from "./label-studio.ts";

declare module "vitest" {
  interface ProvidedContext {
    labelStudio: Instance;
  }
}

export default async function setUp(project: TestProject) {
  installChromium();
  const running = await findDevelopmentInstance();
  if (running) return project.provide("labelStudio", running);
  const { url, dataFolder, stop } = await startLabelStudio();
  project.provide("labelStudio", { url, dataFolder });
  return stop;
}
