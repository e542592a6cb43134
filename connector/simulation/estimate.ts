import { setImmediate as nextTurn } from "node:timers/promises";
import { checkSettings } from "../engine/check-settings.ts";
import { range, sumOf } from "../engine/collections.ts";
import { createRandom } from "../engine/random.ts";
import {
  type EngineSettings,
  STRATEGIES_WITH_CONFIDENCE,
  STRATEGY_NAMES,
  type StrategyName,
} from "../engine/settings.ts";
import { Inquiry } from "../quality/inquiry.ts";
import type { QualitySettings } from "../quality/settings.ts";
import { type Cost, costOf, costOfLabelingEverything, type Rates, type Work } from "./cost.ts";
import { populate, type Scenario, scenariosFor } from "./scenarios.ts";
import { honestTeam, work } from "./simulate.ts";

export interface EstimatePlan
  extends Omit<EngineSettings, "images" | "predictions" | "examples" | "known"> {
  readonly imageCount: number;
  readonly quality: QualitySettings;
  /** Leave out the other strategies, which is much quicker. */
  readonly onlyChosen?: boolean;
}

export interface EstimatedOption {
  readonly strategy: StrategyName;
  readonly confidence: number | null;
  /** This is the plan's own strategy and confidence. */
  readonly chosen: boolean;
  readonly likely: Cost;
  readonly worst: Cost;
}

export interface Estimate {
  readonly images: number;
  readonly options: readonly EstimatedOption[];
  readonly labelingEverything: Cost;
}

const USUAL_CONFIDENCE = 0.95;
/** A dataset of more grids than this is simulated at two smaller sizes, and extrapolated. */
const MOST_GRIDS = 400;
/** Where an audit stops early is a matter of luck, so a small one is simulated several times. */
const MOST_SEEDS = 5;
const TASKS_FOR_SEEDS = 600;
const TASKS_PER_TURN = 25;

/** What each strategy would cost, found by simulating careful labelers on made-up datasets. */
export async function estimateEffort(
  plan: EstimatePlan,
  rates?: Rates,
  signal?: AbortSignal,
): Promise<Estimate> {
  const { imageCount, attributes } = plan;
  checkSettings({ ...plan, images: [] });
  const { likely, hard } = scenariosFor({ ...plan, images: [] });
  const options: EstimatedOption[] = [];
  for (const strategy of STRATEGY_NAMES) {
    const canStopEarly = STRATEGIES_WITH_CONFIDENCE.includes(strategy);
    const early = canStopEarly ? [plan.confidence ?? USUAL_CONFIDENCE] : [];
    for (const confidence of [undefined, ...early]) {
      const chosen = strategy === plan.strategy && confidence === plan.confidence;
      if (plan.onlyChosen && !chosen) continue;
      const variant = { ...plan, strategy, confidence };
      const usual = await workFor(variant, likely, signal);
      const all = [...usual];
      for (const scenario of hard) all.push(...(await workFor(variant, scenario, signal)));
      options.push({
        strategy,
        confidence: confidence ?? null,
        chosen,
        likely: costOf(
          byField((field) => sumOf(usual, (one) => one[field]) / usual.length),
          rates,
        ),
        worst: costOf(
          byField((field) => Math.max(...all.map((one) => one[field]))),
          rates,
        ),
      });
    }
  }
  const labelingEverything = costOfLabelingEverything(imageCount, attributes, rates);
  return { images: imageCount, options, labelingEverything };
}

function byField(measure: (field: keyof Work) => number): Work {
  const whole = (field: keyof Work): number => Math.round(measure(field));
  return { tasks: whole("tasks"), imagesShown: whole("imagesShown"), clicks: whole("clicks") };
}

/** One entry for each seed tried. */
async function workFor(
  plan: EstimatePlan,
  scenario: Scenario,
  signal?: AbortSignal,
): Promise<Work[]> {
  const { imageCount, strategy, gridSize, threshold } = plan;
  const roomForAll = 2 * threshold * (scenario.gaps.length + scenario.rest.length);
  const size = Math.max(2 * roomForAll, MOST_GRIDS * (strategy === "baseline" ? 1 : gridSize));
  const results: Work[] = [];
  let tasksSimulated = 0;
  for (const seed of range(MOST_SEEDS)) {
    if (tasksSimulated > TASKS_FOR_SEEDS) break;
    const at = (images: number): Promise<Work> => play({ ...plan, seed }, scenario, images, signal);
    const large = await at(Math.min(size, imageCount));
    const small = imageCount > size ? await at(size / 2) : large;
    const halvesBeyond = (imageCount - size) / (size / 2);
    results.push(
      byField((field) => large[field] + Math.max(0, large[field] - small[field]) * halvesBeyond),
    );
    tasksSimulated += large.tasks;
  }
  return results;
}

async function play(
  plan: EstimatePlan,
  scenario: Scenario,
  size: number,
  signal?: AbortSignal,
): Promise<Work> {
  const labels = populate(scenario, size);
  const settings = { ...plan, images: [...labels.keys()] };
  const inquiry = new Inquiry(settings, { ...plan.quality, qualification: null });
  const labelers = Math.ceil(plan.quality.votes / 2);
  const team = honestTeam(settings, (image) => labels.get(image) ?? {}, { labelers });
  const random = createRandom(plan.seed, "turns");
  // In short turns, so that a server goes on answering meanwhile.
  while (work(inquiry, team, random, inquiry.tasks + TASKS_PER_TURN)) {
    await nextTurn(undefined, { signal });
  }
  return inquiry.result();
}
