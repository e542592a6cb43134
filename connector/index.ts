// The library: an audit without a server. docs/library.md describes it.
export type { CollectItem } from "./engine/collect.ts";
export type { GroupFinding, MissRate } from "./engine/findings.ts";
export type {
  Answer,
  AnyQuestion,
  Attributes,
  Dispute,
  Labels,
  Pattern,
  PickQuestion,
  PointQuestion,
  Question,
  Ruling,
} from "./engine/questions.ts";
export { fits, isSought } from "./engine/questions.ts";
export type { EngineSettings, Example, Prediction, StrategyName } from "./engine/settings.ts";
export { VectorTable } from "./engine/vector-table.ts";
export type { Verdict } from "./engine/verdicts.ts";
export { describePattern, describeTarget } from "./engine/wording.ts";
export { UserError } from "./errors.ts";
export { type AnswerRow, answerRows } from "./quality/answer-rows.ts";
export type { Effort, Timing } from "./quality/effort.ts";
export type { Annotation, AskedQuestion, Assignment, Facts, Standing } from "./quality/facts.ts";
export { Inquiry, type InquiryOptions } from "./quality/inquiry.ts";
export type { AuditResult, LabelerResult } from "./quality/result.ts";
export type { LabelerStatus } from "./quality/roster.ts";
export type { Qualification, QualitySettings, Rating } from "./quality/settings.ts";
export { NO_QUALITY, STANDARD_QUALITY } from "./quality/settings.ts";
export type { Advice } from "./simulation/advice.ts";
export type { Cost, EstimatedCost, Rates } from "./simulation/cost.ts";
export type { Estimate, EstimatedOption, EstimatePlan } from "./simulation/estimate.ts";
export { estimateEffort } from "./simulation/estimate.ts";
export type { Truth } from "./simulation/labelers.ts";
export { majorityOf, type Vote, type Votes } from "./simulation/opinions.ts";
export type { EstimateTeam } from "./simulation/rehearsal.ts";
export { type SimulatedRun, type SimulationOptions, simulate } from "./simulation/simulate.ts";
