import type { Labels } from "../../engine/questions.ts";
import type { ImageRecords } from "./image-records.ts";

type Known = ReadonlyMap<string, Labels>;

/** The dataset's own labels, without those on which the files, once opened, have cast doubt. */
export class TrustedLabels {
  /** What is left of an image's labels, where those of an exact copy contradict them. */
  readonly disputed = new Map<string, Labels>();
  readonly #known: Known;
  readonly #records: ImageRecords;
  /** A label counts only once its image has been reached: it may be a copy, or not exist. */
  readonly #withheld: ReadonlySet<string>;

  constructor(known: Known | undefined, records: ImageRecords) {
    this.#known = known ?? new Map();
    this.#records = records;
    this.#withheld = new Set([...records.unreachable.keys()].filter((id) => this.#withholds(id)));
    for (const copy of records.leftOut) {
      const dispute = this.#disputeBy(copy);
      if (dispute) this.disputed.set(dispute.original, dispute.agreed);
    }
  }

  /** Undefined if all of them count. */
  sifted(): Known | undefined {
    if (this.#withheld.size + this.disputed.size === 0) return undefined;
    const sifted = new Map([...this.#known, ...this.disputed]);
    for (const [image, labels] of this.disputed) {
      if (Object.keys(labels).length === 0) sifted.delete(image);
    }
    for (const image of this.#withheld) sifted.delete(image);
    return sifted;
  }

  /** Whether what the records now say of this image changes which labels count. */
  areOutdatedBy(image: string): boolean {
    const isDisputed = this.#records.leftOut.has(image) && this.#disputeBy(image) !== undefined;
    return isDisputed || this.#withheld.has(image) !== this.#withholds(image);
  }

  #disputeBy(copy: string): { original: string; agreed: Labels } | undefined {
    const theirs = this.#known.get(copy);
    const original = theirs && this.#records.originalOf(copy);
    if (!theirs || original === undefined) return undefined;
    const own = Object.entries(this.disputed.get(original) ?? this.#known.get(original) ?? {});
    const agreed = own.filter(
      ([name, value]) => theirs[name] === undefined || theirs[name] === value,
    );
    return agreed.length < own.length
      ? { original, agreed: Object.fromEntries(agreed) }
      : undefined;
  }

  #withholds(image: string): boolean {
    const { unreachable, unseen, files } = this.#records;
    const isUnopened = unreachable.has(image) && !files.has(image);
    return (isUnopened || unseen.has(image)) && this.#known.has(image);
  }
}
