import { type Cells, overlaps } from "../../cell-space.ts";
import type { Check } from "../../checks/standard.ts";
import type { Cohort } from "../../cohort.ts";
import { getOrCreate, sumOf } from "../../collections.ts";
import type { Evidence } from "../../evidence.ts";
import type { Group } from "../../groups.ts";
import type { Rank } from "../../image-order.ts";
import type { Ranking } from "../../ranking/ranking.ts";
import { CellPosterior } from "./cell-posterior.ts";
import { chooseTarget } from "./choose-target.ts";
import { Prevalence } from "./prevalence.ts";
import { Prices } from "./prices.ts";
import type { Target } from "./target.ts";

/** The best question for images of which some things are known and others wanted. */
export interface Solution {
  readonly posterior: CellPosterior;
  /** The best grid. */
  readonly target: Target;
  /** Labeling them one by one is cheaper still. */
  readonly isSingle: boolean;
  /** What it takes to find out all that is wanted of one. */
  readonly seconds: number;
  /** The chance that such an image is wanted. */
  readonly promise: number;
}

/** What to ask next about the images of some cohorts. */
export interface Plan extends Solution {
  readonly cohorts: readonly Cohort[];
  /** How many of them can be asked about now. */
  readonly available: number;
  /** The sweep that this look belongs to. */
  readonly sweep: number;
  /** They have been passed over before, so the look should be someone else's. */
  readonly isRepeat?: boolean;
  /** Under checks: they have been labeled singly before. */
  readonly wasLabelled?: boolean;
  /** Someone clicked these, and this look will confirm or weaken that. */
  readonly check?: Check;
  /** Set if the look confirms one attribute of a label. Lower rounds feed higher ones. */
  readonly round?: number;
  /** The chance that one is sought, where more is known of that than the posterior says. */
  readonly chance?: number;
  /** For one tile: a ranker chose it. */
  readonly isRanked?: true;
}

/** Recent questions are offered to other images, so that images share grids and labelers get runs. */
const TARGETS_IN_USE = 12;
/** Grids bring changes of question, and some are thin, so they must save this share on labels… */
const SAVING_FOR_GRIDS = 0.1;
/** …and more if they split the images so evenly that many will take a click on every other tile. */
const SAVING_FOR_EVEN = 0.2;
const EVEN_FROM = 0.36;
/** With this many groups open, a question is chosen again only once their number has changed so. */
const SLOW_TO_CHOOSE = 500;
const CHANGE_TO_CHOOSE_AGAIN = 0.05;
/** A ranker's outlook is taken again after this many first looks. */
const LOOKS_PER_OUTLOOK = 200;

/** Finds each best question once, and again only when the estimates have changed. */
export class Solutions {
  readonly prices: Prices;
  readonly #evidence: Evidence;
  readonly #prevalence: Prevalence;
  readonly #ranking: Ranking;
  /** For the unseen images, whose outlook changes sooner. */
  readonly #forUnseen = new Map<string, Solution>();
  #unseenAtOutlook = Number.POSITIVE_INFINITY;
  readonly #solutions = new Map<string, Solution>();
  readonly #chosenForMany = new Map<string, { target: Target; groups: number }>();
  #inUse: readonly Target[] = [];

  constructor(evidence: Evidence, ranking: Ranking) {
    this.#evidence = evidence;
    this.#ranking = ranking;
    this.#prevalence = new Prevalence(evidence);
    this.prices = new Prices(evidence.space, evidence.settings, evidence.checks !== undefined);
  }

  /** Says whether earlier solutions are out of date. */
  refresh(): boolean {
    const wasRefitted = this.#prevalence.refresh();
    const unseen = this.#evidence.knowledge.unseen.size;
    const hasShifted =
      this.#ranking.shiftsOutlook && unseen + LOOKS_PER_OUTLOOK <= this.#unseenAtOutlook;
    if (!wasRefitted && !hasShifted) return false;
    this.#unseenAtOutlook = unseen;
    this.#forUnseen.clear();
    if (!wasRefitted) return true;
    this.#solutions.clear();
    this.#chosenForMany.clear();
    return true;
  }

  noteAsked(target: Target): void {
    const others = this.#inUse.filter(({ sought }) => sought !== target.sought);
    this.#inUse = [target, ...others].slice(0, TARGETS_IN_USE);
  }

  /** With `given`, the question is not chosen. */
  of(open: Cells, groups: readonly Group[], given?: Target): Solution {
    const cells = [open, given?.sought].map((one) => one?.toString(32));
    const key = `${cells.join("/")}/${groups.map(({ index }) => index).join()}`;
    const isUnseen = open === this.#evidence.space.all && !given;
    return getOrCreate(isUnseen ? this.#forUnseen : this.#solutions, key, () => {
      const { prices } = this;
      const outlook = isUnseen ? this.#ranking.outlook(groups) : undefined;
      const posterior = new CellPosterior(open, groups, outlook ?? this.#prevalence.shares);
      const target = given ?? this.#targetFor(posterior);
      const byGrid = prices.via(posterior, target);
      const isEven = Math.abs(posterior.chanceIn(target.sought) - 0.5) < 0.5 - EVEN_FROM;
      const isSingle =
        !given && byGrid >= prices.single * (1 - (isEven ? SAVING_FOR_EVEN : SAVING_FOR_GRIDS));
      const seconds = isSingle ? prices.single : byGrid;
      return {
        posterior,
        target,
        isSingle,
        seconds,
        promise: posterior.chanceIn(posterior.wanted),
      };
    });
  }

  #targetFor(posterior: CellPosterior): Target {
    const { open, groups, wanted } = posterior;
    const last = this.#chosenForMany.get(open.toString(32));
    const isAlike = last && Math.abs(groups.length / last.groups - 1) <= CHANGE_TO_CHOOSE_AGAIN;
    if (isAlike && overlaps(last.target.sought, wanted)) return last.target;
    const target = chooseTarget(this.#evidence, this.prices, posterior, this.#inUse);
    if (groups.length >= SLOW_TO_CHOOSE)
      this.#chosenForMany.set(open.toString(32), { target, groups: groups.length });
    return target;
  }
}

/** The share of these tiles that are expected to be sought. */
export function shareSought(tiles: Iterable<Plan>, { sought }: Target): number {
  const plans = [...tiles];
  return (
    sumOf(plans, ({ chance, posterior }) => chance ?? posterior.chanceIn(sought)) / plans.length
  );
}

/** The same, among all that these plans have available. */
export function shareAmong(plans: readonly Plan[], target: Target): number {
  const sought = sumOf(plans, (plan) => plan.available * shareSought([plan], target));
  return (
    sought /
    Math.max(
      1,
      sumOf(plans, ({ available }) => available),
    )
  );
}

/** The part of a question that says which of its tiles a ranker chose. */
export function rankedAmong(
  shown: readonly (Rank | string)[],
  tiles: ReadonlyMap<Rank, Plan>,
): { ranked?: number[] } {
  const ranked = shown.flatMap((one, tile) =>
    typeof one === "number" && tiles.get(one)?.isRanked ? tile : [],
  );
  return ranked.length > 0 ? { ranked } : {};
}

/** Seats these plans' next images, as far as there is room: ranked ones first, then in sweep order. */
export function seatNext(
  { knowledge, order }: Evidence,
  ranking: Ranking,
  plans: readonly Plan[],
  grid: { readonly tiles: Map<Rank, Plan>; readonly room: number },
  suits: (rank: Rank, plan: Plan) => boolean = () => true,
): void {
  const { tiles } = grid;
  const left = (): number => Math.max(0, grid.room - tiles.size);
  const unseen = plans.find(({ cohorts }) => cohorts.includes(knowledge.unseen));
  if (unseen && left() > 0) {
    for (const { rank, chance } of ranking.take(left(), unseen.posterior)) {
      if (suits(rank, unseen))
        tiles.set(rank, { ...unseen, isRanked: true, ...(chance && { chance }) });
    }
  }
  const count = left();
  if (count === 0) return;
  const next: { rank: Rank; plan: Plan; place: number }[] = [];
  for (const plan of plans) {
    const { cohorts, sweep } = plan;
    for (const cohort of cohorts) {
      const ranks = cohort.first(
        count,
        sweep,
        (rank) => knowledge.isAvailable(rank) && !tiles.has(rank) && suits(rank, plan),
      );
      for (const rank of ranks) next.push({ rank, plan, place: sweep + order.keyOf(rank, sweep) });
    }
  }
  for (const { rank, plan } of next.sort((a, b) => a.place - b.place).slice(0, count)) {
    tiles.set(rank, plan);
  }
}
