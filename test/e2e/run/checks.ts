import { expect } from "vitest";
import type { Connector } from "../support/connector.ts";
import type { LabelStudio } from "../support/label-studio.ts";
import { tasksOf } from "../support/scripted-labeler.ts";

/** The truth about a `toyAudit` with its defaults. */
export const FOUR_RED = [
  { pattern: { colour: "red" }, verdict: "uncovered", atLeast: 4, atMost: 4 },
];

/** The right verdict, and a tidy project. */
export async function expectCleanEnd(labelStudio: LabelStudio, connector: Connector) {
  const result = await connector.result();
  expect(result).toMatchObject({ status: "finished", groups: FOUR_RED });
  await expectTidyProject(labelStudio, await connector.projectId(), result);
  return result;
}

/** Every answer in Label Studio is counted, and no task is doubled or left open. */
export async function expectTidyProject(labelStudio: LabelStudio, project: number, result) {
  const tasks = await tasksOf(labelStudio, project);
  const answers = tasks.flatMap((task) => task.annotations.filter((each) => !each.was_cancelled));
  expect(result.tasks).toBe(answers.length);
  expect(new Set(tasks.map((task) => task.data.coverage_key)).size).toBe(tasks.length);
  expect(tasks.filter((task) => !task.is_labeled)).toEqual([]);
}
