import { firstExamples } from "../../../label-config/guide.ts";
import type { AuditHandle } from "../../audits/audit-handle.ts";
import { describeSource } from "../../datasets/describe-source.ts";
import { listExamples } from "../../datasets/examples.ts";
import { type Audit, attributesOf } from "../../model/audit.ts";
import type { AuditResult } from "../../quality/result.ts";
import { type Circumstances, circumstancesOf } from "../../report/circumstances.ts";
import { hoursOf } from "../../report/hours.ts";
import { describeLimits } from "../../report/limits.ts";
import { describeGuarantee, describeMethod } from "../../report/method.ts";
import { countVerdicts } from "../../report/plain-words.ts";
import { costOfLabelingEverything } from "../../simulation/cost.ts";
import { forecast } from "./forecast.ts";
import type { AuditDetail, AuditSummary } from "./schemas/audit.ts";
import { perRevision } from "./snapshot.ts";

export const resultOf = perRevision((view) => view.result());
const circumstancesNow = perRevision(circumstancesOf);

export function summarizeAudit(handle: AuditHandle): AuditSummary {
  const { id, audit, status, view, labelingUrl } = handle;
  return {
    id,
    name: audit.name,
    status,
    source: audit.dataset ? describeSource(audit.dataset) : null,
    createdAt: view?.createdAt ?? null,
    lastAnswerAt: view?.lastAnswerAt ?? null,
    labelingUrl: labelingUrl ?? null,
    trouble: handle
      .progress()
      .trouble.map(({ code, message, remedy }) => ({ code, message, remedy })),
    totals: view ? totalsOf(resultOf(handle)) : null,
    hours: view ? hoursOf(resultOf(handle), attributesOf(audit)) : null,
  };
}

export function describeAudit(handle: AuditHandle): AuditDetail {
  const { audit, view } = handle;
  const { openTasks, atWork, embedding } = handle.progress();
  const attributes = attributesOf(audit);
  const result = view ? resultOf(handle) : null;
  const circumstances = view ? circumstancesNow(handle) : null;
  return {
    ...summarizeAudit(handle),
    settings: {
      attributes: attributes.map(({ name, values }) => ({ name, values: [...values] })),
      groups: audit.groups ? [...audit.groups] : null,
      maxDepth: audit.maxDepth ?? null,
      impossible: [...audit.impossible],
      threshold: audit.threshold,
      confidence: audit.confidence ?? null,
      budget: audit.budget ?? null,
      strategy: audit.strategy,
      gridSize: audit.gridSize,
      referees: [...(audit.quality.referees ?? [])],
      instructions: audit.instructions ?? null,
      purpose: audit.purpose ?? null,
      owner: audit.owner ?? null,
      thresholdReason: audit.thresholdReason ?? null,
      definitions: definitionsOf(audit),
    },
    openTasks,
    atWork: [...atWork],
    embedding: embedding ?? null,
    forecast: result && forecast(result, attributes, atWork.length),
    labelingEverything:
      result && costOfLabelingEverything(result.images, attributes, { timing: result.timing }),
    nearCopies: circumstances?.nearCopies ?? null,
    imageProblems: circumstances?.imageProblems ?? null,
    explanation: result && circumstances && explain(result, circumstances),
    result,
  };
}

function definitionsOf(audit: Audit): AuditDetail["settings"]["definitions"] {
  const ids = new Map(listExamples(audit).map(({ path, id }) => [path, id]));
  return audit.attributes.flatMap(({ name, values }) =>
    values
      .filter(({ description, examples }) => description || examples.length > 0)
      .map((one) => ({
        attribute: name,
        value: one.value,
        description: one.description ?? null,
        examples: firstExamples(one).flatMap((path) => ids.get(path) ?? []),
      })),
  );
}

function totalsOf(result: AuditResult): AuditSummary["totals"] {
  const { images, subjects, item, tasks } = result;
  return { images, subjects, item, tasks, ...countVerdicts(result) };
}

function explain(result: AuditResult, circumstances: Circumstances): AuditDetail["explanation"] {
  return {
    method: describeMethod(result, circumstances),
    guarantee: describeGuarantee(result, circumstances),
    limits: describeLimits(result, circumstances),
  };
}
