import { EXCLUDED } from "../../beliefs.ts";
import { type Cells, isWithin, overlaps } from "../../cell-space.ts";
import { type Cohort, Fit } from "../../cohort.ts";
import { at, getOrCreate } from "../../collections.ts";
import type { Evidence } from "../../evidence.ts";
import type { Group } from "../../groups.ts";
import type { Needs } from "../needs.ts";
import { chooseTarget, type Target } from "./choose-target.ts";
import { Prevalence } from "./prevalence.ts";
import { Puzzle } from "./puzzle.ts";

/** What to ask next about the images of one cohort. */
export interface Plan {
  readonly cohort: Cohort;
  readonly puzzle: Puzzle;
  readonly target: Target;
  /** The chance that one of its images is wanted. */
  readonly promise: number;
  /** The sweep that this look belongs to. */
  readonly sweep: number;
  /** Someone clicked these, and this look will confirm or weaken that. */
  readonly isSecondLook: boolean;
}

type Solution = Pick<Plan, "puzzle" | "target" | "promise">;

/** Keeps a plan for each cohort, and thinks again only when needs or estimates have changed. */
export class Plans {
  readonly #evidence: Evidence;
  readonly #needs: Needs;
  readonly #prevalence: Prevalence;
  readonly #plans = new Map<Cohort, Plan>();
  readonly #solutions = new Map<string, Solution>();
  #needsEdition = -1;

  constructor(evidence: Evidence, needs: Needs) {
    this.#evidence = evidence;
    this.#needs = needs;
    this.#prevalence = new Prevalence(evidence);
  }

  /** For the cohorts that need a look and have an image available. */
  current(): Plan[] {
    const cohorts = this.#needs.cohorts().filter((cohort) => cohort.available > 0);
    const wasRefitted = this.#prevalence.refresh();
    if (wasRefitted) this.#solutions.clear();
    if (wasRefitted || this.#needsEdition !== this.#needs.edition) this.#plans.clear();
    this.#needsEdition = this.#needs.edition;
    return cohorts.map((cohort) => getOrCreate(this.#plans, cohort, () => this.#planFor(cohort)));
  }

  #planFor(cohort: Cohort): Plan {
    const { space, checks } = this.#evidence;
    const { belief } = cohort;
    const needed = this.#needs.groupsFor(cohort);
    const atFaceValue = needed.filter((group) => cohort.fitTo(group) >= Fit.possible);
    // With nothing left at face value, this is a repeat sweep for members that were overlooked.
    const groups = atFaceValue.length > 0 ? atFaceValue : needed;
    const open = atFaceValue.length > 0 ? belief.open : belief.confirmed;
    const key = `${open.toString(32)}/${groups.map(({ index }) => index).join()}`;
    const solution = getOrCreate(this.#solutions, key, () => {
      const puzzle = new Puzzle(space, open, groups, this.#prevalence);
      const target = chooseTarget(space, puzzle, checks !== undefined);
      return { puzzle, target, promise: puzzle.chanceIn(puzzle.wanted) };
    });
    return {
      ...solution,
      cohort,
      sweep: 1 + fewestPasses(cohort, groups),
      isSecondLook: atFaceValue.length > 0 && awaitsSecondLook(cohort, solution.target.sought),
    };
  }
}

function fewestPasses(cohort: Cohort, groups: readonly Group[]): number {
  return groups.reduce((fewest, { index }) => Math.min(fewest, at(cohort.passes, index)), EXCLUDED);
}

/** Whether a look for these cells would check an earlier click. */
export function awaitsSecondLook({ belief }: Cohort, sought: Cells): boolean {
  return (
    belief.unconfirmed &&
    overlaps(belief.open, sought) &&
    !isWithin(belief.confirmed, sought) &&
    (belief.disputed || isWithin(belief.open, sought))
  );
}
