import { checkSettings } from "./check-settings.ts";
import { trackRecordOf } from "./checks/barred-record.ts";
import type { CheckSettings } from "./checks/checks.ts";
import type { TrackRecord } from "./checks/track-records.ts";
import { Evidence } from "./evidence.ts";
import { type Findings, findingsOf } from "./findings.ts";
import { learnedLabels, membersOf } from "./image-lists.ts";
import type { Answer, Dispute, Labels, Pattern, Question, Ruling } from "./questions.ts";
import type { EngineSettings } from "./settings.ts";
import { BaselineStrategy } from "./strategies/baseline.ts";
import { CheckedStrategy } from "./strategies/checked/checked-strategy.ts";
import { PaperStrategy } from "./strategies/paper/paper-strategy.ts";
import { PickStrategy } from "./strategies/pick/pick-strategy.ts";
import type { Proposal, Strategy } from "./strategies/strategy.ts";
import { YesNoStrategy } from "./strategies/yes-no/yes-no-strategy.ts";
import { Verdicts } from "./verdicts.ts";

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
  constructor(settings: EngineSettings, checks?: CheckSettings) {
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

  /** Whose view the counts are. */
  get judgedBy(): "unchecked" | "one-person" | "team" {
    const { checks } = this.#evidence;
    if (!checks) return "unchecked";
    return checks.isSolo ? "one-person" : "team";
  }

  /** The images on which a referee has ruled in a task. */
  get refereed(): ReadonlySet<string> {
    return this.#evidence.refereed;
  }

  /** Who is at work. Under checks, that decides how many people an image can be put to. */
  setTeam(team: readonly string[]): void {
    this.#evidence.setTeam(team);
  }

  /** Opens a question. Undefined when all that is useful for now is already open. */
  ask(labeler?: string): Proposal | undefined {
    const proposal = this.#strategy.next(labeler);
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

  /** Nobody at work could usefully answer it, so it should wait for someone else. */
  isForAbsent(question: Question): boolean {
    return this.#strategy.isForAbsent?.(question) ?? false;
  }

  /** Set if nothing that is left can be asked of those at work. */
  waitsFor(): "referee" | "labeler" | undefined {
    return this.#strategy.waitsFor?.();
  }

  disputes(most: number): Dispute[] {
    return this.#strategy.disputes?.(most) ?? [];
  }

  /**
   * The question need not be open, nor one that this strategy would ask. Under checks, give each
   * person's answer, with their name.
   */
  learn(question: Question, answer: Answer, labeler?: string): void {
    this.withdraw(question);
    this.#strategy.observe?.(question, answer);
    this.#evidence.add(question, answer, labeler);
  }

  /**
   * The auditor's whole word on an image, whatever labelers say of it. False if the change calls
   * for a new engine, which takes it before its first answer.
   */
  fix(image: string, overrule: Labels | undefined, rulings: readonly Ruling[]): boolean {
    this.#evidence.fix(image, overrule, rulings);
    return this.#evidence.checks !== undefined;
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
    return findingsOf(this.#evidence, this.#verdicts, this.#strategy);
  }

  /** The images that count for a group one by one. A "yes" about a set names none. */
  membersOf(pattern: Pattern): string[] {
    return membersOf(this.#evidence, pattern);
  }

  /** Under checks: the record of everyone whose answers this engine has had. */
  trackRecords(): ReadonlyMap<string, TrackRecord> {
    return this.#evidence.checks?.records.all() ?? new Map();
  }

  /** Under checks: the record that someone's answers would have, though they do not count. */
  trackRecordOf(answers: readonly (readonly [Question, Answer])[]): TrackRecord {
    return trackRecordOf(this.#evidence, answers);
  }

  /** The paper's procedure cuts the dataset into sets once, at its start. */
  get #canChangeImages(): boolean {
    return this.#evidence.settings.strategy !== "paper";
  }

  #reserve(question: Question, change: 1 | -1): void {
    const { knowledge, order } = this.#evidence;
    const decoys = question.kind === "pick" ? question.decoys : undefined;
    order.ranksByTile(question.images).forEach((rank, tile) => {
      if (rank !== undefined && !decoys?.includes(tile)) knowledge.reserve(rank, change);
    });
  }
}

function createStrategy(
  evidence: Evidence,
  verdicts: Verdicts,
  open: ReadonlySet<Question>,
): Strategy {
  switch (evidence.settings.strategy) {
    case "pick":
      return evidence.checks && verdicts.upperBound
        ? new CheckedStrategy(evidence, evidence.checks, verdicts, verdicts.upperBound, open)
        : new PickStrategy(evidence, verdicts, open);
    case "yes-no":
      return new YesNoStrategy(evidence, verdicts);
    case "paper":
      return new PaperStrategy(evidence, verdicts, open);
    case "baseline":
      return new BaselineStrategy(evidence, verdicts);
  }
}
