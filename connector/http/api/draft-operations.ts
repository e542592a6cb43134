import { LRUCache } from "lru-cache";
import { z } from "zod";
import { section } from "../../audit-file/fields.ts";
import { loadEngineSettings } from "../../audits/engine-settings.ts";
import { estimatePlanOf } from "../../audits/estimate-plan.ts";
import { openDataset } from "../../datasets/open-dataset.ts";
import { NO_ATTRIBUTES, surveyDataset } from "../../datasets/survey/survey.ts";
import { checkEmbeddingsExist } from "../../embeddings/open-embeddings.ts";
import type { Audit } from "../../model/audit.ts";
import type { AuditService } from "../../service/audit-service.ts";
import { estimateInChild } from "../../simulation/estimate-in-child.ts";
import { auditDocumentSchema } from "./audit-document.ts";
import { jsonOperation, type Operation } from "./operation.ts";
import { type Listing, previewOf } from "./preview.ts";
import { estimateSchema, previewSchema, surveySchema } from "./schemas/drafts.ts";

/** A form asks again after every edit, and listing a large dataset takes long. */
const KEEP_LISTING_MS = 20_000;

const TIME_LIMIT = { usual: 30, most: 600 };
const SECONDS = `a number of seconds from 0 to ${TIME_LIMIT.most}`;
const PRICE = "a price of 0 or more";
const price = z.number(PRICE).nonnegative(PRICE).optional();
const estimateRequest = section(
  {
    audit: auditDocumentSchema,
    compare: z
      .boolean("true or false")
      .optional()
      .describe("Also estimate every other strategy, which takes much longer."),
    timeLimit: z
      .number(SECONDS)
      .min(0, SECONDS)
      .max(TIME_LIMIT.most, SECONDS)
      .optional()
      .describe(
        `Seconds to simulate for; by default ${TIME_LIMIT.usual}. The rest is calculated, so 0 answers at once.`,
      ),
    perTask: price.describe("What one task costs."),
    perHour: price.describe("What an hour of labeling costs."),
  },
  "{ audit, compare, timeLimit, perTask, perHour }",
);

/** What can be said of an audit before it is created. */
export function draftOperations(service: AuditService): Operation[] {
  const list = keptListings(service);
  return [
    jsonOperation(
      {
        name: "surveyDataset",
        method: "post",
        path: "/survey",
        summary: "Recognise a dataset's layout, and propose keys for its audit. Nothing is stored.",
        body: section(
          { dataset: z.record(z.string(), z.unknown(), "an audit's dataset, such as { folder }") },
          "{ dataset }",
        ),
        schema: surveySchema,
      },
      async ({ body: { dataset } }) => {
        const audit = await service.check({ dataset, attributes: NO_ATTRIBUTES });
        return surveyDataset(audit, { access: service.access });
      },
    ),
    jsonOperation(
      {
        name: "previewAudit",
        method: "post",
        path: "/preview",
        summary: "Check an audit and draw a task of it. Nothing is stored.",
        body: section({ audit: auditDocumentSchema }, "{ audit }"),
        schema: previewSchema,
      },
      async ({ body }) => {
        const audit = await service.check(body.audit);
        if (audit.embeddings) await checkEmbeddingsExist(audit.embeddings, service.access);
        return previewOf(audit, await list(audit));
      },
    ),
    jsonOperation(
      {
        name: "estimateAudit",
        method: "post",
        path: "/estimate",
        summary: "The hours, tasks and price that an audit would take. Nothing is stored.",
        body: estimateRequest,
        schema: estimateSchema,
      },
      async ({
        body: { audit: document, compare, timeLimit = TIME_LIMIT.usual, ...rates },
        signal,
      }) => {
        const audit = await service.check(document);
        const { dataset } = await list(audit);
        const plan = {
          ...estimatePlanOf(audit, dataset.images.length),
          hasPredictions: Boolean(dataset.predictions?.size),
          onlyChosen: !compare,
          timeLimit,
        };
        const estimate = await estimateInChild({ plan, rates }, signal);
        return { ...estimate, options: [...estimate.options] };
      },
    ),
  ];
}

function keptListings({ access }: AuditService): (audit: Audit) => Promise<Listing> {
  const listings = new LRUCache<string, Listing, Audit>({
    max: 2,
    ttl: KEEP_LISTING_MS,
    ttlAutopurge: true,
    ignoreFetchAbort: true,
    dispose: ({ dataset }) => dataset.close?.(),
    async fetchMethod(_key, _stale, { context: audit }) {
      const warnings: string[] = [];
      const warn = (message: string): void => void warnings.push(message);
      const dataset = await openDataset(audit, { access, warn });
      const { predictions } = await loadEngineSettings(audit, dataset, warn);
      return { dataset: { ...dataset, predictions }, warnings };
    },
  });
  return (audit) => {
    const key = JSON.stringify([audit.dataset, audit.attributes, audit.predictions]);
    return listings.forceFetch(key, { context: audit });
  };
}
