import { describe, expect, it } from "vitest";
import { describeLimits } from "../../connector/report/limits.ts";
import { describeGuarantee, describeMethod } from "../../connector/report/method.ts";
import { circumstances, group, labeler, result } from "./results.ts";

const measured = (missed, planted) => ({
  misses: { assumed: false, rate: missed / planted, missed, planted },
});
const ASSUMED = { misses: { assumed: true, rate: 0.4, missed: 0, planted: 0 } };
const senior = (extra = {}) => group({ age: "senior" }, 20, 20, extra);
const open = (extra = {}) => group({ age: "child" }, 40, 60, extra);

/** The limits that are particular to the audit, by code. */
function particular(subject, around = circumstances()) {
  const limits = describeLimits(subject, around).filter(({ level }) => level !== "general");
  return Object.fromEntries(limits.map(({ code, text }) => [code, text]));
}

describe("describeLimits", () => {
  it("always says that attributes are as perceived, and nothing particular of a plain audit", () => {
    const plain = result([group({ age: "adult" }, 50, 900)], { labelers: [labeler("ana")] });
    expect(particular(plain)).toEqual({});
    expect(describeLimits(plain, circumstances())[0].text).toContain("as perceived by labelers");
  });

  it("tells a measured miss rate from an assumed one", () => {
    const groups = [
      senior(measured(2, 40)),
      group({ age: "child" }, 9, 9, measured(2, 10)),
      group({ age: "baby" }, 0, 0, ASSUMED),
    ];
    expect(particular(result(groups))).toEqual({
      "measured-miss-rate": expect.stringMatching(/5% to 20% by group.* 2 of 40 planted members/),
      "assumed-miss-rate": expect.stringContaining('40% is assumed, not measured, for "age: baby"'),
    });
  });

  it("says when misses were not allowed for", () => {
    expect(particular(result([senior()], { strategy: "paper" }))).toHaveProperty(
      "unmeasured-misses",
    );
    expect(
      particular(result([senior()]), circumstances({ quality: { checkPicks: false } })),
    ).toHaveProperty("unmeasured-misses");
  });

  it("puts a verdict within reach of misses first, as a warning", () => {
    const subject = result([senior({ ...measured(9, 30), withinReachOfMisses: true })]);
    expect(describeLimits(subject, circumstances({ overrules: 1 }))[0]).toEqual({
      code: "within-reach-of-misses",
      level: "warning",
      text: expect.stringContaining('"age: senior", which may in truth be covered'),
    });
  });

  it("gives the reason why groups are undecided", () => {
    const stuck = result([open(measured(20, 30))], { confidence: 0.95 });
    expect(particular({ ...stuck, finished: false }).unfinished).toContain("not finished");
    expect(particular(stuck)).toHaveProperty("too-many-misses");
    const outage = particular(stuck, circumstances({ imageProblems: { unreachable: 30 } }));
    expect(Object.keys(outage)).toEqual(["unfinished", "unreachable-images"]);
  });

  it("tells of simulated labelers and of those whose answers do not count", () => {
    const labelers = [
      labeler("simulated-1"),
      labeler("bo", { status: "failed-rating" }),
      labeler("cy", { status: "taking-test", tasks: 0 }),
    ];
    expect(particular(result([], { labelers }))).toEqual({
      "simulated-labelers": "Of 60 tasks, 30 were answered by simulated labelers, not by people.",
      "excluded-labelers": "The answers of bo (failed the rating) do not count.",
    });
  });

  it("counts overrules, trusted labels and each kind of image problem", () => {
    const imageProblems = { copy: 3, corrupt: 4, unreachable: 5, changed: 6, removed: 7 };
    const limits = particular(
      result([]),
      circumstances({ overrules: 1, trustedLabels: 2, imageProblems }),
    );
    const counts = Object.entries(limits).map(([code, text]) => `${code} ${text.match(/\d+/)}`);
    expect(counts).toEqual([
      "unreachable-images 5",
      "overrules 1",
      "trusted-labels 2",
      "copies 3",
      "corrupt-images 4",
      "changed-images 6",
      "removed-images 7",
    ]);
  });
});

describe("the method and the guarantee", () => {
  const method = (changes, quality) =>
    describeMethod(result([], changes), circumstances({ quality })).join(" ");
  const promise = (changes) => describeGuarantee(result([], changes), circumstances()).join(" ");

  it("claims only the checks that the strategy makes", () => {
    expect(method({}, {})).toMatch(/second look.*accuracy falls below 30%/);
    expect(method({ strategy: "yes-no" }, {})).toContain("one answer, which was trusted");
    expect(method({ strategy: "yes-no" }, {})).not.toMatch(/second look|accuracy/);
    expect(method({ strategy: "paper" }, { votes: 3 })).toMatch(
      /up to 3 different labelers.*accuracy/,
    );
  });

  it("allows for overlooked images only with a confidence and checked picks", () => {
    expect(promise({})).toContain("if the answers are right");
    expect(promise({ confidence: 0.99 })).toMatch(/at most 1%.*those overlooked/);
    expect(promise({ confidence: 0.99, strategy: "baseline" })).toContain(
      "takes the answers to be right",
    );
  });
});
