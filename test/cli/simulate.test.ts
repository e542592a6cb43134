import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { addEstimateCommand } from "../../connector/cli/estimate.ts";
import { addSimulateCommand } from "../../connector/cli/simulate.ts";
import { commandRunner } from "../support/run-command.ts";
import { refusalOf, scratchFolder } from "../support/scratch.ts";

const command = commandRunner(addSimulateCommand, addEstimateCommand);
const ages = (i) => (i < 4 ? "senior" : i < 290 ? "adult" : "");
const TRUTH = ["image,age", ...Array.from({ length: 300 }, (_, i) => `${i}.jpg,${ages(i)}`)];

function files(...lines) {
  const audit = ["attributes: { age: [adult, senior] }", "threshold: 10", ...lines].join("\n");
  const folder = scratchFolder({ "audit.yaml": audit, "labels.csv": TRUTH.join("\n") });
  return { audit: join(folder, "audit.yaml"), truth: join(folder, "labels.csv") };
}

const simulate = ({ audit, truth }, ...flags) =>
  command("simulate", audit, "--truth", truth, ...flags);
const runsOf = async (...args) => JSON.parse((await simulate(...args, "--json")).stdout).runs;

describe("simulate", () => {
  it("prints the runs as JSON, with every pattern", async () => {
    expect(await runsOf(files("quality: none"))).toMatchObject([
      {
        groups: [
          { pattern: {}, verdict: "covered", atLeast: 300, atMost: 300 },
          { pattern: { age: "adult" }, verdict: "covered" },
          { pattern: { age: "senior" }, verdict: "uncovered", atLeast: 4, atMost: 4 },
        ],
        mups: [{ age: "senior" }],
      },
    ]);
  });

  it("gives run i the seed plus i", async () => {
    const flags = ["--miss", "0.2", "--false-alarm", "10%", "--labelers", "2"];
    const [first, second] = await runsOf(files("seed: 5"), "--runs", "2", ...flags);
    expect(await runsOf(files("seed: 6"), ...flags)).toEqual([second]);
    expect(first).not.toEqual(second);
  });

  it("pauses at the budget, with the bounds so far", async () => {
    const [run] = await runsOf(files("budget: 2", "groups: [{ age: senior }]"));
    expect(run).toMatchObject({ tasks: 2, finished: false, groups: [{ verdict: "undecided" }] });
  });

  it("tells a reader how often the verdict was wrong", async () => {
    const { stdout } = await simulate(files("quality: none"), "--runs", "3", "--miss", "1");
    expect(stdout).toContain("Runs with a wrong verdict: 3 of 3.");
    expect((await simulate(files())).stdout).toContain("Runs with a wrong verdict: 0 of 1.");
  });

  it("refuses what cannot work", async () => {
    expect(await refusalOf(simulate(files("quality: { votes: 3 }")))).toContain("--labelers");
    expect(await refusalOf(simulate(files("treshold: 3")))).toContain('Did you mean "threshold"');
    await expect(simulate(files(), "--miss", "30")).rejects.toThrow(/from 0 to 1/);
  });
});

describe("estimate", () => {
  it("lists each strategy, with and without confidence where it is offered", async () => {
    const flags = ["--images", "200", "--price-per-task", "0,10", "--json"];
    const estimate = JSON.parse((await command("estimate", files().audit, ...flags)).stdout);
    expect(estimate.options.map((o) => `${o.strategy} ${o.confidence} ${o.chosen}`)).toEqual([
      "pick null true",
      "pick 0.95 false",
      "yes-no null false",
      "paper null false",
      "baseline null false",
      "baseline 0.95 false",
    ]);
    expect(estimate.labelingEverything).toMatchObject({ tasks: 200, price: 20 });
  });

  it("needs a dataset or a count", async () => {
    expect(await refusalOf(command("estimate", files().audit))).toContain("--images");
  });
});
