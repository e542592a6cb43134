// The reasons for these allowances are in docs/confidence.md.
import { at, range } from "../collections.ts";
import type { Rank } from "../image-order.ts";
import { mostUnseen } from "../statistics.ts";
import { MAX_SWEEPS } from "./look-history.ts";
import { type Measures, measure, standardFor, withMargin } from "./measures.ts";
import type { Representatives } from "./representatives.ts";
import {
  isOutvoted,
  isRepeated,
  MOST_VOTERS,
  type Panel,
  type Standard,
  type Standing,
  standingOf,
} from "./standard.ts";
import type { Votes } from "./votes.ts";

/** A member is an image that most careful people pick, so a look finds it at least this often. */
const HARDEST = 0.5;
/** Members still hidden are harder than those found: by this factor, where that is below half. */
const HARDER_THAN_FOUND = 0.8;
/** A miss rate is reckoned as if this many more looks had missed nothing. */
const PRIOR_LOOKS = 4;
/** This few outvoted images show nothing about look-alikes, so all of them may be members. */
const FEW_OUTVOTED = 9;
const UNSEEN_RISK = 0.03;

export interface TallyContext extends Panel {
  /** Like `people`, but only those who have answered. */
  readonly heard: number;
  readonly threshold: number;
  readonly assumedMiss: number;
  /** Misses have shown in some group. */
  readonly isWary: boolean;
  readonly attributes: number;
  /** Labels are confirmed one attribute at a time. */
  readonly byAttribute: boolean;
  /** The images looked at so far are no fair sample. */
  readonly isRanked: boolean;
  readonly countsSubjects: boolean;
  /** As in `Confirmations`. */
  readonly overlooked: number;
  readonly mayOverlook: number;
  readonly rejected: number;
  /** So many labels were confirmed, and so few rejected, that a group is unlikely to hold one. */
  readonly isUndisputed: boolean;
}

interface Entry {
  readonly votes: Votes;
  readonly standing: Standing;
  readonly images: number;
}

/** What one group's votes add up to. Where subjects are counted, one image stands for each. */
export class Tally {
  readonly standard: Standard;
  readonly representatives: Representatives | undefined;
  /** Ruled in or agreed on, whatever their subjects. */
  readonly images: number = 0;
  /** The looks, by different people if there are any, that make an image clear. */
  readonly looksToClear: number;
  readonly ruledIn: number;
  readonly atLeast: number;
  /** The people who agree on each image in `atLeast`. */
  readonly countedFrom: number;
  /** Agreed images that stand in for look-alikes, and so do not count. */
  readonly discounted: number;
  /** How many of the outvoted images may be members. */
  readonly outvotedMembers: number;
  /** Images that were clicked, and that nobody votes for any more. */
  readonly takenBack: number;
  /** People have differed on an image, and not by a slip. */
  readonly showsOpinions: boolean = false;
  readonly rechecks: number = 0;
  readonly misses: number = 0;
  /** The chance that one look finds the hardest member. */
  readonly hardest: number;
  /** The chance that a look which would not pick an image has backed it all the same. */
  readonly overlooked: number;
  /** Those that someone votes for, or that are ruled in. */
  readonly #candidates: Entry[] = [];
  readonly #found: readonly Entry[];
  readonly #passed: { no: number; sweeps: number; images: number }[] = [];
  readonly #bySweeps = new Array<number>(MAX_SWEEPS + 1).fill(0);
  readonly #byStanding = new Map<Standing["is"], number>();
  /** Members by a ruling that someone votes against. */
  readonly #divisive: number = 0;

  constructor(
    histogram: ReadonlyMap<Votes, number>,
    context: TallyContext,
    represent: (standard: Standard) => Representatives | undefined,
  ) {
    const measures = measure(histogram, context.overlooked);
    this.overlooked = measures.hasKept ? context.overlooked : 0;
    this.standard = standardFor(measures, context);
    this.looksToClear = Math.max(2, Math.min(3, context.heard));
    this.takenBack = measures.takenBack;
    this.representatives = represent(this.standard);
    const best = this.representatives?.histogram("best");
    for (const [votes, images] of histogram) {
      const standing = this.standingOf(votes);
      const { is } = standing;
      if (is === "passed") {
        this.#bySweeps[standing.sweeps] = (this.#bySweeps[standing.sweeps] ?? 0) + images;
        this.#passed.push({ no: votes.no, sweeps: standing.sweeps, images });
      }
      if (votes.yes === 0 && is !== "ruled-in") continue;
      const counted = best ? (best.get(votes) ?? 0) : images;
      this.#candidates.push({ votes, standing, images: counted });
      this.#byStanding.set(is, this.countOf(is) + counted);
      if (votes.no > 0 && is !== "pending") this.showsOpinions = true;
      if (votes.no > 0 && is === "ruled-in") this.#divisive += counted;
      if (is === "ruled-in" || is === "agreed") this.images += images;
      if (!votes.clicked || (is !== "ruled-in" && is !== "agreed")) continue;
      this.rechecks += images * votes.clicked.rechecks;
      this.misses += images * votes.clicked.misses;
    }
    const first = this.representatives?.histogram("first");
    this.#found = first
      ? [...first].map(([votes, images]) => ({ votes, standing: this.standingOf(votes), images }))
      : this.#candidates;
    const { agreed, depth } = this.#agreedMembers(measures);
    this.ruledIn = this.countOf("ruled-in");
    this.atLeast = this.ruledIn + agreed;
    this.countedFrom = depth;
    this.discounted = Math.max(0, this.countOf("agreed") - agreed);
    const hitRate = 1 - this.misses / (this.rechecks + PRIOR_LOOKS);
    this.hardest = Math.min(HARDEST, 1 - context.assumedMiss, HARDER_THAN_FOUND * hitRate);
    this.outvotedMembers = this.#outvotedMembers();
  }

  get disputed(): number {
    return this.discounted + this.countOf("split", "outvoted");
  }

  /** Most of the agreed images count. */
  get trustsAgreed(): boolean {
    return this.discounted <= this.atLeast - this.ruledIn;
  }

  /** Images that nobody votes for, and that are not ruled out for good. */
  get passed(): number {
    return this.awaiting(MAX_SWEEPS + 1);
  }

  standingOf(votes: Votes): Standing {
    return standingOf(votes, this.standard);
  }

  /** Among the images that someone votes for, or that are ruled in. */
  count(test: (standing: Standing, votes: Votes) => boolean): number {
    return countAmong(this.#candidates, test);
  }

  /** The same for the upper bound, in which a subject is as its first find was. */
  countFound(test: (standing: Standing, votes: Votes) => boolean): number {
    return countAmong(this.#found, test);
  }

  /** Its subject, if subjects are counted, has no image with a stronger claim. */
  standsForItself(rank: Rank): boolean {
    return this.representatives?.isBest(rank) ?? true;
  }

  /** Among the same images. */
  countOf(...kinds: Standing["is"][]): number {
    return kinds.reduce((count, kind) => count + (this.#byStanding.get(kind) ?? 0), 0);
  }

  /** The images that nobody votes for, and that this sweep has yet to pass over. */
  awaiting(sweep: number): number {
    let count = 0;
    for (let done = 0; done < sweep; done++) count += this.#bySweeps[done] ?? 0;
    return count;
  }

  isUnanimous({ ruled, yes, no, clicked }: Votes, depth: number): boolean {
    return !ruled && no === 0 && yes >= depth && !!clicked && isRepeated(clicked, this.standard);
  }

  /** Every one of its first looks put it in the group. */
  isClear({ ruled, clicked }: Votes): boolean {
    if (!clicked) return ruled === "in";
    if (this.#isLone) return false;
    const looks = this.standard.people > 1 ? clicked.cleanPeople : clicked.cleanClicks;
    return looks >= this.looksToClear;
  }

  /**
   * Members that repeat sweeps cannot find. The bound takes each sweep for a new chance, but for an
   * opinion only a new person is one. With `after`, as if `people` had made that many sweeps.
   */
  beyondTheTeam(after = 0, people = this.standard.people): number {
    if (!this.showsOpinions && !this.#isLone) return 0;
    let stale = 0;
    for (const { no, sweeps, images } of this.#passed) {
      const looks = Math.max(sweeps, after);
      const viewers = Math.max(1, no, Math.min(people, no + looks - sweeps));
      if (viewers < looks) stale += images * (HARDEST ** viewers - HARDEST ** looks);
    }
    const share = stale / Math.max(1, this.passed);
    if (this.#isLone) {
      const found = this.count(
        ({ is }, { clicked }) => clicked !== undefined && is !== "ruled-out",
      );
      return mostUnseen(found, share / (1 - share), UNSEEN_RISK);
    }
    // A hard member that does turn up shows as divisive, unless everyone happens to pick it.
    const odds = share / Math.max(0.25, 1 - 2 * share);
    const memberShare = (this.outvotedMembers + 1) / (this.countOf("outvoted") + 1);
    const split = this.countOf("split") * Math.min(1, 3 * memberShare);
    return mostUnseen(this.#divisive + split + this.outvotedMembers, odds, UNSEEN_RISK);
  }

  /** One labeler and a referee: nothing shows how many members that labeler would not pick. */
  get #isLone(): boolean {
    return this.standard.people === 1 && !this.standard.isSolo;
  }

  /** At the number of voters that leaves the most, once look-alikes are allowed for. */
  #agreedMembers(measures: Measures): { agreed: number; depth: number } {
    const { lookAlikes, lookAlikesAtFirst, wavering } = measures;
    const { isSolo, people, needsThird } = this.standard;
    const fewest = Math.max(2, needsThird ? Math.min(3, people) : 0);
    let best = { agreed: 0, depth: Number.POSITIVE_INFINITY };
    for (const depth of isSolo ? [1] : range(Math.min(people, MOST_VOTERS) + 1).slice(fewest)) {
      let agreed = this.count((_, votes) => this.isUnanimous(votes, depth)) - at(lookAlikes, depth);
      if (wavering > 0 && !isSolo) {
        const atFirst = this.count(
          (_, votes) =>
            this.isUnanimous(votes, depth) && (votes.clicked?.cleanPeople ?? 0) >= depth,
        );
        agreed -= Math.round(
          wavering * Math.max(0, agreed - atFirst + at(lookAlikesAtFirst, depth)),
        );
      }
      if (agreed > best.agreed) best = { agreed, depth };
    }
    return best;
  }

  /**
   * A member is outvoted no more often than it wins a split vote. Where nobody has ruled, most
   * split images are look-alikes, and the fewer there are beside the outvoted ones, the more so.
   */
  #outvotedMembers(): number {
    const unruled = this.countOf("outvoted");
    if (unruled === 0) return 0;
    const outvoted = this.count(({ is }, votes) => is !== "pending" && isOutvoted(votes));
    const splitMembers = this.count(
      ({ is }, votes) => is === "ruled-in" && votes.no > 0 && !isOutvoted(votes),
    );
    const split = this.count(
      ({ is }, votes) =>
        is === "split" || (is === "pending" && votes.no > 0 && votes.yes > votes.no),
    );
    // The first sweep meets a split image twice as readily as an outvoted one; later ones catch up.
    const late = this.count((_, votes) => isOutvoted(votes) && votes.clicked?.streak === 0);
    const evenSplit = (split + 1) * (1 + Math.min(1, (1.5 * late) / outvoted) ** 2);
    const ratio = Math.max(FEW_OUTVOTED - this.countOf("ruled-out"), evenSplit) / outvoted;
    return Math.min(unruled, withMargin(unruled * (splitMembers / outvoted + ratio ** 3), 0.5));
  }
}

function countAmong(
  entries: readonly Entry[],
  test: (standing: Standing, votes: Votes) => boolean,
): number {
  let count = 0;
  for (const { standing, votes, images } of entries) if (test(standing, votes)) count += images;
  return count;
}
