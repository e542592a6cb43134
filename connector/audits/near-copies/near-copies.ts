import { getOrCreate } from "../../engine/collections.ts";
import type { GroupFinding } from "../../engine/findings.ts";
import type { Labels, Pattern } from "../../engine/questions.ts";
import { fileOf } from "../../imaging/box.ts";
import type { CopyCluster, NearCopyFindings, NearCopySetting } from "../../model/near-copies.ts";
import type { Inquiry } from "../../quality/inquiry.ts";
import type { AuditResult } from "../../quality/result.ts";
import type { ImageRecords } from "../images/image-records.ts";
import { clustersOf } from "./clusters.ts";
import type { ComparisonLog } from "./comparison-log.ts";

/** Listing the members of a larger group after each answer would hold the labelers up. */
const LARGE_GROUP = 20_000;

export interface NearCopyInputs {
  readonly counted: NearCopySetting;
  readonly inquiry: Inquiry;
  readonly log: ComparisonLog;
  readonly records: ImageRecords;
  readonly splits: ReadonlySet<string>;
  readonly subjects: ReadonlyMap<string, string> | undefined;
  /** An image's trusted labels, unless an auditor has had a word on it. */
  readonly trustedLabels: () => (image: string) => Labels | undefined;
}

/** A group that would be covered, were all its members known to be different pictures. */
export interface Doubt {
  readonly pattern: Pattern;
  /** How many of them are. */
  readonly distinct: number;
  /** If not, the doubt comes from near copies that cannot be merged. */
  readonly hasUncompared: boolean;
}

type Resemblances = ReadonlyMap<string, ReadonlySet<string>>;

/** Keeps the near copies among an inquiry's members out of it. Nothing here is stored. */
export class NearCopies {
  counted: NearCopySetting;
  splits: ReadonlySet<string>;
  /** As of the last `settle`. */
  doubts: readonly Doubt[] = [];
  /** Goes up whenever another set of images is left out. */
  merges = 0;
  readonly log: ComparisonLog;
  readonly #inputs: NearCopyInputs;
  /** With what the inquiry knew of each when it was left out. */
  readonly #merged = new Map<string, { groups: Set<number>; labels: Pattern | undefined }>();
  #clusters: readonly CopyCluster[] = [];
  #isReviewDue = false;

  constructor(inputs: NearCopyInputs) {
    this.#inputs = inputs;
    this.counted = inputs.counted;
    this.splits = inputs.splits;
    this.log = inputs.log;
  }

  get findings(): NearCopyFindings {
    return { counted: this.counted, merged: this.#merged.size, clusters: this.#clusters };
  }

  /** What answers had established of the images that are left out. */
  *learnedLabels(): Iterable<[string, Pattern]> {
    for (const [image, { labels }] of this.#merged) if (labels) yield [image, labels];
  }

  /** The inquiry is deaf to what is said of a merged image. This has the next `settle` listen. */
  review(image?: string): void {
    this.#isReviewDue ||= image === undefined ? this.#merged.size > 0 : this.#merged.has(image);
  }

  /** Brings the merges up to date, all in one go, and gives the result that can be relied on. */
  settle(): AuditResult {
    const { inquiry } = this.#inputs;
    if (this.counted === "each") return inquiry.result();
    const resemblances = this.#resemblances();
    const before = new Set(this.#merged.keys());
    if (this.#isReviewDue || !this.#merge(resemblances)) {
      for (const image of before) {
        if (!this.#inputs.records.leftOut.has(image)) inquiry.bringBack(image);
      }
      this.#merged.clear();
      this.#merge(resemblances);
    }
    this.#isReviewDue = false;
    const isSame =
      before.size === this.#merged.size && [...before].every((id) => this.#merged.has(id));
    if (!isSame) this.merges++;
    return this.#withDoubts(inquiry.result(), resemblances);
  }

  /** A subject counts once as it is, and the inquiry lists too few of its images to merge any. */
  #resemblances(): Resemblances {
    const { subjects } = this.#inputs;
    const all = this.log.resemblances();
    for (const [image, others] of subjects ? all : []) {
      for (const other of others) {
        if (subjects?.get(other) === subjects?.get(image)) others.delete(other);
      }
    }
    return all;
  }

  /** False, with nothing done, if an image that is left out should no longer be. */
  #merge(resemblances: Resemblances): boolean {
    const { inquiry, subjects } = this.#inputs;
    const groupsOf = new Map([...this.#merged].map(([image, { groups }]) => [image, groups]));
    const present = new Set([...resemblances.keys()].filter((image) => !this.#merged.has(image)));
    if (present.size > 0) {
      for (const [index, group] of inquiry.result().groups.entries()) {
        const members = this.#quickMembers(group, present) ?? this.#members(group);
        for (const image of members) {
          if (present.has(image)) getOrCreate(groupsOf, image, () => new Set()).add(index);
        }
      }
    }
    const clusters = clustersOf(
      [...resemblances].map(([image, resembles]) => ({
        ...{ image, resembles, subject: subjects?.get(image), isSplit: this.splits.has(image) },
        groups: groupsOf.get(image) ?? new Set(),
      })),
    );
    const merged = clusters.flatMap(({ copies }) =>
      copies.filter(({ state }) => state === "merged"),
    );
    const added = merged.filter(({ image }) => !this.#merged.has(image));
    if (merged.length - added.length < this.#merged.size) return false;
    const learned = added.length > 0 ? inquiry.learnedLabels() : undefined;
    for (const { image } of added) {
      this.#merged.set(image, {
        groups: groupsOf.get(image) ?? new Set(),
        labels: learned?.get(image),
      });
      inquiry.leaveOut(image);
    }
    this.#clusters = clusters;
    return true;
  }

  #withDoubts(result: AuditResult, resemblances: Resemblances): AuditResult {
    // A merge never changes a count of subjects.
    if (this.#inputs.subjects) return result;
    const compared = new Set(this.log.images().filter((image) => !this.#merged.has(image)));
    const doubts: Doubt[] = [];
    const groups = result.groups.map((group): GroupFinding => {
      const { pattern, verdict, atLeast } = group;
      if (verdict !== "covered") return group;
      const some = this.#quickMembers(group, compared);
      if (some && this.#countDistinct(some, resemblances) >= result.threshold) return group;
      const members = this.#members(group);
      const firm = members.filter((image) => compared.has(image));
      // A count may differ from its list: a yes names no image, and checks allow for look-alikes.
      const distinct = Math.max(
        0,
        atLeast - members.length + this.#countDistinct(firm, resemblances),
      );
      if (distinct >= result.threshold) return group;
      doubts.push({ pattern, distinct, hasUncompared: firm.length < members.length });
      return { ...group, verdict: "undecided", atLeast: distinct };
    });
    this.doubts = doubts;
    const finished = result.finished && !doubts.some(({ hasUncompared }) => hasUncompared);
    return doubts.length > 0 ? { ...result, groups, finished } : result;
  }

  #members({ pattern, atLeast }: GroupFinding): string[] {
    return atLeast > 0 ? this.#inputs.inquiry.membersOf(pattern) : [];
  }

  /** For a large group, or that of all images: those of these images that are in it unasked. */
  #quickMembers(
    { pattern, atLeast }: GroupFinding,
    images: ReadonlySet<string>,
  ): string[] | undefined {
    const wanted = Object.entries(pattern);
    if (wanted.length === 0) return [...images];
    if (atLeast < LARGE_GROUP) return undefined;
    const labelsOf = this.#inputs.trustedLabels();
    return [...images].filter((id) =>
      wanted.every(([name, value]) => labelsOf(id)?.[name] === value),
    );
  }

  /** Near copies that could not be merged are still one picture to a group that has both. */
  #countDistinct(images: readonly string[], resemblances: Resemblances): number {
    /** The files that each stands for. Two boxes of one file are never the same thing. */
    const distinct = new Map<string, Set<string>>();
    for (const image of images) {
      const twin = [...(resemblances.get(image) ?? [])].find(
        (other) =>
          distinct.get(other)?.has(fileOf(image)) === false &&
          !(this.splits.has(image) && this.splits.has(other)) &&
          !this.#standsForFile(other, image) &&
          !this.#standsForFile(image, other),
      );
      getOrCreate(distinct, twin ?? image, () => new Set()).add(fileOf(image));
    }
    return distinct.size;
  }

  /** Whether another box of that one's file is merged into it. */
  #standsForFile(head: string, box: string): boolean {
    if (fileOf(box) === box) return false;
    const { copies = [] } = this.#clusters.find(({ image }) => image === head) ?? {};
    return copies.some(({ image, state }) => state === "merged" && fileOf(image) === fileOf(box));
  }
}
