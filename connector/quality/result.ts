import { getOrCreate } from "../engine/collections.ts";
import type { Findings } from "../engine/findings.ts";
import type { EngineSettings, StrategyName } from "../engine/settings.ts";
import type { DerivedState } from "./derived-state.ts";
import { type Effort, type Timing, taskEfforts, timingOf, totalEffort } from "./effort.ts";
import type { FactBook } from "./fact-book.ts";
import type { LabelerStatus, Roster } from "./roster.ts";

export interface LabelerResult extends Effort {
  readonly labeler: string;
  readonly status: LabelerStatus;
  /** Matches known to be on show: examples, or what most of the others found. */
  readonly knownMatches: number;
  readonly misses: number;
  readonly falsePicks: number;
  /** The share of their judgements that others bore out. Null when none was compared. */
  readonly agreement: number | null;
  /** What the rating tests. Null when nothing was checked. */
  readonly accuracy: number | null;
  /** With the status `failed-rating`: why, in a sentence. */
  readonly reason?: string;
  readonly isReferee?: true;
}

export interface AuditResult extends Effort, Findings {
  readonly finished: boolean;
  /** The size of the dataset. */
  readonly images: number;
  /** Present if `images`, here and in each group, counts boxes. */
  readonly item?: "box";
  readonly threshold: number;
  readonly strategy: StrategyName;
  readonly confidence: number | null;
  /** Whose view the counts are. Only with `unchecked` are answers taken at face value. */
  readonly judgedBy: "unchecked" | "one-person" | "team";
  /** How many images a referee or a review has ruled on. */
  readonly ruled: number;
  readonly labelers: readonly LabelerResult[];
  /** How recorded times compare with the assumed pace, once enough tasks are timed. */
  readonly timing?: Timing;
}

export function resultOf(
  book: FactBook,
  roster: Roster,
  state: DerivedState,
  settings: EngineSettings,
  referees: readonly string[],
): AuditResult {
  const efforts = taskEfforts(book, settings.attributes);
  const byLabeler = new Map(roster.everyone().map((labeler) => [labeler, [] as Effort[]]));
  for (const effort of efforts) getOrCreate(byLabeler, effort.labeler, () => []).push(effort);
  const labelers = [...byLabeler].map(([labeler, own]): LabelerResult => {
    const { fault, weakness, ...marks } = state.marksOf(labeler);
    const status = roster.statusOf(labeler);
    return {
      labeler,
      status,
      ...totalEffort(own),
      ...marks,
      ...(status === "failed-rating" && { reason: fault ?? weakness }),
      ...(referees.includes(labeler) && { isReferee: true }),
    };
  });
  const timing = timingOf(efforts);
  return {
    ...totalEffort(labelers),
    ...(timing && { timing }),
    ...state.engine.findings(),
    finished: state.engine.finished,
    images: state.engine.imageCount,
    ...(settings.item && { item: settings.item }),
    threshold: settings.threshold,
    strategy: settings.strategy,
    confidence: settings.confidence ?? null,
    judgedBy: state.engine.judgedBy,
    ruled: new Set([...state.engine.refereed, ...book.rulings.keys()]).size,
    labelers: labelers.sort((a, b) => (a.labeler < b.labeler ? -1 : 1)),
  };
}
