import type { Tally } from "./checks/tally.ts";
import { type Cohort, Membership } from "./cohort.ts";
import { type CollectItem, planCollection } from "./collect.ts";
import { at, getOrCreate, sumOf } from "./collections.ts";
import type { Evidence } from "./evidence.ts";
import { feasibleCells, type Group } from "./groups.ts";
import type { Pattern } from "./questions.ts";
import type { Strategy } from "./strategies/strategy.ts";
import type { Verdict, Verdicts } from "./verdicts.ts";

export interface MissRate {
  /** True while no member of the group has had a further look, so that `rate` is assumed. */
  readonly assumed: boolean;
  readonly rate: number;
  /** Further looks at the group's members, and how many of them passed one over. */
  readonly planted: number;
  readonly missed: number;
}

export interface GroupFinding {
  readonly pattern: Pattern;
  readonly verdict: Verdict;
  readonly atLeast: number;
  readonly atMost: number;
  /** Where subjects are counted: how many images people have put in the group. */
  readonly images?: number;
  /** Unruled images on which people differ, and as many agreed ones as may be look-alikes. */
  readonly disputed: number;
  /** For an undecided group about which this team has nothing more to be asked. */
  readonly settledBy?: "review" | "more-images";
  /** For groups that are not covered, when picks are checked. */
  readonly misses?: MissRate;
  /** Always false, since `atMost` allows for misses. Kept for programs that read it. */
  readonly withinReachOfMisses?: boolean;
}

export interface Findings {
  readonly groups: readonly GroupFinding[];
  /** The maximal uncovered patterns: uncovered, with every audited group above them covered. */
  readonly mups: readonly Pattern[];
  readonly collect: readonly CollectItem[];
  /** Present if counts are of subjects: how many the dataset has. */
  readonly subjects?: number;
  /** Images that predictions or embeddings brought forward, and that people then put in a group. */
  readonly foundByRanker: number;
}

export function findingsOf(evidence: Evidence, verdicts: Verdicts, strategy: Strategy): Findings {
  const { groups, settings, space, checks, subjects, knowledge } = evidence;
  const bounds = verdicts.bounds();
  const mups = groups.filter((group) => verdicts.isMaximalUncovered(group));
  // The user asked for each named group, so each is a gap to close, maximal or not.
  const gaps = settings.groups
    ? groups.filter((group) => verdicts.of(group) === "uncovered")
    : mups;
  return {
    groups: groups.map((group) => {
      const verdict = verdicts.of(group);
      const tally = checks?.tallyOf(group);
      const settledBy = verdict === "undecided" ? strategy.settledBy?.(group) : undefined;
      return {
        pattern: group.pattern,
        verdict,
        ...at(bounds, group.index),
        ...(subjects && {
          images: Math.max(
            at(bounds, group.index).atLeast,
            tally?.images ?? knowledge.count(group, Membership.sure),
          ),
        }),
        disputed: tally?.disputed ?? 0,
        ...(settledBy && { settledBy }),
        ...(tally && missesFor(tally, verdict, settings.confidence)),
      };
    }),
    mups: mups.map(({ pattern }) => pattern),
    ...(subjects && { subjects: subjects.total(knowledge) }),
    foundByRanker: foundByRanker(evidence),
    collect: planCollection(
      space,
      feasibleCells(space, settings),
      gaps.map((group) => ({
        group,
        fewest: settings.threshold - at(bounds, group.index).atMost,
        most: settings.threshold - at(bounds, group.index).atLeast,
      })),
    ),
  };
}

function foundByRanker({ leads, knowledge, groups }: Evidence): number {
  const isMember = new Map<Cohort, boolean>();
  return sumOf(leads.found, ({ rank }) => {
    const cohort = knowledge.cohortOf(rank);
    const isIn = (group: Group): boolean =>
      group.depth > 0 && cohort.membershipIn(group) === Membership.sure;
    return Number(getOrCreate(isMember, cohort, () => groups.some(isIn)));
  });
}

function missesFor(
  tally: Tally,
  verdict: Verdict,
  confidence: number | undefined,
): Pick<GroupFinding, "misses" | "withinReachOfMisses"> {
  // Only an image that was passed over can have been overlooked; a label rules it out for good.
  if (verdict === "covered" || tally.passed === 0) return {};
  const { rechecks: planted, misses: missed, hardest } = tally;
  const assumed = planted === 0;
  const misses = { assumed, rate: assumed ? 1 - hardest : missed / planted, planted, missed };
  const isGap = verdict === "uncovered" && confidence === undefined;
  return isGap ? { misses, withinReachOfMisses: false } : { misses };
}
