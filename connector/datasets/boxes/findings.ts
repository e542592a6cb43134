import { getOrCreate } from "../../engine/collections.ts";
import { formatCount } from "../../format.ts";
import type { Omission } from "../../model/omission.ts";
import { Names } from "../names.ts";

interface Finding {
  readonly kind: Omission["kind"];
  /** Takes the amount, as in "3 boxes", and the first few names. */
  readonly text: (amount: string, names: string) => string;
  /** Default: box. */
  readonly noun?: string;
}

const FINDINGS = {
  ambiguous: {
    kind: "unread",
    text: (amount, names) =>
      `Not read: ${amount} whose labels fit several images, or vie with others for one (${names}). They are in no count. Audit one split at a time, or give the labels the folders that their images have.`,
  },
  unmeasured: {
    kind: "unread",
    text: (amount, names) =>
      `Not read: ${amount} in images whose size or rotation is needed to place them, and could not be read (${names}). They are in no count. Restore those images, or name them in dataset.exclude.`,
  },
  imageless: {
    kind: "boxes",
    text: (amount, names) =>
      `Left out: ${amount} whose image is not in the dataset (${names}). If those images belong to it, add them.`,
  },
  unlabeled: {
    kind: "boxes",
    noun: "image",
    text: (amount, names) =>
      `No label file or entry was found for ${amount} (${names}). Whatever is in them is in no count.`,
  },
  crowds: {
    kind: "boxes",
    text: (amount, names) =>
      `Left out: ${amount} around a crowd (in ${names}). Whoever has no box of their own there is in no count.`,
  },
  otherShapes: {
    kind: "boxes",
    noun: "region",
    text: (amount, names) => `Left out: ${amount} of another shape than a rectangle (in ${names}).`,
  },
  rivals: {
    kind: "mended",
    noun: "further annotation",
    text: (amount, names) =>
      `Not read: ${amount} (of ${names}). The boxes of an image are those of its ground truth, or else of its last annotation.`,
  },
  empty: {
    kind: "boxes",
    text: (amount, names) => `Left out: ${amount} with no area within the image (in ${names}).`,
  },
  misfit: {
    kind: "boxes",
    noun: "image",
    text: (amount, names) =>
      `The labels declare another shape for ${amount} (${names}), so the boxes there may be misplaced. Check the crops with \`ls-coverage doctor\`.`,
  },
  clipped: {
    kind: "mended",
    text: (amount, names) => `Cut at the edge of the image: ${amount} (in ${names}).`,
  },
  repeated: {
    kind: "mended",
    text: (amount, names) => `Counted once: ${amount} drawn again in the same place (in ${names}).`,
  },
  turned: {
    kind: "mended",
    noun: "image",
    text: (amount, names) =>
      `The boxes of ${amount} were taken as drawn before EXIF rotation, and turned with the image (${names}). If the crops are wrong, set dataset.boxes.frame to upright.`,
  },
} as const satisfies Record<string, Finding>;

/** All that stands between the label files and the list of items. */
export class Findings {
  readonly #found = new Map<keyof typeof FINDINGS, { names: Names; count: number }>();
  readonly #others: Omission[] = [];

  /** `count` is of boxes or images, and `name` says where they are. */
  add(finding: keyof typeof FINDINGS, name: string, count = 1): void {
    if (count === 0) return;
    const found = getOrCreate(this.#found, finding, () => ({ names: new Names(), count: 0 }));
    found.names.add(name);
    found.count += count;
  }

  addOther(omission: Omission): void {
    this.#others.push(omission);
  }

  get omissions(): Omission[] {
    const listed = Object.entries<Finding>(FINDINGS).flatMap(([key, { kind, text, noun }]) => {
      const found = this.#found.get(key as keyof typeof FINDINGS);
      if (!found) return [];
      const { names, count } = found;
      const amount = formatCount(count, noun ?? "box");
      return { kind, text: text(amount, names.describe()), count, names: names.names };
    });
    return [...listed, ...this.#others];
  }
}
