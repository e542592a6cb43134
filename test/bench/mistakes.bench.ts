import { hashToUnit } from "../../connector/engine/random.ts";
import { NO_QUALITY, STANDARD_QUALITY } from "../../connector/quality/settings.ts";
import { mean, minorities, oneGroup, run, runs, shareWrong } from "../support/populations.ts";
import { exactRuns } from "./support/checked-runs.ts";
import { withinFivePercent } from "./support/error-rates.ts";
import { atMost, effort, percent, section, table, tasks } from "./support/tables.ts";

const RUNS = Number(process.env.COVERAGE_BENCH_RUNS ?? 200);
const TEAM = { labelers: 3, falseAlarm: 0.02 };
const OURS = { ...TEAM, confidence: 0.95, quality: STANDARD_QUALITY };
const PAPER = { ...TEAM, strategy: "paper", quality: { ...NO_QUALITY, votes: 3 } };

function cell(miss, members) {
  const subject = oneGroup(10_000, members);
  const [ours, paper] = [OURS, PAPER].map((options) => runs(RUNS, subject, { ...options, miss }));
  return [
    miss,
    members,
    withinFivePercent(shareWrong(ours, subject), RUNS),
    effort(ours) + (miss === 0.3 && members === 55 ? ` (${atMost(mean(ours), 600)})` : ""),
    percent(shareWrong(paper, subject)),
    effort(paper),
  ];
}

function priceOfChecks([name, subject]) {
  const [none, standard] = [NO_QUALITY, STANDARD_QUALITY].map((quality) =>
    exactRuns(50, subject, { quality, labelers: 3 }),
  );
  const limit = Math.max(1.1 * mean(none), mean(none) + 5);
  return [name, effort(none), effort(standard), atMost(mean(standard), limit)];
}

/** The same share of looks fail in every row; only how they fall on the images differs. */
function correlated([name, hardShare, hardMiss]) {
  const easyMiss = (0.3 - hardShare * hardMiss) / (1 - hardShare);
  const cells = [50, 55, 60, 75].map((members) => {
    const subject = oneGroup(10_000, members);
    const results = Array.from({ length: RUNS }, (_, seed) => {
      const miss = (image) => (hashToUnit(`hard/${image}`, seed) < hardShare ? hardMiss : easyMiss);
      return run(subject, { ...OURS, seed, miss });
    });
    return `${percent(shareWrong(results, subject))} (${tasks(results)})`;
  });
  return [name, ...cells];
}

export default async function () {
  return section(
    "Labelers who make mistakes",
    `N = 10,000, three labelers, false alarms in 2% of tasks, ${RUNS} runs a cell. Ours is \`pick\` with \`confidence: 0.95\` and \`quality: standard\`; its target is at most 5% wrong, within sampling error. An audit left undecided counts as wrong. Beside it is \`paper\` with a majority of three.`,
    table(
      ["Miss", "Members", "Ours: wrong", "Ours: effort", "`paper`: wrong", "`paper`: effort"],
      [0.0136, 0.1, 0.3].flatMap((miss) => [40, 45, 50, 55, 60].map((count) => cell(miss, count))),
    ),
    "### What the checks cost",
    "Three labelers who make no mistakes, no `confidence`, 50 seeds. The target is 10% or 5 tasks above `quality: none`.",
    table(
      ["Members", "`quality: none`", "`quality: standard`", "Target"],
      [
        ["215 in 1,522", oneGroup(1522, 215)],
        ["20 in 3,000", oneGroup(3000, 20)],
        ...[0, 45, 55, 200].map((members) => [`${members} in 10,000`, oneGroup(10_000, members)]),
        ["26, 28, 30 in 10,000", minorities(10_000, [26, 28, 30])],
      ].map(priceOfChecks),
    ),
    "### Where the guarantee ends: misses that are correlated",
    "The guarantee assumes that each look at a member fails independently, as often as it does for planted members. Here some images are hard for everyone. Planted members are those already found, so they are the easy ones, and the measured miss rate is too low. In every row 30% of first looks fail. Wrong verdicts, with tasks in brackets:",
    table(
      ["Hard images", "50 members", "55", "60", "75"],
      [
        ["none", 0, 0],
        ["30%, missed 50% of the time", 0.3, 0.5],
        ["20%, missed 80% of the time", 0.2, 0.8],
        ["10%, never recognised", 0.1, 1],
      ].map(correlated),
    ),
  );
}
