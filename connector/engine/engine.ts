import { overlaps } from "./cell-space.ts";
import { checkSettings } from "./check-settings.ts";
import { type Checks, Evidence } from "./evidence.ts";
import { type Findings, findingsOf } from "./findings.ts";
import { learnedLabels, membersOf } from "./image-lists.ts";
import type { Answer, Labels, Pattern, PickQuestion, Question } from "./questions.ts";
import type { EngineSettings } from "./settings.ts";
import { BaselineStrategy } from "./strategies/baseline.ts";
import { PaperStrategy } from "./strategies/paper/paper-strategy.ts";
import { PickStrategy } from "./strategies/pick/pick-strategy.ts";
import type { Audience, Proposal, Strategy } from "./strategies/strategy.ts";
import { YesNoStrategy } from "./strategies/yes-no/yes-no-strategy.ts";
import { Verdicts } from "./verdicts.ts";

/** What became of a click on one tile. */
export type ClickOutcome = "confirmed" | "refuted" | "unsettled";

/**
 * Proposes questions and takes accepted answers, many at once and in any order. To take an
 * answer back, make a new engine and give it the others.
 */
export class Engine {
  readonly #evidence: Evidence;
  readonly #verdicts: Verdicts;
  readonly #strategy: Strategy;
  readonly #open = new Set<Question>();

  /** `checks` has an effect only with `pick`. */
  constructor(settings: EngineSettings, checks?: Checks) {
    checkSettings(settings);
    this.#evidence = new Evidence(settings, settings.strategy === "pick" ? checks : undefined);
    this.#verdicts = new Verdicts(this.#evidence);
    this.#strategy = createStrategy(this.#evidence, this.#verdicts, this.#open);
  }

  /** Nothing useful is left to ask. */
  get finished(): boolean {
    return this.#strategy.finished;
  }

  get imageCount(): number {
    return this.#evidence.order.present;
  }

  /** Opens a question. Undefined when all that is useful for now is already open. */
  ask(audience: Audience = { team: [] }): Proposal | undefined {
    const proposal = this.#strategy.next(audience);
    if (proposal) this.reopen(proposal.question);
    return proposal;
  }

  /** Marks a question from an earlier engine as open, so that it is not asked twice. */
  reopen(question: Question): void {
    if (this.#open.has(question)) return;
    this.#open.add(question);
    this.#reserve(question, 1);
  }

  /** Closes a question without an answer. */
  withdraw(question: Question): void {
    if (this.#open.delete(question)) this.#reserve(question, -1);
  }

  isUseful(question: Question): boolean {
    const canBeShown = question.images.every((image) => this.#evidence.canShow(image));
    return canBeShown && this.#strategy.isUseful(question);
  }

  /** The question need not be open, nor one that this strategy would ask. */
  learn(question: Question, answer: Answer, labelers: readonly string[] = []): void {
    this.withdraw(question);
    this.#strategy.observe?.(question, answer, labelers);
    this.#evidence.add(question, answer);
  }

  /** Fixes an image's values, whatever is said of it afterwards. Call it before `learn`. */
  overrule(image: string, values: Labels): void {
    this.#evidence.overrule(image, values);
  }

  /** Takes an image out of the dataset. False if that calls for a new engine without it. */
  leaveOut(image: string): boolean {
    return this.#canChangeImages && this.#evidence.leaveOut(image);
  }

  /**
   * A postponed image is not shown, and stays in the upper bounds. False if the change calls for
   * a new engine, which takes it at any time before its first question.
   */
  setPostponed(image: string, isPostponed: boolean): boolean {
    this.#evidence.setPostponed(image, isPostponed);
    return this.#canChangeImages;
  }

  /** The values that answers have established, by image. */
  learnedLabels(): Map<string, Pattern> {
    return learnedLabels(this.#evidence);
  }

  findings(): Findings {
    return findingsOf(this.#evidence, this.#verdicts);
  }

  /** The images that count for a group one by one. A "yes" about a set names none. */
  membersOf(pattern: Pattern): string[] {
    return membersOf(this.#evidence, pattern);
  }

  /** The tiles that are known beforehand to need a click. */
  plantedTiles(question: PickQuestion): number[] {
    if (!this.#evidence.checks) return [];
    const { passed } = this.#evidence.space.soughtBy(question);
    return this.#evidence.tilesKnownIn(question.images, passed);
  }

  outcomeOfClicks(question: PickQuestion, tiles: readonly number[]): ClickOutcome[] {
    const { space, order, knowledge } = this.#evidence;
    const { clicked } = space.soughtBy(question);
    return tiles.map((tile) => {
      const image = question.images[tile] ?? "";
      if (this.#evidence.isKnownIn(image, clicked)) return "confirmed";
      const rank = order.rankOf(image);
      const open = rank === undefined ? space.all : knowledge.cohortOf(rank).belief.open;
      return overlaps(open, clicked) ? "unsettled" : "refuted";
    });
  }

  /** The paper's procedure cuts the dataset into sets once, at its start. */
  get #canChangeImages(): boolean {
    return this.#evidence.settings.strategy !== "paper";
  }

  #reserve(question: Question, change: 1 | -1): void {
    const { knowledge, order } = this.#evidence;
    for (const rank of order.ranksOf(question.images)) knowledge.reserve(rank, change);
  }
}

function createStrategy(
  evidence: Evidence,
  verdicts: Verdicts,
  open: ReadonlySet<Question>,
): Strategy {
  switch (evidence.settings.strategy) {
    case "pick":
      return new PickStrategy(evidence, verdicts);
    case "yes-no":
      return new YesNoStrategy(evidence, verdicts);
    case "paper":
      return new PaperStrategy(evidence, verdicts, open);
    case "baseline":
      return new BaselineStrategy(evidence, verdicts);
  }
}
