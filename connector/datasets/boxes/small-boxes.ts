import { formatCount, formatNumber } from "../../format.ts";
import type { Omission } from "../../model/omission.ts";
import { Names } from "../names.ts";
import type { PlacedBox } from "./place-boxes.ts";

/** In pixels. Below it, even a magnified crop shows little of a person. */
const HARD_TO_JUDGE = 24;

/** Leaves out small boxes if the audit sets a limit, and otherwise only counts them. */
export class SmallBoxes {
  readonly #minSize: number | undefined;
  readonly #small = new Names();
  #measured = 0;
  #all = 0;

  constructor(minSize: number | undefined) {
    this.#minSize = minSize;
  }

  /** One of unknown size stays. */
  admits({ id, longerSide }: PlacedBox): boolean {
    this.#all++;
    if (longerSide === undefined) return true;
    this.#measured++;
    if (Math.round(longerSide) >= (this.#minSize ?? HARD_TO_JUDGE)) return true;
    this.#small.add(id);
    return this.#minSize === undefined;
  }

  get omission(): Omission | undefined {
    const { count, names } = this.#small;
    if (count === 0) return undefined;
    if (this.#minSize !== undefined) {
      const text = `Excluded by dataset.boxes.minSize: ${formatNumber(count)} of ${formatCount(this.#all, "box")}, whose longer side is under ${formatNumber(this.#minSize)} px.`;
      return { kind: "excluded", text, count, names };
    }
    const estimate = Math.round((count * this.#all) / this.#measured);
    const about = this.#measured < this.#all ? "Going by a sample of the images, about " : "";
    return {
      kind: "boxes",
      text: `${about}${formatNumber(estimate)} of ${formatCount(this.#all, "box")} may be too small to judge: under ${HARD_TO_JUDGE} px on the longer side. They are audited, but labelers may miss members among them. Set dataset.boxes.minSize to leave out what is smaller, or to 0 to accept this.`,
      count: estimate,
      names,
    };
  }
}
