import {
  classifier,
  mean,
  minorities,
  oneGroup,
  runs,
  shareWrong,
} from "../support/populations.ts";
import { withinFivePercent } from "./support/error-rates.ts";
import { atMost, effort, number, section, table } from "./support/tables.ts";

const confidence = 0.95;

function cost([members, limit]) {
  const subject = oneGroup(100_000, members);
  const early = runs(100, subject, { confidence });
  return [
    members,
    ...["paper", "pick"].map((strategy) => effort(runs(3, subject, { strategy }))),
    effort(early),
    limit ? atMost(mean(early), limit) : "",
  ];
}

function errors(name, count, subject, options = {}) {
  const results = runs(count, subject, { confidence, ...options });
  return [name, number(count), withinFivePercent(shareWrong(results, subject), count)];
}

export default async function () {
  const small = oneGroup(5000, 50);
  return section(
    "Stopping early",
    "N = 100,000. Means over 100 seeds with `confidence: 0.95`, and 3 without.",
    table(
      ["Members", "`paper`", "`pick`", "`pick`, 95% confidence", "Target"],
      [[0, 200], [10, 320], [25], [40]].map(cost),
    ),
    "The hardest case for the guarantee is a group with exactly τ members. The share of runs that call any such group uncovered must be at most 5%, within sampling error:",
    table(
      ["Case", "Runs", "Wrong"],
      [
        errors("N = 100,000", 2000, oneGroup(100_000, 50)),
        errors("N = 5,000, eight labelers answering out of order", 2000, small, { labelers: 8 }),
        errors("N = 5,000, a classifier that finds half", 2000, small, {
          predictions: classifier(small, 25, 75),
        }),
        errors("N = 5,000, five such groups at once", 2000, minorities(5000, Array(5).fill(50))),
        errors("N = 500, `baseline`", 2000, oneGroup(500, 50), { strategy: "baseline" }),
      ],
    ),
  );
}
