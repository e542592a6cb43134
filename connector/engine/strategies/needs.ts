import { MAX_SWEEPS } from "../beliefs.ts";
import { type Cohort, Fit } from "../cohort.ts";
import { at, getOrCreate } from "../collections.ts";
import type { Evidence } from "../evidence.ts";
import type { Group } from "../groups.ts";
import type { Verdicts } from "../verdicts.ts";

interface Need {
  readonly group: Group;
  /** Enough members are clicked, and only their second looks are missing. */
  readonly onlyToConfirm: boolean;
  /** Set when passes are not taken at face value: how many it takes to leave an image alone. */
  readonly sweep: number | undefined;
}

/**
 * What a sweeping strategy still has to find out. Without `confidence` that includes the exact
 * count of each gap, since "uncovered" then means that every image is accounted for.
 */
export class Needs {
  /** Rises when the answer of `groupsFor` may have changed. */
  edition = 0;
  readonly #evidence: Evidence;
  readonly #verdicts: Verdicts;
  readonly #byCohort = new Map<Cohort, readonly Group[]>();
  #needs: readonly Need[] = [];
  #signature = "";
  #version = -1;

  constructor(evidence: Evidence, verdicts: Verdicts) {
    this.#evidence = evidence;
    this.#verdicts = verdicts;
  }

  get isEmpty(): boolean {
    return this.#current().length === 0;
  }

  /** The groups for whose sake these images need another look. */
  groupsFor(cohort: Cohort): readonly Group[] {
    const needs = this.#current();
    return getOrCreate(this.#byCohort, cohort, () =>
      needs.filter((need) => concerns(need, cohort)).map(({ group }) => group),
    );
  }

  cohorts(): Cohort[] {
    const { cohorts } = this.#evidence.knowledge;
    return [...cohorts].filter((cohort) => this.groupsFor(cohort).length > 0);
  }

  awaitsOnlyConfirmation(group: Group): boolean {
    const { knowledge, settings } = this.#evidence;
    const likely = knowledge.count(group, Fit.likely);
    return likely - knowledge.countPostponed(group, Fit.likely) >= settings.threshold;
  }

  #current(): readonly Need[] {
    if (this.#version === this.#evidence.version) return this.#needs;
    this.#version = this.#evidence.version;
    this.#needs = this.#evidence.groups.flatMap((group) => this.#needOf(group) ?? []);
    const signature = this.#needs
      .map(
        ({ group, onlyToConfirm, sweep }) => `${group.index}${onlyToConfirm ? "c" : "s"}${sweep}`,
      )
      .join();
    if (signature !== this.#signature) {
      this.#signature = signature;
      this.#byCohort.clear();
      this.edition++;
    }
    return this.#needs;
  }

  #needOf(group: Group): Need | undefined {
    const { knowledge, checks, settings } = this.#evidence;
    const { confidence } = this.#verdicts;
    const verdict = this.#verdicts.of(group);
    if (verdict === "covered") return undefined;
    if (verdict === "uncovered") {
      const isReported = settings.groups !== undefined || this.#verdicts.isMaximalUncovered(group);
      const unsure = knowledge.count(group, Fit.possible) - knowledge.count(group, Fit.sure);
      // With the verdict safe, an exact count is not worth waiting for an image that is away.
      const isExact = unsure === knowledge.countPostponed(group, Fit.possible);
      if (confidence || !isReported || isExact) return undefined;
    }
    const sweep = checks && confidence?.currentSweep(group);
    if (sweep !== undefined && sweep > MAX_SWEEPS) return undefined;
    return { group, onlyToConfirm: this.awaitsOnlyConfirmation(group), sweep };
  }
}

function concerns({ group, onlyToConfirm, sweep }: Need, cohort: Cohort): boolean {
  const fit = cohort.fitTo(group);
  if (fit === Fit.sure) return false;
  if (onlyToConfirm) return fit === Fit.likely;
  return sweep === undefined ? fit >= Fit.possible : at(cohort.passes, group.index) < sweep;
}
