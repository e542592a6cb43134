import type { TestProject } from "vitest/node";
import { findDevelopmentInstance } from "./development-instance.ts";
import { type Instance, startLabelStudio } from "./label-studio.ts";

declare module "vitest" {
  interface ProvidedContext {
    labelStudios: Instance[];
  }
}

/** A Label Studio for each worker: on SQLite, one test's writes would lock another out. */
export default async function setUp(project: TestProject) {
  await import("./install-all.ts");
  const running = await findDevelopmentInstance();
  if (running) return project.provide("labelStudios", [running]);
  const length = project.vitest.config.maxWorkers;
  const started = await Promise.all(Array.from({ length }, () => startLabelStudio()));
  project.provide(
    "labelStudios",
    started.map(({ url, dataFolder }) => ({ url, dataFolder })),
  );
  return () => Promise.all(started.map(({ stop }) => stop()));
}
