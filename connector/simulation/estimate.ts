import { checkSettings } from "../engine/check-settings.ts";
import { sumOf } from "../engine/collections.ts";
import {
  STRATEGIES_WITH_CONFIDENCE,
  STRATEGIES_WITH_SUBJECTS,
  STRATEGY_NAMES,
  type StrategyName,
} from "../engine/settings.ts";
import { type Advice, adviceOn, USUAL_CONFIDENCE } from "./advice.ts";
import { calculate, withCloseCalls } from "./calculation.ts";
import {
  type Cost,
  costOf,
  costOfLabelingEverything,
  type EstimatedCost,
  labelingSingly,
  type Rates,
} from "./cost.ts";
import { rehearseToScale } from "./extrapolation.ts";
import { type RankedSearch, rankedSearchFor } from "./ranked-search.ts";
import {
  type Cast,
  castOf,
  type EstimateTeam,
  figuresBy,
  type Plan,
  type Rehearsal,
  type Watch,
} from "./rehearsal.ts";
import { type Scenario, type Scenarios, scenariosFor } from "./scenarios.ts";

export interface EstimatePlan extends Plan {
  /** Who labels where picks are checked. What is left out is as in `USUAL_TEAM`. */
  readonly team?: EstimateTeam;
  /** Leave out the other strategies, which is much quicker. */
  readonly onlyChosen?: boolean;
  /** Leaves out the strategies that cannot. The figures are still those of images. */
  readonly countsSubjects?: boolean;
  /** In seconds. What is not simulated by then is calculated. */
  readonly timeLimit?: number;
  /** Only so that the advice does not propose predictions or embeddings. */
  readonly hasPredictions?: boolean;
}

export interface EstimatedOption {
  readonly strategy: StrategyName;
  readonly confidence: number | null;
  /** This is the plan's own strategy and confidence. */
  readonly chosen: boolean;
  readonly likely: EstimatedCost;
  readonly worst: EstimatedCost;
}

export interface Estimate {
  readonly images: number;
  /** The plan's own comes first. */
  readonly options: readonly EstimatedOption[];
  readonly labelingEverything: Cost;
  readonly advice: Advice | null;
  /** Null where embeddings would save next to nothing. */
  readonly withEmbeddings: RankedSearch | null;
}

export interface EstimateProgress extends Pick<EstimatedOption, "strategy" | "confidence"> {
  /** From 1. */
  readonly step: number;
  readonly steps: number;
  /** Simulated in this step. */
  readonly tasks: number;
}

export interface Listener {
  readonly signal?: AbortSignal | undefined;
  onProgress?(progress: EstimateProgress): void;
  /** The plan's own option, when it is calculated, and again, with any advice, when it is final. */
  onChosen?(estimate: Estimate, isFinal: boolean): void;
}

/** The part of the time limit that the plan's own option may take, where others follow. */
const CHOSEN_SHARE = 2 / 3;

class OutOfTime extends Error {}

/** What each strategy would cost, found by simulating labelers on made-up datasets. */
export function estimateEffort(
  plan: EstimatePlan,
  rates?: Rates,
  signal?: AbortSignal,
): Promise<Estimate> {
  return estimateInSteps(plan, rates, { signal });
}

export async function estimateInSteps(
  plan: EstimatePlan,
  rates: Rates | undefined,
  listener: Listener,
): Promise<Estimate> {
  checkSettings({ ...plan, images: [] });
  const end = performance.now() + 1000 * (plan.timeLimit ?? Number.POSITIVE_INFINITY);
  const scenarios = scenariosFor(plan);
  const variants = variantsOf(plan);
  const first = await optionFor(plan, scenarios, rates, async () => []);
  const labelingEverything = costOfLabelingEverything(plan.imageCount, plan.attributes, rates);
  const withEmbeddings = rankedSearchFor(plan, rates);
  const facts = { images: plan.imageCount, labelingEverything, withEmbeddings };
  listener.onChosen?.({ ...facts, options: [{ ...first, chosen: true }], advice: null }, false);

  const options: EstimatedOption[] = [];
  let advice: Advice | null = null;
  for (const [index, variant] of variants.entries()) {
    const { strategy, confidence = null } = variant;
    const chosen = index === 0;
    const share = chosen && variants.length > 1 ? CHOSEN_SHARE : 1 / (variants.length - index);
    const deadline = performance.now() + share * (end - performance.now());
    let tasks = 0;
    const watch: Watch = (more) => {
      listener.signal?.throwIfAborted();
      if (performance.now() >= deadline) throw new OutOfTime();
      tasks += more;
      listener.onProgress?.({
        strategy,
        confidence,
        step: index + 1,
        steps: variants.length,
        tasks,
      });
    };
    const option = await optionFor(variant, scenarios, rates, async (scenario, cast) => {
      try {
        watch(0);
        return await rehearseToScale(variant, scenario, cast, watch);
      } catch (error) {
        if (error instanceof OutOfTime) return [];
        throw error;
      }
    });
    options.push({ ...option, chosen });
    if (!chosen) continue;
    advice = adviceFor(plan, scenarios, rates, option.likely);
    listener.onChosen?.({ ...facts, options: [...options], advice }, true);
  }
  return { ...facts, options, advice };
}

function variantsOf(plan: EstimatePlan): EstimatePlan[] {
  if (plan.onlyChosen) return [plan];
  const strategies = plan.countsSubjects ? STRATEGIES_WITH_SUBJECTS : STRATEGY_NAMES;
  const others = strategies
    .flatMap((strategy) => {
      const canStopEarly = STRATEGIES_WITH_CONFIDENCE.includes(strategy);
      const early = canStopEarly ? [plan.confidence ?? USUAL_CONFIDENCE] : [];
      return [undefined, ...early].map((confidence) => ({ ...plan, strategy, confidence }));
    })
    .filter(
      ({ strategy, confidence }) => strategy !== plan.strategy || confidence !== plan.confidence,
    );
  return [plan, ...others];
}

/** Answers taken at face value go wrong cheaply: a false pick ends the search of a gap. */
function checkedCast(plan: EstimatePlan): Cast | undefined {
  return plan.strategy === "pick" && plan.quality.checkPicks ? castOf(plan, plan.team) : undefined;
}

/** A scenario of which `play` gives no run is calculated. */
async function optionFor(
  plan: EstimatePlan,
  scenarios: Scenarios,
  rates: Rates | undefined,
  play: (scenario: Scenario, cast?: Cast) => Promise<Rehearsal[]>,
): Promise<Omit<EstimatedOption, "chosen">> {
  const cast = checkedCast(plan);
  const runsOf = async (scenario: Scenario): Promise<Rehearsal[]> => {
    const runs = await play(scenario, cast);
    return runs.length > 0 ? runs : [calculate(plan, scenarios, scenario, cast)];
  };
  const usual = await runsOf(scenarios.likely);
  const all = [...usual];
  for (const scenario of scenarios.hard) {
    all.push(
      ...(cast?.disagreement
        ? usual.map((run) => withCloseCalls(run, plan, scenario))
        : await runsOf(scenario)),
    );
  }
  const costIn = (
    runs: readonly Rehearsal[],
    summarize: (counts: number[]) => number,
  ): EstimatedCost => {
    const figures = figuresBy((field) => Math.round(summarize(runs.map((run) => run[field]))));
    return {
      ...costOf(figures, rates, labelingSingly(figures.singleImages, plan.attributes)),
      ...(cast && { ruled: figures.ruled, undecided: runs.some((run) => run.undecided) }),
      ...(runs.some((run) => run.calculated) && { calculated: true }),
    };
  };
  return {
    strategy: plan.strategy,
    confidence: plan.confidence ?? null,
    likely: costIn(usual, (counts) => sumOf(counts, (count) => count) / counts.length),
    worst: costIn(all, (counts) => Math.max(...counts)),
  };
}

function adviceFor(
  plan: EstimatePlan,
  scenarios: Scenarios,
  rates: Rates | undefined,
  { hours }: Cost,
): Advice | null {
  const hoursWith = (changes: Partial<EstimatePlan>): number => {
    const other = { ...plan, ...changes };
    const space = changes.groups ? undefined : scenarios.space;
    const theirs = changes.groups || changes.maxDepth ? scenariosFor(other, space) : scenarios;
    const work = calculate(other, theirs, theirs.likely, checkedCast(other));
    return costOf(work, rates, labelingSingly(work.singleImages, plan.attributes)).hours;
  };
  return adviceOn({
    ...{ plan, hours, hoursWith },
    labelingEverything: costOfLabelingEverything(plan.imageCount, plan.attributes, rates).hours,
    groups: scenarios.groups.map(({ pattern }) => pattern).reverse(),
  });
}
