import type { Labels } from "../engine/questions.ts";

/** Undefined is "not known", and leaves the attribute out. */
export type LabelValue = string | null | undefined;

/** One level for each attribute. */
interface Branch {
  readonly next: Map<LabelValue, Branch>;
  readonly labels: Labels;
}

/** Gives equal rows one shared object, so that a million of them take no room. */
export class LabelPool {
  readonly #names: readonly string[];
  readonly #root: Branch = { next: new Map(), labels: {} };

  constructor(names: readonly string[]) {
    this.#names = names;
  }

  /** `values` are in the order of the names. */
  labelsOf(values: readonly LabelValue[]): Labels {
    return this.#names.reduce((branch, name, index) => {
      const value = values[index];
      let next = branch.next.get(value);
      if (!next) {
        const labels = value === undefined ? branch.labels : { ...branch.labels, [name]: value };
        next = { next: new Map(), labels };
        branch.next.set(value, next);
      }
      return next;
    }, this.#root).labels;
  }
}
