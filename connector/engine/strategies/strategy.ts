import type { Evidence } from "../evidence.ts";
import type { Rank } from "../image-order.ts";
import type { Answer, AnyQuestion, Pattern, PointQuestion, Question } from "../questions.ts";

/** Who is at work, and which of them the next question is for. */
export interface Audience {
  readonly team: readonly string[];
  readonly labeler?: string;
}

export interface Proposal {
  readonly question: Question;
  /** Labelers who have judged these images before. */
  readonly avoid?: readonly string[];
}

/** Chooses questions. It may keep notes to choose well, but verdicts never depend on them. */
export interface Strategy {
  /** Nothing is left to ask, now or after the open questions are answered. */
  readonly finished: boolean;
  /** A question about images that no open question shows, if there is a useful one. */
  next(audience: Audience): Proposal | undefined;
  isUseful(question: Question): boolean;
  /** Told of each answer just before it enters the evidence. */
  observe?(question: Question, answer: Answer, labelers: readonly string[]): void;
}

export function pointQuestion({ order, settings }: Evidence, rank: Rank): PointQuestion {
  return { kind: "point", images: [order.idOf(rank)], offered: settings.attributes };
}

export function anyQuestion(
  { order }: Evidence,
  ranks: readonly Rank[],
  target: readonly Pattern[],
  reverse = false,
): AnyQuestion {
  return { kind: "any", images: order.idsOf(ranks), target, reverse };
}
